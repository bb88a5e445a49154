"""Marks FIRST and FOLLOW sets, member by member."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grader.engine.grammar import EPSILON, Grammar
from grader.engine.sets import first_sets, in_order
from grader.marking import set_reasons as reasons
from grader.marking.diagnosis import Diagnosis, first_named, summarise
from grader.marking.earlier import Earlier, carrying
from grader.marking.mistakes import MISTAKES
from grader.marking.names import listed
from grader.marking.report import Finding, Report, Sheet, Verdict
from grader.marking.sets import mistaken
from grader.marking.sets.columns import (
    asks_nullable,
    own_first,
    right_sets,
    written,
)
from grader.marking.sets.mistaken import Cells, Place, named, within
from grader.marking.sets.passes import Procedure, Sets, work_follow
from grader.notation.answers import SetsAnswer
from grader.notation.sets.members import braced
from grader.notation.sets.names import FIRST, FOLLOW, NULLABLE, yes_or_no

_MOST_ARGUED = 5  # Members of one set.
_RULES = {
    FIRST: "FIRST of a nonterminal holds just the terminals that can begin what its rules derive.",
    FOLLOW: "FOLLOW of a nonterminal holds just what can come straight after it. Look at every "
    "place where it stands on a right side.",
    NULLABLE: "A nonterminal is nullable just when one of its rules has only nullable symbols.",
}
_CARRIED = "This follows correctly from your own FIRST sets, so the fault lies there."


class _Cell(NamedTuple):
    """One set. A yes under Nullable is the one member of its cell."""

    row: str
    column: str
    given: frozenset[str]
    expected: frozenset[str]
    carried: frozenset[str] = frozenset()  # The faulty members that follow from their own FIRST.

    @property
    def place(self) -> Place:
        return self.row, self.column

    @property
    def faults(self) -> frozenset[str]:
        return self.given ^ self.expected

    @property
    def verdict(self) -> Verdict:
        if self.faults == self.carried:
            return "carried"
        if self.given < self.expected:
            return "missing"
        return "extra" if self.given > self.expected else "wrong"


def _cells(grammar: Grammar, columns: Sequence[str], answer: SetsAnswer) -> Iterator[_Cell]:
    right = right_sets(grammar, columns)
    first = written(grammar, answer, FIRST)
    for row in grammar.nonterminals:
        for column in columns:
            given = answer.sets.get(column, {}).get(row, frozenset())
            yield _Cell(row, column, given, right.sets[column][row])
        if asks_nullable(grammar, columns):
            says = first.get(row, frozenset()) & {EPSILON}
            yield _Cell(row, NULLABLE, says, first_sets(grammar)[row] & {EPSILON})


def _score(cells: Sequence[_Cell], share: float) -> float:
    earned = sum(len(cell.given & cell.expected) + share * len(cell.carried) for cell in cells)
    total = sum(len(cell.given | cell.expected) for cell in cells)
    return earned / total if total else 1.0


def _with_carried(
    grammar: Grammar, cells: list[_Cell], answer: SetsAnswer, first: Sets
) -> Iterator[_Cell]:
    follow, given = work_follow(grammar, first).sets, written(grammar, answer, FOLLOW)
    for cell in cells:
        if cell.column == FOLLOW and cell.row in given:
            yield cell._replace(carried=cell.faults & (follow[cell.row] ^ cell.expected))
        else:
            yield cell


def _fit(
    grammar: Grammar, answer: SetsAnswer, column: str, first: Sets | None
) -> list[Diagnosis[Place]]:
    """`first` is the student's own, where it is known. Sets that were left out are no evidence."""
    sets = written(grammar, answer, column)
    ignored = {EPSILON} if column == FOLLOW else set()
    given = {
        (row, column): members - ignored
        for row, members in sets.items()
        if not any(map(grammar.is_nonterminal, members))
    }

    def run(basis: Sets | None, procedure: Procedure) -> Cells:
        if column == FIRST:
            result = mistaken.first_by(grammar, procedure)
        else:
            result = mistaken.follow_by(grammar, procedure, basis)
        return {place: result[place[0]] for place in given}

    bases: list[Sets | None] = [None]
    flaws = mistaken.FIRST_FLAWS if column == FIRST else mistaken.SET_FLAWS
    if column == FOLLOW and first is not None:
        true = first_sets(grammar)
        bases, flaws = [first] if first == true else [first, true], mistaken.FOLLOW_FLAWS
    fits = [mistaken.fit(grammar, given, partial(run, basis), flaws) for basis in bases]
    return min(fits, key=lambda fit: fit.distance).diagnoses


