from random import Random

import pytest

import grader
from grader.kinds.part import varied_options
from tests.support.grammars import (
    ASSIGNMENT,
    DANGLING_ELSE,
    EXPRESSION,
    NOT_LALR,
    TWO_CS,
    build,
    random_grammars,
)

SUMS = "%left +\n%left *\nE -> E + E\nE -> E * E\nE -> id"
# Figure 4.49 of Aho et al. has these in its states 7 and 8.
TABLE = (
    "State\tLookahead\tConflict\tResolution\n"
    "7\t+\ts4/r1\treduce\n7\t*\ts5/r1\tshift\n8\t+\ts4/r2\treduce\n8\t*\ts5/r2\treduce\n"
)


def places(report):
    return [(f.row, f.column, f.verdict) for f in report.findings]


@pytest.mark.parametrize(
    "answer",
    [
        TABLE,
        "State I7:\non +: shift/reduce with E -> E+E, resolved as reduce\n"
        "on *: shift/reduce with E -> E+E, so shift\n"
        "State I8, on + and *: shift/reduce with rule 2 => reduce",
        "on +, *: shift or reduce by E → E * E; reduce wins\n"
        "on *: E -> E + E. versus E -> E .* E, resolved in favour of shift\n"
        "on +: s/r1 => reduce",
    ],
)
def test_ways_to_list_them(answer):
    assert grader.grade(SUMS, "conflicts", answer).correct


def test_a_wrong_resolution_costs_half_a_conflict():
    report = grader.grade(SUMS, "conflicts", TABLE.replace("shift", "reduce"))
    assert places(report) == [("2", "Resolution", "wrong")] and report.score == 7 / 8
    assert "* binds tighter than +" in report.findings[0].why


def test_a_missed_conflict_is_told_in_the_students_names():
    report = grader.grade(SUMS, "conflicts", TABLE.replace("8\t*\ts5/r2\treduce\n", ""))
    assert places(report) == [("4", "Conflict", "missing")] and report.score == 3 / 4
    assert "your state 8. After the prefix E * E, with * next" in report.findings[0].why


def test_a_wrong_rule_is_one_finding():
    report = grader.grade(SUMS, "conflicts", TABLE.replace("s5/r2", "s5/r3"))
    assert places(report) == [("4", "Conflict", "wrong")] and report.score == 3 / 4


def test_listing_more_never_pays():
    report = grader.grade(SUMS, "conflicts", TABLE + "8\t$\ts/r2\treduce\n9\t+\ts/r1\treduce")
    assert [f.verdict for f in report.findings] == ["extra"] * 2 and report.score == 4 / 6


def test_one_name_is_one_state():
    assert not grader.grade(SUMS, "conflicts", TABLE.replace("8\t*", "9\t*")).correct


def test_nonassoc_and_undeclared():
    answer = "on <: s/r1 => error\non +: s/r1, unresolved\non <, +: s/r2, so shift by default"
    assert grader.grade("%nonassoc <\nE -> E < E\nE -> E + E\nE -> id", "conflicts", answer).correct


def test_reduce_reduce_and_none():
    answer = "state 6 on d, e: reduce/reduce between A -> c and B -> c"
    assert grader.grade(NOT_LALR, "conflicts", answer, method="lalr").correct
    assert grader.grade(NOT_LALR, "conflicts", answer, method="clr").score == 0
    assert grader.grade(NOT_LALR, "conflicts", "No conflicts.", method="clr").correct
    assert grader.grade(NOT_LALR, "conflicts", "none", method="lalr").score == 0


@pytest.mark.parametrize(
    "answer",
    [
        "State 4 has a shift/reduce conflict on e between S -> iS.eS and S -> iS.",
        "State 4: shift/reduce conflict on e",
        "ACTION[4, e] = s5/r2",
        "4,e,s5/r2",
        "I3: no conflict\nI4:\nS -> iS.eS\nS -> iS.\nshift/reduce conflict on e",
        "1 shift/reduce conflict\nstate 4 on e: s/r2\nNo reduce/reduce conflicts.",
        "| State | Symbol | Type | Actions |\n|-|-|-|-|\n| I4 | e | S/R | s5, r2 |",
        '{"conflicts": [{"state": 4, "symbol": "e", "actions": ["s5", "r2"]}]}',
    ],
)
def test_ways_to_write_one(answer):
    assert grader.grade(DANGLING_ELSE, "conflicts", answer, method="slr").correct


@pytest.mark.parametrize("answer", ["on e: reduce/reduce", "on a: shift/reduce", "on e: s/r1"])
def test_the_sort_the_lookahead_and_any_rule_must_be_right(answer):
    assert grader.grade(DANGLING_ELSE, "conflicts", answer, method="slr").score == 0


def test_a_state_of_the_students_item_sets_must_be_the_right_one():
    items = {"lr0-items": grader.solve(ASSIGNMENT, "lr0-items").render("text")}
    (conflict,) = grader.solve(ASSIGNMENT, "conflicts").to_dict()["conflicts"]
    answer = f"state {conflict['state']} on =: shift/reduce"
    assert grader.grade(ASSIGNMENT, "conflicts", answer, items).correct
    assert not grader.grade(ASSIGNMENT, "conflicts", "state 0 on =: shift/reduce", items).correct


def test_a_conflict_of_the_students_own_table_is_carried():
    table = "State\ta\t$\tS\n0\ts2\t\t1\n1\t\tacc\t\n2\ts2/r2\tr2\t3\n3\t\tr1\t"
    arguments = "S -> a S\nS -> a", "conflicts", "state 2 on a: s2/r2", {"slr-table": table}
    report = grader.grade(*arguments, method="slr")
    assert places(report) == [("1", "Conflict", "carried")] and report.score == 1


def test_a_variant_takes_a_table_that_has_conflicts():
    def varied(text):
        return varied_options(build(text), "conflicts", {}, Random(1))["method"]

    assert (varied(ASSIGNMENT), varied(EXPRESSION)) == ("slr", "lr0")
    with pytest.raises(grader.InputError, match="No LR table"):
        varied(TWO_CS)


@pytest.mark.parametrize("method", ["lr0", "slr", "lalr", "clr"])
def test_any_renaming_and_order_earns_full_marks(method):
    random = Random(method)
    for grammar in random_grammars(25, method):
        rows = grader.solve(grammar, "conflicts", method=method).to_dict()["conflicts"]
        names = random.sample(range(1000), 1000)
        lines = [
            f"I{names[int(row['state'])]}, on {row['lookahead']}: {row['conflict']}"
            for row in random.sample(rows, len(rows))
        ]
        answer = "\n".join(lines) or "none"
        assert grader.grade(grammar, "conflicts", answer, method=method).correct, answer
