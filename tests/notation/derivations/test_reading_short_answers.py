"""Handles, valid items and rewritten grammars, however they are written."""

import json

import pytest

from grader import InputError
from grader.engine.grammar import Grammar
from grader.notation.derivations.answers import HandleAnswer
from grader.notation.derivations.handles import read_handle
from grader.notation.derivations.prefixes import read_prefix_answer
from grader.notation.derivations.rewritten import read_rewritten
from tests.support.grammars import EXPRESSION, build

GRAMMAR = build(EXPRESSION)


def handle(text, form="E + T * F + id", grammar=GRAMMAR):
    return read_handle(text, grammar, [], tuple(form.split()))


@pytest.mark.parametrize(
    "text",
    [
        "T -> T * F at position 3",
        "T→T*F at 3",
        "T -> T*F, 3",
        "T -> T*F @ 3",
        "T -> T*F (3)",
        "T -> T*F (position 3)",
        "(T -> T*F, 3)",
        "<T -> T*F, 5>",
        "T -> T*F, positions 3-5",
        "T -> T*F ending at position 5",
        "T -> T * F after E +",
        "T -> T * F in the position following E +",
        "T -> T * F",
        "T * F",
        "The handle is T * F, at position 3, reduced by T -> T * F.",
        "Handle: T*F\nProduction: T ::= T*F\nPosition: 3",
        "- **Handle:** T \\* F\n- **Position:** 3",
        "* Handle: T * F\n* Position: 3",
        "Position 3: T -> T * F",
        "T*F (T -> T*F)",
        "rule 3 at position 3",
        "r3, 3",
        "E + [T * F] + id",
        "E + [T * F] + id, T -> T * F",
        "E + <u>T * F</u> + id\nT -> T * F",
        r"$E + \underline{T * F} + \mathbf{id}$, by $T \to T * F$",
        "| Right sentential form | Handle | Reducing production |\n|---|---|---|\n"
        "| E+T*F+id | T*F | T -> T*F |",
        "| Production | T -> T * F |\n|---|---|\n| Position | 3 |",
        "Rule:\n3\nPosition:\n3",
        "Production;Position\nT -> T * F;3.0",
        "Production,Position\nT -> T * F,3",
        json.dumps({"production": "T -> T * F", "position": 3}),
        json.dumps({"form": {"": [["", "Production", "Position"], ["Handle", "T→T*F", "3"]]}}),
        json.dumps({"form": {"": [["", "Production", "Position"], ["Handle", "3", "3"]]}}),
    ],
)
def test_a_handle(text):
    assert handle(text) == HandleAnswer("T", ("T", "*", "F"), 2)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("F -> id", None),
        ("F -> id at position 3", 2),
        ("F -> id at position 2", 1),
        ("F -> id at position 0", 0),
        ("F -> id, the first id", 0),
        ("the second id, F -> id", 2),
        ("F -> id (leftmost)", 0),
        ("the last id", 4),
        ("F -> id at the start", 0),
        ("F -> id at the end", 4),
        ("id + **id** * id", 2),
        ("id + (id) * id", 2),
        ("F -> id_2", 2),
    ],
)
def test_the_place_of_a_string_that_stands_several_times(text, position):
    assert handle(text, "id + id * id") == HandleAnswer("F", ("id",), position)


@pytest.mark.parametrize(
    ("rules", "form", "text", "answer"),
    [
        ("S -> 0 S 1 | 0 1", "0 0 1 1", "S -> 0 1", ("S", ("0", "1"), 1)),
        ("S -> 0 S 1 | 0 1", "0 0 1 1", "S -> 01, 1", ("S", ("0", "1"), 0)),
        ("L -> L , 1 | 1", "L , 1 , 1", "L -> L , 1", ("L", ("L", ",", "1"), 0)),
        ("L -> L , 1 | 1", "L , 1 , 1", "L -> L , 1, 1", ("L", ("L", ",", "1"), 0)),
        ("S -> [ S ] | a", "[ [ S ] ]", "[ [[ S ]] ]", ("S", ("[", "S", "]"), 1)),
        ("S -> a S b | ε", "a b", "S -> ε at position 2", ("S", (), 1)),
        ("S -> a S b | ε", "a b", "a [ε] b", ("S", (), 1)),
        ("S -> A | B b; A -> a; B -> a", "a b", "a", (None, ("a",), 0)),
        ("S -> - S | a", "- - S", "- S", ("S", ("-", "S"), 1)),
        (EXPRESSION, "( E ) + id", "F -> (E)", ("F", ("(", "E", ")"), 0)),
        (EXPRESSION, "( E ) + id", "E -> id, 5", ("E", ("id",), 4)),
    ],
)
def test_a_handle_among_awkward_terminals(rules, form, text, answer):
    assert handle(text, form, build(rules)) == HandleAnswer(*answer)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T -> T * F\nF -> id", "Line 2: .*more than one handle"),
        ("T -> T * F at 3, at 4", "two positions"),
        ("T -> T * F at position three-ish", "not a position"),
        ("rule 9", "no rule 9"),
        ("T -> T / F", "/ is not a symbol"),
    ],
)
def test_an_unclear_handle_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        handle(text)


