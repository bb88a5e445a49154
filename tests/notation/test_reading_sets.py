"""Sets as people write them."""

import csv
import html
import io
import json
from functools import partial
from random import Random

import pytest

import grader
from grader import InputError
from grader.engine.grammar import Grammar
from grader.notation.sets import read_sets
from tests.support.grammars import build, random_grammars
from tests.support.set_students import Student

BOTH = ("FIRST", "FOLLOW")
SMALL = build("S -> A b; A -> a A | ε")
RIGHT = {
    "FIRST": {"S": {"a", "b"}, "A": {"a", "ε"}},
    "FOLLOW": {"S": {"$"}, "A": {"b"}},
}
PUNCTUATION = Grammar.from_rules(
    [("S", [t, "A"]) for t in "a b id , = + - { } [ ] ( ) | u".split()] + [("A", [])]  # noqa: SIM905
)


def read(text, grammar=SMALL, columns=BOTH):
    warnings = []
    return read_sets(text, grammar, warnings, columns).sets, warnings


@pytest.mark.parametrize(
    "text",
    [
        "FIRST(S) = {a, b}   FOLLOW(S) = {$}\nFIRST(A) = {a, ε}; FOLLOW(A) = {b}.",
        "First(S) = a b  Follow(S) = $\nFirst(A) = a eps  Follow(A) = b",
        "PRIM(S)={a,b}\nPRIM(A)={a,λ}\nSIG(S)={#}\nSIG(A)={b}",
        "P(S) = [a, b]\nP(A) = [a, epsilon]\nS(S) = [$]\nS(A) = [b]",
        "FIRST sets:\nS: a, b\nA: a, ε\n\nFOLLOW sets:\nS -> {$}\nA -> {b}",
        "S: FIRST = {a, b}, FOLLOW = {$}\nA: FIRST = {a, ε}, FOLLOW = {b}",
        "   FIRST  FOLLOW\nS {a, b} {$}\nA {a, ε} {b}",
        'FOLLOW,FIRST,Nonterminal\n{$},"{a, b}",S\n{b},"{a, ε}",A',
        "FIRST\tSymbol\tFOLLOW\na b\tS\t$\na ε\tA\tb",
        "NT,First,Follow\nS,{a,b},{$}\nA,{a,ε},{b}",
        "| | S | A |\n|-|-|-|\n| FIRST | a b | a ε |\n| FOLLOW | $ | b |",
        "X\tFOLLOW(X)\tFIRST(X)\nS -> A b\t$\ta, b\nA -> a A | ε\tb\ta, ε",
        "| FIRST(S) | {a, b} |\n| FIRST(A) | {a, ε} |\n| FOLLOW(S) | $ |\n| FOLLOW(A) | b |",
        "FIRST(S) = (FIRST(A) - {ε}) ∪ {b}\n  = {a} U {b}\n  = {a,\n b}\nFIRST(A) = {a} + {ε}\n"
        "FOLLOW(S) = {$}\nFOLLOW(A) = FIRST(b) = {b}",
        "FIRST(S) = FIRST(A) \\ {ε} U FOLLOW(A)\nFIRST(A) = {a, ε}\nFOLLOW(S) = $\nFOLLOW(A) = b",
        r"$\mathrm{FIRST}(S) = \{a, b\}$ \\ $\text{FIRST}(A) = \big\{a, \varepsilon\big\}$"
        "\n"
        r"$FOLLOW(S) = \{\$\}$ \\ $FOLLOW(A) = \{b\}$",
        "FIRST_S = {a, b}\nFIRST A = {a, ε}\nFOLLOW S: $\nFollow of A is {b}",
        "FIRST(S) = FIRST(<A>) - ε + {b}\nFIRST(A) = (a, ε)\n"
        "$FOLLOW(S) = \\{ $ \\}$\nFOLLOW(A) = b",
        '{"S": {"first": ["a", "b"], "follow": ["$"]}, "A": {"first": "a ε", "follow": ["b"]}}',
        '{"form": {"": [["N", "FIRST", "FOLLOW"], ["S", "a b", "$"], ["A", "{a, ε}", "b"]]}}',
    ],
)
def test_each_layout_reads_without_a_warning(text):
    assert read(text) == (RIGHT, [])


