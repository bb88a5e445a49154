"""A table that follows correctly from the student's own earlier parts is not blamed twice."""

from random import Random

import pytest

from grader.marking.earlier import EarlierPart
from grader.marking.items.mark import mark_item_sets
from grader.marking.lr.table import mark_lr_table
from grader.marking.sets.marks import mark_sets
from grader.notation.answers import SetsAnswer
from tests.support import lr_students as students
from tests.support.grammars import EXPRESSION, build
from tests.support.naive import Naive
from tests.support.tables import as_answer, as_items, classroom_tables, renumber

GRAMMAR = build(EXPRESSION)


def follow_part(naive):
    answer = SetsAnswer({"FOLLOW": {n: frozenset(naive.follow[n]) for n in naive.nonterminals[1:]}})
    return {"follow": EarlierPart(answer, mark_sets(GRAMMAR, ["FOLLOW"], answer, {}, 1.0))}


def slr_table(naive):
    return as_answer(renumber(naive.lr_table("slr"), Random(0))[0])


@pytest.mark.parametrize("share", [1.0, 0.5, 0.0])
def test_from_follow_sets(share):
    student = Naive.of(EXPRESSION)
    student.follow["T"].remove(")")
    report = mark_lr_table(GRAMMAR, "slr", slr_table(student), follow_part(student), share)
    assert [(f.column, f.verdict) for f in report.findings] == [(")", "carried")] * 2
    assert report.score == pytest.approx((43 + 2 * share) / 45)
    assert not report.correct


def test_a_right_cell_is_right_whatever_came_before():
    student = Naive.of(EXPRESSION)
    student.follow["T"].remove(")")
    right = slr_table(Naive.of(EXPRESSION))
    assert mark_lr_table(GRAMMAR, "slr", right, follow_part(student), 0.0).correct


def test_emptying_an_earlier_part_does_not_pay():
    student = Naive.of(EXPRESSION)
    student.follow |= {"E": set(), "T": set(), "F": set()}
    report = mark_lr_table(GRAMMAR, "slr", slr_table(student), follow_part(student), 1.0)
    assert {finding.verdict for finding in report.findings} == {"missing"}
    assert report.score == pytest.approx(23 / 45)


@pytest.mark.parametrize(
    ("kind", "built", "method", "student"),
    [
        ("lr0-items", "lr0", "slr", students.ShallowCloser),
        ("lr1-items", "clr", "clr", students.ShallowCloser),
        ("lr1-items", "clr", "lalr", students.FollowUser),
        ("lalr-items", "lalr", "lalr", students.CarelessMerger),
    ],
)
def test_from_item_sets(kind, built, method, student):
    carried = 0
    for grammar, _, _, random in classroom_tables(method, 40, "carried"):
        own = student.of(grammar)
        items = as_items(grammar, own, built, random)
        earlier = EarlierPart(items, mark_item_sets(grammar, built, items, {}, 1.0, False))
        table = as_answer(renumber(own.lr_table(method), random)[0])
        report = mark_lr_table(grammar, method, table, {kind: earlier}, 1.0)
        verdicts = {finding.verdict for finding in report.findings}
        if earlier.report.score >= 0.5:
            assert verdicts <= {"carried"}, str(grammar)
            assert report.score == 1
            carried += bool(verdicts)
        else:
            assert "carried" not in verdicts
    assert carried >= 3