def _diagnose(
    grammar: Grammar, faulty: list[_Cell], answer: SetsAnswer, first: Sets | None
) -> list[Diagnosis[Place]]:
    own = [cell for cell in faulty if cell.verdict != "carried"]
    # These two show on their face, whatever procedure led to them.
    found = [
        named(
            "nonterminal-in-set",
            [cell.place for cell in own if any(map(grammar.is_nonterminal, cell.given))],
        ),
        named(
            "epsilon-in-follow",
            [cell.place for cell in own if cell.column == FOLLOW and EPSILON in cell.given],
        ),
    ]
    if any(cell.column != FOLLOW for cell in own):
        for diagnosis in _fit(grammar, answer, FIRST, first):
            beside = [(row, NULLABLE) for row, _ in diagnosis.places]
            found.append(named(diagnosis.mistake, diagnosis.places + beside))
    if any(cell.column == FOLLOW for cell in own):
        found += _fit(grammar, answer, FOLLOW, first)
    return within(found, (cell.place for cell in own))


def _why(grammar: Grammar, cell: _Cell, member: str) -> str:
    belongs = member in cell.expected
    if cell.column == FOLLOW:
        argue = reasons.why_in_follow if belongs else reasons.why_not_in_follow
        return argue(grammar, cell.row, member)
    if member == EPSILON and asks_nullable(grammar, [cell.column]):
        return "In this exercise FIRST never holds ε: nullable is a column of its own."
    argue_first = reasons.why_in_first if belongs else reasons.why_not_in_first
    return argue_first(grammar, [cell.row], member)


def _hint(grammar: Grammar, cell: _Cell, mistake: str | None) -> str:
    if cell.verdict == "carried":
        return _CARRIED
    if mistake:
        return MISTAKES[mistake].rule
    if cell.column != FIRST:
        return _RULES[cell.column]
    if grammar.conventions.nullable_column:
        return f"{_RULES[FIRST]} In this exercise it never holds the empty string."
    return f"{_RULES[FIRST]} It holds the empty string if the nonterminal derives it."


def _finding(grammar: Grammar, cell: _Cell, answer: SetsAnswer, mistake: str | None) -> Finding:
    faults = in_order(grammar, cell.faults)
    sentences = [_why(grammar, cell, member) for member in faults[:_MOST_ARGUED]]
    if rest := faults[_MOST_ARGUED:]:
        sentences.append(f"Check {listed(rest)} in the same way.")
    if cell.verdict == "carried":
        sentences.insert(0, _CARRIED)
    elif cell.carried:
        carried = listed(in_order(grammar, cell.carried))
        sentences.append(f"As for {carried}, the fault is carried from your FIRST sets.")
    given, expected = in_order(grammar, cell.given), in_order(grammar, cell.expected)
    verdict = cell.verdict
    if cell.column == NULLABLE:
        stated = bool(given) or cell.row in answer.nullable
        given, expected = [yes_or_no(bool(given))] if stated else [], [yes_or_no(bool(expected))]
        verdict = "wrong" if stated else "missing"
    why, hint = " ".join(sentences), _hint(grammar, cell, mistake)
    return Finding(*cell.place, verdict, tuple(given), tuple(expected), why, hint, mistake)


def _sheet(grammar: Grammar, columns: Sequence[str], answer: SetsAnswer) -> Sheet:
    rows: dict[str, dict[str, str]] = {row: {} for row in grammar.nonterminals}
    with_nullable = asks_nullable(grammar, columns)
    for row, cells in rows.items():
        for column in columns:
            if row in answer.sets.get(column, {}):
                cells[column] = braced(grammar, answer.sets[column][row])
        if with_nullable and row in answer.nullable:
            cells[NULLABLE] = yes_or_no(answer.nullable[row])
    return Sheet("Nonterminal", (*columns, NULLABLE) if with_nullable else tuple(columns), rows)


def mark_sets(
    grammar: Grammar, columns: Sequence[str], answer: SetsAnswer, earlier: Earlier, share: float
) -> Report:
    """`share` is what a carried member earns."""
    cells = list(_cells(grammar, columns, answer))
    first: Sets | None = None
    carries = False
    if FIRST in columns:
        first = own_first(grammar, answer)
        carries = _score([cell for cell in cells if cell.column != FOLLOW], 0) >= 0.5
    elif part := carrying(earlier, "first"):
        first, carries = own_first(grammar, part.answer), True
    if first is not None and carries and FOLLOW in columns and first != first_sets(grammar):
        cells = list(_with_carried(grammar, cells, answer, first))

    faulty = [cell for cell in cells if cell.faults]
    diagnoses = _diagnose(grammar, faulty, answer, first)
    names = first_named(diagnoses)
    findings = {c.place: _finding(grammar, c, answer, names.get(c.place)) for c in faulty}
    sheet = _sheet(grammar, columns, answer)
    return Report(
        _score(cells, share) if any(sheet.rows.values()) else 0.0,
        tuple(findings.values()),
        tuple(summarise(diagnoses, findings)),
        (sheet,),
    )