@pytest.mark.parametrize(
    ("body", "members"),
    [
        ("{,, a}", ", a"),
        ("{ a , , , b }", "a , b"),
        ('[",", a]', ", a"),
        ("{a, ','}", "a ,"),
        ("{a b , id}", "a b , id"),
        ("{a, b}", "a b"),
        ("{=, +} U {-} = {=, +, -}", "= + -"),
        ("= +", "= +"),
        ("a + u", "a + u"),
        ("{{, }}", "{ }"),
        ("{ }, a }", "} a"),
        ("{, }, a", "{ } a"),
        ("[[, ]]", "[ ]"),
        ("(, ), |", "( ) |"),
        ("((, id)", "( id"),
        ("(), +)", ") +"),
        ("{}", ""),
        ("∅", ""),
        ("{id+(}", "id + ("),
    ],
)
def test_punctuation_is_a_member_where_the_grammar_has_it(body, members):
    assert read(f"FIRST(S) = {body}", PUNCTUATION)[0] == {"FIRST": {"S": set(members.split())}}


def test_a_chain_defines_each_set_but_yields_to_a_line_of_its_own():
    assert read("FOLLOW(S) = FOLLOW(A) = {b}")[0] == {"FOLLOW": {"S": {"b"}, "A": {"b"}}}
    assert read("FOLLOW(S), FOLLOW(<A>) = {b}")[0] == {"FOLLOW": {"S": {"b"}, "A": {"b"}}}
    sets, warnings = read("FOLLOW(S) = FIRST(A) = {a}\nFIRST(A) = {a, ε}")
    assert sets == {"FOLLOW": {"S": {"a"}}, "FIRST": {"A": {"a", "ε"}}} and "chain" in warnings[0]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("FIRST(A) = {a, ε} since FIRST(a) = {a}", "remark"),
        ("FIRST(A) = a, ε // by rule 3", "remark"),
        ("Homework 3\nFIRST(A) = {a, ε}", "Homework 3"),
        ("A -> a A | ε\nFIRST(A) = {a, ε}", "A -> a A"),
        ("FIRST(a) = {a}\nFIRST(A) = {a, ε}", "FIRST(a)"),
        ("FIRST(A) = {a, ε}\nSELECT(A -> a A) = {a}", "SELECT"),
        ("First(P2) = {a}\nFirst(P3) = {ε}", "union"),
        ("Rule\tFIRST\nA -> a A\ta\nA -> ε\tε", "union"),
        ("Pass 1:\nFIRST(A) = {a}\nPass 2:\nFIRST(A) = {a, ε}", "the last is marked"),
        ("a ∈ FIRST(A)\nFIRST(A) = {a, ε}", "a ∈ FIRST(A)"),
        ("N\tFIRST\tNotes\nA\ta ε\teasy", "Notes"),
    ],
)
def test_nothing_is_dropped_in_silence(text, told):
    sets, warnings = read(text)
    assert sets == {"FIRST": {"A": {"a", "ε"}}} and any(told in warning for warning in warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("FIRST(S) = {a}\nFIRST(A) = {a, q}", "Line 2: q is not a symbol"),
        ("FIRST(Q) = {a}", "Q is not a symbol"),
        ("FIRST(S) = {a}\nFIRST(S) = {b}", r"twice: as \{a\} on line 1, and here as \{b\}"),
        ("FIRST(S) = FIRST(A)\nFIRST(A) = FIRST(S)", "not written out"),
        ("FIRST(S) = {a, b", "no closing"),
        ("FIRST(S) = {a}, b", "after the end"),
        ("S = {a, b}", "which set of S"),
        ("I do not know", "not a set"),
        ("LEADING(S) = {a}", "no FIRST or FOLLOW"),
        ("N\tFIRST\tFOLLOW\nS\tq\t$", "row S, column FIRST"),
        ("N,FIRST,FOLLOW\nS,a,b,$", "under no heading"),
        ('{"first": {"S": 3}}', "A set is a list"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text", ["Nullable = {A}", "nullable(S) = no\nnullable(A) = ✓", '{"nullable": ["A"]}']
)
def test_nullable(text):
    assert read_sets(text, SMALL, [], BOTH).nullable == {"S": False, "A": True}


def test_leading_and_trailing():
    sets, _ = read("FIRSTVT(S) = {a}\nTrailing(S) = {b}", columns=("LEADING", "TRAILING"))
    assert sets == {"LEADING": {"S": {"a"}}, "TRAILING": {"S": {"b"}}}


def with_other_terminals(grammar, random):
    pool = r"""a b id num , | . / # e 0 1 + * ( ) = - ; if [ ] < > ! && := u""".split()  # noqa: SIM905
    names = dict(zip(grammar.terminals, random.sample(pool, len(grammar.terminals)), strict=True))
    names |= {"A": random.choice(["A", "S'", "expr"])}
    rules = [(r.left, r.right) for r in grammar.rules]
    return Grammar.from_rules((names.get(a, a), [names.get(s, s) for s in b]) for a, b in rules)


def as_csv(table, delimiter):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(table)
    return file.getvalue()


def as_html(table):
    rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in table)
    return "<table>" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>"


