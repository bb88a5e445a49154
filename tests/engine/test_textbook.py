"""Worked examples, and the kinds of grammar on which published tools have gone wrong."""

import pytest

from grader.engine import limits
from grader.engine.automata import automaton
from grader.engine.classes import classify
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Conventions, Grammar, PrecedenceLevel
from grader.engine.ll1 import ll1_table
from grader.engine.sets import first_sets, follow_sets
from grader.engine.symbols import defects, left_recursive, right_recursive
from grader.engine.tables import lr_table
from tests.support import grammars
from tests.support.grammars import build, rules_of


def written(table):
    return [{s: "/".join(map(str, cell)) for s, cell in row.items()} for row in table.rows]


def test_the_expression_table_has_the_textbooks_numbering():
    rows = written(lr_table(build(grammars.EXPRESSION), "slr"))
    assert len(rows) == 12
    assert rows[0] == {"id": "s5", "(": "s4", "E": "1", "T": "2", "F": "3"}
    assert rows[1] == {"+": "s6", "$": "acc"}
    assert rows[8] == {"+": "s6", ")": "s11"}
    assert rows[9] == {"+": "r1", "*": "s7", ")": "r1", "$": "r1"}


@pytest.mark.parametrize(
    ("text", "tightest", "ll1"),
    [
        (grammars.TWO_CS, "lr0", True),
        (grammars.EXPRESSION, "slr", False),
        (grammars.EXPRESSION_LL, "slr", True),
        (grammars.ASSIGNMENT, "lalr", False),
        (grammars.NOT_LALR, "clr", False),
        (grammars.DANGLING_ELSE, "not-lr1", False),
        ("S -> P x | Q y; P -> p | ε; Q -> q | ε", "slr", True),
        ("S -> x g d | x A c | y A d | y g c; A -> B; B -> g", "lalr", False),
        ("S -> T; T -> T | t", "not-lr1", False),
    ],
)
def test_classes(text, tightest, ll1):
    found = classify(build(text))
    assert (found.tightest, found.ll1) == (tightest, ll1)


def test_nullable_symbols():
    assert first_sets(build("S -> L x; L -> L y | ε"))["L"] == {"y", "ε"}
    assert first_sets(build("S -> P q; P -> Q; Q -> R; R -> ε"))["S"] == {"q"}
    follow = follow_sets(build("S -> X z; X -> p Y | ε; Y -> q X | ε"))
    assert follow["X"] == follow["Y"] == {"z"}
    row = ll1_table(build("S -> T; T -> t | ε"))["S"]
    assert {symbol: str(cell[0]) for symbol, cell in row.items()} == {"t": "S -> T", "$": "S -> T"}


@pytest.mark.parametrize(
    ("augmentation", "states", "after_start"),
    [
        ("plain", 4, {"a": "s3", "$": "acc"}),
        ("end-marker", 4, {"a": "s3", "$": "acc"}),
        ("shift-end-marker", 5, {"$": "s3", "a": "s4"}),
    ],
)
@pytest.mark.parametrize("method", ["lr0", "slr", "lalr", "clr"])
def test_augmentation(augmentation, states, after_start, method):
    grammar = build("S -> S a | a").with_conventions(Conventions(augmentation))
    rows = written(lr_table(grammar, method))
    assert (len(rows), rows[1]) == (states, after_start)


def test_accept_may_fill_its_row():
    grammar = build("S -> S a | a")
    filled = grammar.with_conventions(Conventions(accept_fills_row=True))
    assert classify(grammar).lr0
    assert not classify(filled).lr0
    assert written(lr_table(filled, "lr0"))[1] == {"a": "s3/acc", "$": "acc"}


@pytest.mark.parametrize(
    ("text", "rule_zero", "rules"),
    [
        ("S -> a", "S' -> S", 1),
        ("S' -> S; S -> a", "S' -> S", 1),
        ("E0 -> E; E -> a", "E0 -> E", 1),
        ("Z -> S $; S -> a", "Z -> S $", 1),
        ("S -> T; T -> a", "S' -> S", 2),
        ("S' -> S; S -> a S' | b", "S'' -> S'", 3),
        ("E -> a E'; E' -> b", "E'' -> E", 2),
    ],
)
def test_rule_zero(text, rule_zero, rules):
    grammar = build(text)
    assert (str(grammar.productions[0]), len(grammar.rules)) == (rule_zero, rules)
    assert build(str(grammar)) == grammar


def test_precedence_settles_conflicts_but_gives_no_class():
    levels = [PrecedenceLevel("nonassoc", ("<",)), PrecedenceLevel("left", ("+",))]
    grammar = Grammar.from_rules(rules_of("E -> E < E | E + E | id"), precedence=levels)
    rows, machine = written(lr_table(grammar, "lalr")), automaton(grammar, "lalr")
    plus = machine.walk(["E", "+"])
    assert rows[machine.walk(["E", "<", "E"])] == {"+": f"s{plus}", "$": "r1"}
    assert rows[machine.walk(["E", "+", "E"])] == {"<": "r2", "+": "r2", "$": "r2"}
    assert classify(grammar).tightest == "not-lr1"


def test_defects_are_named():
    grammar = build("S -> a | U | C; U -> U b; C -> C | c; X -> S x; S -> a")
    assert [warning.split(". ")[0] for warning in defects(grammar)] == [
        "Unreachable from the start symbol: X, x",
        "Unproductive, deriving no string of terminals: U.",
        "On a cycle, deriving itself: C",
        "Rule 8 (S -> a) repeats rule 1.",
    ]
    assert follow_sets(grammar)["S"] == {"$"}


def test_recursion_is_seen_through_nullable_symbols():
    grammar = build("S -> N S a | b T; N -> ε; T -> c T N | c")
    assert (left_recursive(grammar), right_recursive(grammar)) == (("S",), ("T",))


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([], "no rules"),
        ([("S", ["a", "$", "b"])], "Rule 1 .* end marker"),
        ([("S", ["a"], "HIGH")], "Rule 1 .* declares HIGH"),
        ([("S", ["a"] * 101)], "Rule 1 has 101 symbols"),
        ([("S", ["a"])] * (limits.MAX_PRODUCTIONS + 1), "2,001 rules"),
    ],
)
def test_bad_grammars_are_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        Grammar.from_rules(rules)


def test_an_exponential_automaton_is_refused():
    """Ukkonen's grammars: a state for each set of the terminals seen so far."""
    size = range(16)
    rules = [("S", [f"A{i}"]) for i in size] + [(f"A{i}", [f"b{i}"]) for i in size]
    rules += [(f"A{i}", [f"a{j}", f"A{i}"]) for i in size for j in size if i != j]
    with pytest.raises(LimitError, match=r"LR\(0\) automaton has more than"):
        automaton(Grammar.from_rules(rules), "lr0")
