"""Simulated students are told their mistake, and a slip is rarely given a name.

Run with `-s` to see the rates.
"""

from functools import cache
from random import Random

import pytest

from grader.engine.symbols import nullable
from grader.marking.ll1.table import mark_ll1_table
from grader.marking.sets.marks import mark_sets
from grader.notation.answers import LL1TableAnswer, Prediction, SetsAnswer
from tests.support.grammars import random_grammars
from tests.support.set_students import ON_SETS, ON_TABLES, Student

KINDS = {"first": ("FIRST",), "follow": ("FOLLOW",), "first-follow": ("FIRST", "FOLLOW")}
ONLY_IN_FOLLOW = ("end-marker-missing", "epsilon-in-follow", "follow-not-inherited")
CASES = [
    *((k, m) for k in KINDS for m in ON_SETS if k != "first" or m not in ONLY_IN_FOLLOW),
    *(("ll1-table", mistake) for mistake in ON_TABLES),
]


@cache
def grammars():
    def suits(grammar):
        return len(grammar.nonterminals) >= 3 and len(nullable(grammar)) >= 1

    return random_grammars(120, "students", suits, nonterminals=5, terminals=5)


def work(student, kind):
    """{(row, column): members}"""
    if kind == "ll1-table":
        return {place: set(rights) for place, rights in student.table().items()}
    sets = {"FIRST": student.first(), "FOLLOW": student.follow()}
    return {(row, column): sets[column][row] for column in KINDS[kind] for row in student.names}


def mark(grammar, kind, cells):
    nested = {}
    if kind == "ll1-table":
        for (row, column), rights in cells.items():
            nested.setdefault(row, {})[column] = tuple(Prediction(row, r) for r in sorted(rights))
        return mark_ll1_table(grammar, LL1TableAnswer(nested), {}, 1)
    for (row, column), members in cells.items():
        nested.setdefault(column, {})[row] = frozenset(members)
    return mark_sets(grammar, KINDS[kind], SetsAnswer(nested), {}, 1)


@pytest.mark.parametrize("kind", [*KINDS, "ll1-table"])
def test_the_student_without_a_mistake_is_right(kind):
    assert all(mark(g, kind, work(Student(g), kind)).correct for g in grammars())


@pytest.mark.parametrize(("kind", "mistake"), CASES)
def test_a_student_is_told_their_mistake(kind, mistake):
    student = (ON_TABLES if kind == "ll1-table" else ON_SETS)[mistake]
    answers = [(grammar, work(student(grammar), kind)) for grammar in grammars()]
    reports = [mark(g, kind, cells) for g, cells in answers if cells != work(Student(g), kind)]
    told = sum(mistake in [summary.mistake for summary in r.summaries] for r in reports)
    first = sum(mistake in [finding.mistake for finding in r.findings] for r in reports)
    print(f"\n{kind} {mistake}: told {told}/{len(reports)}, as the likeliest cause {first}")
    assert len(reports) >= 10
    assert told >= 0.95 * len(reports)


def slipped(grammar, kind, random):
    """The right answer with one member dropped, added or replaced."""
    cells = work(Student(grammar), kind)
    if kind == "ll1-table":
        place = random.choice(grammar.nonterminals), random.choice(grammar.lookaheads)
        pool = {rule.right for rule in grammar.alternatives[place[0]]}
    else:
        place, pool = random.choice(list(cells)), set(grammar.lookaheads)
    held = cells.get(place, set())
    dropped, added = (set(random.sample(sorted(s), min(len(s), 1))) for s in (held, pool - held))
    change = random.choice([change for change in (dropped, added, dropped | added) if change])
    return place, {**cells, place: held ^ change}


@pytest.mark.parametrize("kind", [*KINDS, "ll1-table"])
def test_a_slip_costs_one_cell_and_is_rarely_named(kind):
    random, named, wrongly, trials = Random(kind), 0, 0, 3 * len(grammars())
    for grammar in grammars() * 3:
        place, cells = slipped(grammar, kind, random)
        report = mark(grammar, kind, cells)
        assert [(finding.row, finding.column) for finding in report.findings] == [place]
        # Dropping one rule of a conflict is that mistake, however it came about.
        if report.findings[0].mistake not in (None, "conflict-hidden"):
            named += 1
            # Nobody could tell a slip from a mistake that yields the very same answer.
            filled = {place: members for place, members in cells.items() if members}
            students = (ON_TABLES if kind == "ll1-table" else ON_SETS).values()
            answers = (work(student(grammar), kind) for student in students)
            wrongly += all({p: m for p, m in a.items() if m} != filled for a in answers)
    print(f"\n{kind}: {named}/{trials} slips named, {wrongly} unlike any simulated student's")
    assert named <= 0.08 * trials and wrongly <= 0.03 * trials