def aligned(table, gap):
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(gap.join(map(str.ljust, row, widths)) for row in table)


CONTAINERS = {
    "commas": partial(as_csv, delimiter=","),
    "semicolons": partial(as_csv, delimiter=";"),
    "html": as_html,
    "spaces": partial(aligned, gap="    "),
    "box": partial(aligned, gap=" │ "),
}


def typed(grammar, random):
    """The right answer, by a student with habits of their own."""
    pick, student = random.choice, Student(grammar)
    titles = pick([BOTH, ("First", "Follow"), ("first", "follow"), ("PRIMERO", "SIGUIENTE")])
    sets = dict(zip(titles, (student.first(), student.follow()), strict=True))
    spelled = {
        "ε": pick(["ε", "λ", "epsilon", "eps", "ɛ", r"\epsilon"]),
        "$": pick(["$", "$", r"\$", "EOF", *({"#"} - set(grammar.terminals))]),
        ",": pick([",", "','", '","']),
    }
    brackets = pick(["{%s}", "{ %s }", "[%s]", r"\{%s\}", "%s"])
    separator = pick([", ", ",", " , ", *[" "] * (spelled[","] != ",")])

    def body(members, brackets=brackets):
        words = [spelled.get(m, m) for m in random.sample(sorted(members), len(members))]
        return brackets % separator.join(words)

    rows = random.sample(student.names, len(student.names))
    table = [["Symbol", *titles], *([row, *(body(sets[t][row]) for t in titles)] for row in rows)]
    layout = pick(["lines", "lines", "pairs", "headings", "tabs", "markdown", "json", *CONTAINERS])
    if layout in CONTAINERS:
        return CONTAINERS[layout](table)
    if layout == "json":
        return json.dumps({t: {row: sorted(sets[t][row]) for row in rows} for t in titles})
    if layout == "tabs":
        return "\n".join(map("\t".join, table))
    if layout == "markdown":
        table.insert(1, ["---"] * 3)
        return "\n".join(
            f"| {' | '.join(c.replace('|', chr(92) + '|') for c in r)} |" for r in table
        )
    if layout == "headings":
        return "\n".join(
            f"{t}:\n" + "\n".join(f"{row} = {body(sets[t][row])}" for row in rows) for t in titles
        )
    equals, bullet = pick([" = ", "="]), pick(["", "", "- ", "  "])

    def statement(title, row):
        members, sides = sets[title][row], [f"{title}({row})"]
        twins = [other for other in rows if other != row and sets[title][other] == members]
        if twins and pick([0, 1]):
            sides.append(f"{title}({twins[0]})")
        if len(members) > 1 and brackets != "%s" and pick([0, 0, 1]):
            one, *rest = sorted(members)
            sides.append(body({one}) + pick([" U ", " ∪ ", " + ", r" \cup "]) + body(rest))
        return equals.join([*sides, body(members)])

    gap = "    " if layout == "pairs" and brackets != "%s" else "\n" + bullet
    return "\n".join(bullet + gap.join(statement(t, row) for t in titles) for row in rows)


def test_a_right_answer_in_any_mix_of_notations_earns_full_marks():
    random = Random("mixes")
    for plain in random_grammars(400, "mixes"):
        grammar = with_other_terminals(plain, random)
        text = typed(grammar, random)
        ending, encoding = random.choice(["\n", "\r\n"]), random.choice(["utf-8-sig", "utf-16"])
        answer = random.choice([text, text.replace("\n", ending).encode(encoding)])
        assert grader.grade(grammar, "first-follow", answer).correct, f"{grammar}\n\n{text}"
