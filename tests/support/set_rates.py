"""How often the marker names a simulated student's mistake, and how often a random slip."""

from random import Random
from typing import NamedTuple

from grader.marking.ll1.table import mark_ll1_table
from grader.marking.sets.marks import mark_sets
from grader.notation.answers import LL1TableAnswer, Prediction, SetsAnswer
from tests.support.set_students import ON_SETS, ON_TABLES, Student

KINDS = {"first": ("FIRST",), "follow": ("FOLLOW",), "first-follow": ("FIRST", "FOLLOW")}
ALL_KINDS = (*KINDS, "ll1-table")
ONLY_IN_FOLLOW = ("end-marker-missing", "epsilon-in-follow", "follow-not-inherited")
CASES = [
    *((k, m) for k in KINDS for m in ON_SETS if k != "first" or m not in ONLY_IN_FOLLOW),
    *(("ll1-table", mistake) for mistake in ON_TABLES),
]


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


def students(kind):
    return ON_TABLES if kind == "ll1-table" else ON_SETS


class Recognition(NamedTuple):
    changed: int  # The grammars on which the mistake changes the answer.
    told: int
    likeliest: int  # Told as the first of the causes that fit.


def recognition(kind, mistake, grammars):
    answers = [(grammar, work(students(kind)[mistake](grammar), kind)) for grammar in grammars]
    reports = [mark(g, kind, cells) for g, cells in answers if cells != work(Student(g), kind)]
    return Recognition(
        len(reports),
        sum(mistake in [summary.mistake for summary in r.summaries] for r in reports),
        sum(mistake in [finding.mistake for finding in r.findings] for r in reports),
    )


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


class Slips(NamedTuple):
    one_cell: int  # The slips for which just that cell is blamed.
    named: int
    # Nobody could tell a slip from a mistake that yields the very same answer. These are the rest.
    named_without_cause: int


def slips(kind, grammars):
    def filled(cells):
        return {place: members for place, members in cells.items() if members}

    random, one_cell, named, without_cause = Random(kind), 0, 0, 0
    for grammar in grammars:
        place, cells = slipped(grammar, kind, random)
        findings = mark(grammar, kind, cells).findings
        one_cell += [(finding.row, finding.column) for finding in findings] == [place]
        # Dropping one rule of a conflict is that mistake, however it came about.
        if findings[0].mistake not in (None, "conflict-hidden"):
            named += 1
            answers = (work(student(grammar), kind) for student in students(kind).values())
            without_cause += filled(cells) not in map(filled, answers)
    return Slips(one_cell, named, without_cause)