def prefix_answer(text, grammar=GRAMMAR):
    answer = read_prefix_answer(text, grammar, [])
    return answer.viable, [str(item) for item in answer.items]


@pytest.mark.parametrize(
    "text",
    [
        "yes\nT -> T * . F\nF -> . ( E )\nF -> . id",
        "Yes: T→T*·F, F→·(E), F→·id",
        "Yes, it is a viable prefix. Valid items:\n1. T->T*.F\n2. F->.(E)\n3. F->.id",
        "E + T * is a viable prefix.\nThe valid items for E + T * are: T->T*.F; F->.(E); F->.id.",
        "Viable prefix? Yes\nI7 = { [T -> T * • F], [F -> • ( E )], [F -> • id] }",
        "viable\nKernel:\n* T -> T * . F\nClosure:\n* F -> . ( E ) | . id",
        "T -> T * _ F<br>F -> _ ( E )<br>F -> _ id\nSo it is viable.",
        "Sí\nT ::= T * . F\nF ::= . ( E )\nF ::= . id",
        "yes\nT: T * . F\nF: . ( E )\nF: . id",
        "true\n" + r"$\{T \to T * \cdot F,\ F \to \cdot ( E ),\ F \to \bullet \mathbf{id}\}$",
        "| Viable | Items |\n|---|---|\n| yes | T -> T*.F<br>F -> .(E) |\n| | F -> .id |",
        json.dumps({"viable": True, "items": ["T -> T*.F", "F -> .(E)", "F -> .id"]}),
        json.dumps(
            {
                "form": {
                    "viable": [["", "Viable"], ["Prefix", "yes"]],
                    "items": "T -> T*.F\nF -> .(E)\nF -> .id",
                }
            }
        ),
    ],
)
def test_a_viable_prefix_and_its_items(text):
    assert prefix_answer(text) == (True, ["T -> T * • F", "F -> • ( E )", "F -> • id"])


@pytest.mark.parametrize(
    "text",
    [
        "no",
        "No.",
        "Viable prefix: no\nItems: none",
        "E + * is not a viable prefix",
        "It isn't viable, because E -> E + . T cannot move on *.",
        "No, there are no valid items.",
        "Not viable\n{}",
        "∅",
        "no valid items",
    ],
)
def test_no_viable_prefix(text):
    assert prefix_answer(text) == (False, [])


def test_items_whose_terminals_look_like_separators():
    grammar = Grammar.from_rules([("L", ["L", ",", "L"]), ("L", ["[", "L", "]"]), ("L", ["."])])
    text = "L -> L . , L, L -> [ L . ]\n[L -> • .], [L -> [ L ] •]"
    items = ["L -> L • , L", "L -> [ L • ]", "L -> • .", "L -> [ L ] •"]
    assert prefix_answer(text, grammar) == (None, items)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("yes\nno", "both yes and no"),
        ("yes\nF -> id", "Line 2: .*no dot"),
        ("maybe", "neither yes, no"),
    ],
)
def test_an_unclear_prefix_answer_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        prefix_answer(text)


SUM = build("E -> E + T | T; T -> ( E ) | id")
REWRITTEN = ["E -> T E'", "E' -> + T E'", "E' -> ε", "T -> ( E )", "T -> id"]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(REWRITTEN),
        "E→TE′\nE′→+TE′|ε\nT→(E)|id",
        "E -> TE'; E' -> +TE' | e; T -> (E) | id",
        "E -> T E'\nE' -> + T E'\nE' -> e\nT -> ( E )\nT -> Id",
        "E ::= T E'\nE' ::= + T E'\n  | λ\nT ::= ( E ) | id",
        "E -> T E'\nE' -> + T E' | $\nT -> ( E ) | id",
        "E' -> + T E' | ε\nT -> ( E ) | id\nE -> T E'",
        "E -> T E'\nE' -> + T E' | ε",
        "After removing left recursion:\n1. E -> TE'\n2. E' -> +TE' | eps\n3. T -> (E) | id",
        "+ E -> TE'\n+ E' -> +TE' | ε\n+ T -> (E) | id",
        "\\begin{align*}\nE &\\to T E' \\\\\nE' &\\to + T E' \\mid \\epsilon \\\\\n"
        "T &\\to ( E ) \\mid \\mathbf{id}\n\\end{align*}",
        json.dumps({"rules": REWRITTEN}),
    ],
)
def test_a_rewritten_grammar(text):
    grammar = read_rewritten(text, SUM, [])
    assert (grammar.start, sorted(map(str, grammar.rules))) == ("E", sorted(REWRITTEN))


def test_a_quoted_bar_frees_the_bare_one():
    original = Grammar.from_rules([("S", ["S", "|", "a"]), ("S", ["a"])])
    for text in ("S -> a R\nR -> '|' a R | ε", "S -> a R\nR -> | a R\nR -> ε"):
        rules = read_rewritten(text, original, []).rules
        assert list(map(str, rules)) == ["S -> a R", "R -> | a R", "R -> ε"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("E -> T R\nT -> id", "R has no rules"),
        ("E -> T E'\nT -> id", "E' has no rules"),
        ("E -> T id\nid -> + T id", "id is a terminal"),
        ("\n\nE -> T R\nR  + T R", "Line 4"),
    ],
)
def test_an_unclear_grammar_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_rewritten(text, SUM, [])
