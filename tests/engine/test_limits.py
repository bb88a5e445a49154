"""A grammar that is too large is refused by name, and one well beyond C11's size is not."""

import pytest

from grader.engine.classes import classify
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.engine.tables import lr_table


def levels(count):
    """Expressions with that many levels of left-associative operators."""
    rules = [
        (f"E{i}", r) for i in range(count) for r in ([f"E{i}", f"o{i}", f"E{i + 1}"], [f"E{i + 1}"])
    ]
    return [*rules, (f"E{count}", ["(", "E0", ")"]), (f"E{count}", ["x"])]


def optional_closers(count):
    """A canonical state has to remember which closers may still come: 2 ** count choices."""
    rules = [("S", [f"o{i}", "S", f"C{i}"]) for i in range(count)] + [("S", ["x"])]
    return rules + [(f"C{i}", right) for i in range(count) for right in ([f"c{i}"], [])]


def subsets(count):
    """An LR(0) state has to remember which of the terminals have been read."""
    rules = [("S", [f"A{i}"]) for i in range(count)] + [(f"A{i}", [f"b{i}"]) for i in range(count)]
    return rules + [
        (f"A{i}", [f"a{j}", f"A{i}"]) for i in range(count) for j in range(count) if i != j
    ]


def test_five_times_the_rules_and_states_of_c11():
    rules = [("S", [f"k{i % 40}", f"k{i // 40}", "S"]) for i in range(1400)] + [("S", ["x"])]
    table = lr_table(Grammar.from_rules(rules), "lalr")
    # The start, accept and x; one for each first keyword; two more for each rule.
    assert (len(table.rows), table.conflicts) == (3 + 40 + 2 * 1400, [])


@pytest.mark.parametrize(
    ("rules", "method", "message"),
    [
        (levels(1000), "lr0", "2,002 rules; the limit is 2,000"),
        ([("S", ["a"] * 101)], "lr0", "101 symbols on its right side"),
        (subsets(20), "lalr", r"LR\(0\) automaton has more than 20,000 states"),
        (optional_closers(20), "clr", r"LR\(1\) automaton has more than 20,000 states"),
        ([("E", ["E", f"o{i}", "E"]) for i in range(1900)], "slr", "more than 3,000,000 items"),
        (levels(900), "lalr", "the limit is 4,000,000"),
    ],
    ids=["rules", "right side", "states", "canonical states", "items", "cells"],
)
def test_what_is_too_large_is_refused(rules, method, message):
    with pytest.raises(LimitError, match=message):
        lr_table(Grammar.from_rules(rules), method)


def test_a_shift_reduce_conflict_settles_the_class_without_the_canonical_states():
    assert classify(Grammar.from_rules(optional_closers(20))).tightest == "not-lr1"
