import pytest

import grader
from tests.support.grammars import ASSIGNMENT, DANGLING_ELSE, EXPRESSION

LINES = "LL(1): no\nLR(0): no\nSLR(1): no\nLALR(1): yes\nLR(1): yes"


def places(report):
    return [(f.row, f.column, f.verdict) for f in report.findings]


@pytest.mark.parametrize(
    "answer",
    [
        LINES,
        "LL1 = false, LR0 = false, SLR = false, LALR = true, CLR = true",
        "The grammar is LALR(1) but not SLR(1). It is not LL(1).",
        "It is neither LL(1), LR(0) nor SLR(1), but it is LALR(1) and canonical LR(1).",
        "LALR(1), LR(1)",
        "lalr",
        "Not LL(1), not SLR(1), LALR(1) and LR(1).",
        "Yes: LALR, CLR\nNo: LL(1), LR(0), SLR",
        "- [ ] LL(1)\n- [ ] SLR(1)\n- [x] LALR(1)",
        "LL(1): No, two rules begin alike. SLR(1): No, a conflict on =. LALR(1): Yes.",
        "LL(1)? No.\nTightest class: LALR(1)",
        "LL(1)\tLR(0)\tSLR\tLALR\tCLR\n✗\t✗\t✗\t✓\t✓",
        "| Class | In it? |\n|---|---|\n| LL(1) | N |\n| SLR | N |\n| LALR | Y |",
        '{"ll1": false, "tightest": "lalr"}',
    ],
)
def test_ways_to_say_it(answer):
    assert grader.grade(ASSIGNMENT, "classify", answer).correct


def test_one_wrong_class_costs_one_cell_and_shows_the_conflict():
    report = grader.grade(ASSIGNMENT, "classify", LINES.replace("SLR(1): no", "SLR(1): yes"))
    assert places(report) == [("SLR(1)", "Answer", "wrong")] and report.score == 0.8
    assert "After the prefix L, with = next" in report.findings[0].why


def test_what_is_implied_is_said():
    report = grader.grade(ASSIGNMENT, "classify", "LALR(1) but not SLR(1)")
    assert places(report) == [("LL(1)", "Answer", "missing")]
    assert "LR(0) no, LR(1) yes" in report.warnings[0]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("not SLR(1), LALR(1)", "could mean LALR.1. or not LALR"),
        ("SLR: maybe", "yes or no"),
        ("SLR: yes\nSLR: no", "both"),
        ("hard to say", "no class"),
    ],
)
def test_refusals(answer, cause):
    with pytest.raises(grader.InputError, match=cause):
        grader.grade(ASSIGNMENT, "classify", answer)


def justified(lr, ll="M[S, i] holds two rules"):
    answer = f"LL(1): no, {ll}\nLR(1): no, because {lr}"
    return grader.grade(DANGLING_ELSE, "classify", answer, justify=True)


@pytest.mark.parametrize(
    "conflict",
    [
        "S -> iS.eS and S -> iS. clash",
        "state 4 has a shift/reduce conflict on e with S → i S.",
        "[S -> i S ·, e/$] and [S -> i S · e S, e/$] on e",
        "s5/r2 under e",
    ],
)
def test_any_real_conflict_justifies_a_no_and_the_weaker_classes(conflict):
    assert justified(conflict).correct


@pytest.mark.parametrize(
    "conflict",
    ["on i: S -> iSeS | iS", "rules 1 and 2 under i", "FIRST(iSeS) and FIRST(iS) both hold i"],
)
def test_ll1_conflicts(conflict):
    assert justified("r2 on e", conflict).correct


@pytest.mark.parametrize(
    "conflict", ["r2 on a", "r3 on e", "reduce/reduce on e, rule 2", "on e: S -> i S a"]
)
def test_a_false_conflict_does_not(conflict):
    assert ("LR(1)", "Conflict", "wrong") in places(justified(conflict))


def test_left_recursion_justifies_not_ll1_only_where_it_is_true():
    answer = "LL(1): no, %s is left-recursive\nLR(0): no, s7/r2 on *\nSLR(1): yes"
    assert grader.grade(EXPRESSION, "classify", answer % "T", justify=True).correct
    report = grader.grade(EXPRESSION, "classify", answer % "F", justify=True)
    assert places(report) == [("LL(1)", "Conflict", "wrong")]


def test_a_vague_reason_is_unreadable_and_not_wrong():
    with pytest.raises(grader.InputError, match="which conflict"):
        justified("it has a conflict")
