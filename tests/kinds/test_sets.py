import pytest

import grader
from tests.support.grammars import EXPRESSION, EXPRESSION_LL

SMALL = "S -> A B c\nA -> a\nA -> ε\nB -> b\nB -> ε"
FIRST = "FIRST(S) = {a, b, c}\nFIRST(A) = {a, ε}\nFIRST(B) = {b, ε}\n"
FOLLOW = "FOLLOW(S) = {$}\nFOLLOW(A) = {b, c}\nFOLLOW(B) = {c}\n"
# FIRST(B) gains a, and FOLLOW(A) duly has it too.
SLIPPED_FIRST = FIRST.replace("{b, ε}", "{a, b, ε}")
CARRIED_FOLLOW = FOLLOW.replace("{b, c}", "{a, b, c}")


def verdicts(report):
    return [(f.row, f.column, f.verdict) for f in report.findings]


@pytest.mark.parametrize(
    ("members", "verdict", "score"),
    [("{b}", "missing", 3 / 4), ("{a, b, c}", "extra", 4 / 5), ("{b, $}", "wrong", 3 / 5)],
)
def test_sets_count_by_member(members, verdict, score):
    report = grader.grade(SMALL, "follow", FOLLOW.replace("{b, c}", members))
    assert verdicts(report) == [("A", "FOLLOW", verdict)]
    assert report.score == pytest.approx(score)
    assert report.findings[0].expected == ("c", "b")
    assert report.sheets[0].rows["B"] == {"FOLLOW": "{c}"}


def test_a_finding_argues_from_the_grammar():
    answer = "FOLLOW(E) = {+, ), $}\nFOLLOW(T) = {+, *, $}\nFOLLOW(F) = {+, *, ), $}"
    (finding,) = grader.grade(EXPRESSION, "follow", answer).findings
    assert finding.why == ") is in FOLLOW(T) because E ends in T (rule 2) and ) follows E (rule 5)."
    assert finding.mistake is None


def test_findings_of_one_cause_are_summed_up():
    answer = "FOLLOW(E) = {+, )}\nFOLLOW(T) = {+, *, )}\nFOLLOW(F) = {+, *, )}"
    report = grader.grade(EXPRESSION, "follow", answer)
    assert [finding.mistake for finding in report.findings] == ["end-marker-missing"] * 3
    (summary,) = report.summaries
    assert summary.cells == (("E", "FOLLOW"), ("T", "FOLLOW"), ("F", "FOLLOW"))


def test_two_mistakes_at_once_are_both_named():
    answer = "FOLLOW(E)={)}\nFOLLOW(E')={}\nFOLLOW(T)={+}\nFOLLOW(T')={}\nFOLLOW(F)={*, ε}"
    names = {s.mistake for s in grader.grade(EXPRESSION_LL, "follow", answer).summaries}
    assert {"follow-not-inherited", "epsilon-in-follow"} <= names


def test_a_blank_is_given_no_name():
    report = grader.grade(SMALL, "first-follow", "")
    assert len(report.findings) == 6 and not report.summaries


@pytest.mark.parametrize(("share", "score"), [(1, 1), (0.5, 4.5 / 5), (0, 4 / 5)])
def test_a_fault_in_first_is_carried_to_follow(share, score):
    report = grader.grade(
        SMALL, "follow", CARRIED_FOLLOW, {"first": SLIPPED_FIRST}, follow_through=share
    )
    assert verdicts(report) == [("A", "FOLLOW", "carried")]
    assert report.score == pytest.approx(score) and not report.correct


def test_it_is_carried_inside_one_answer_too():
    report = grader.grade(SMALL, "first-follow", SLIPPED_FIRST + CARRIED_FOLLOW)
    assert verdicts(report) == [("A", "FOLLOW", "carried"), ("B", "FIRST", "extra")]
    assert report.score == pytest.approx(12 / 13)


def test_a_right_cell_is_right_whatever_came_before():
    assert grader.grade(SMALL, "follow", FOLLOW, {"first": SLIPPED_FIRST}).correct


def test_emptying_first_never_pays():
    emptied = "FIRST(S) = {}\nFIRST(A) = {}\nFIRST(B) = {}\n"
    follow = FOLLOW.replace("{b, c}", "{}")
    for report in (
        grader.grade(SMALL, "follow", follow, {"first": emptied}),
        grader.grade(SMALL, "first-follow", emptied + follow),
    ):
        assert ("A", "FOLLOW", "missing") in verdicts(report)


def test_a_blank_carries_nothing():
    first = FIRST.replace("{b, ε}", "{ε}")
    assert grader.grade(SMALL, "follow", "", {"first": first}).score == 0


def test_nullable_as_a_column_of_its_own():
    table = "Nonterminal\tFIRST\tNullable\nS\ta b c\tno\nA\ta\tyes\nB\tb\t{}\n"
    assert grader.grade(SMALL, "first", table.format("yes"), nullable_column=True).correct
    (finding,) = grader.grade(SMALL, "first", table.format("no"), nullable_column=True).findings
    assert (finding.column, finding.given, finding.expected) == ("Nullable", ("no",), ("yes",))
    report = grader.grade(SMALL, "first", FIRST, nullable_column=True)
    assert verdicts(report) == [("A", "FIRST", "extra"), ("B", "FIRST", "extra")]


def test_what_is_not_asked_for_is_not_dropped_in_silence():
    report = grader.grade(SMALL, "first", FIRST + FOLLOW)
    assert report.correct and any("FOLLOW" in warning for warning in report.warnings)
    report = grader.grade(SMALL, "follow", "FOLLOW(S') = {c}\n" + FOLLOW)
    assert report.correct and any("S'" in warning for warning in report.warnings)


def test_the_steps_show_each_pass():
    steps = grader.solve("S -> P q\nP -> Q\nQ -> ε", "first").worked()
    assert "Pass 3:" in steps and "Pass 4 adds nothing" in steps
