"""Marks an LL(1) table cell by cell, with or without `synch` entries."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from grader.engine.grammar import Grammar, analysis
from grader.engine.ll1 import ll1_table
from grader.engine.sets import in_order
from grader.marking.diagnosis import first_named, summarise
from grader.marking.earlier import Earlier
from grader.marking.ll1.explain import (
    describe_ll1_conflict,
    shown,
    why_not_predicted,
    why_predicted,
)
from grader.marking.ll1.mishandled import Search, shortest_mishandled
from grader.marking.ll1.mistaken import Predictions, diagnose, shows_both_sets, table_by
from grader.marking.ll1.own_sets import own_sets
from grader.marking.mistakes import MISTAKES
from grader.marking.report import Finding, Report, Sheet, Summary, Verdict
from grader.marking.sets.mistaken import Place
from grader.notation.answers import LL1TableAnswer, Prediction

_SYNCH = "synch"
_RULE = (
    "A rule goes in the row of its left side, under each terminal that can begin its right side, "
    "and under FOLLOW of its left side if the right side can be empty."
)
_CARRIED = "This follows correctly from your own FIRST and FOLLOW sets, so the fault lies there."


class Synch(NamedTuple):
    """What a table with panic-mode entries adds to the plain one."""

    cells: Collection[Place]
    why: Callable[[str, str], str]  # Why this row and column should, or should not, say synch.
    hint: str
    carried: Collection[Place] | None = None  # The cells that the student's own sets give.


class _Table(NamedTuple):
    predictions: Predictions
    synch: Collection[Place]

    def held(self, place: Place) -> frozenset[Prediction]:
        return self.predictions.get(place, frozenset())

    def cell(self, place: Place) -> tuple[frozenset[Prediction], bool]:
        return self.held(place), place in self.synch


@analysis
def right_table(grammar: Grammar) -> LL1TableAnswer:
    return LL1TableAnswer(
        {
            row: {
                column: tuple(dict.fromkeys(Prediction(r.left, r.right) for r in cells[column]))
                for column in in_order(grammar, cells)
            }
            for row, cells in ll1_table(grammar).items()
        }
    )


def _filled(answer: LL1TableAnswer) -> Predictions:
    return {
        (row, column): frozenset(cell)
        for row, cells in answer.rows.items()
        for column, cell in cells.items()
        if cell
    }


def _texts(answer: LL1TableAnswer, synch: Collection[Place], place: Place) -> tuple[str, ...]:
    cell = answer.rows.get(place[0], {}).get(place[1], ())
    return (*dict.fromkeys(map(shown, cell)), *([_SYNCH] if place in synch else []))


def _places(grammar: Grammar, *tables: _Table) -> list[Place]:
    """The cells that any of the tables fills, in reading order."""
    columns: dict[str, set[str]] = {}
    for table in tables:
        for row, column in (*table.predictions, *table.synch):
            columns.setdefault(row, set()).add(column)
    return [(r, c) for r in in_order(grammar, columns) for c in in_order(grammar, columns[r])]


def _sheet(grammar: Grammar, answer: LL1TableAnswer, given: _Table) -> Sheet:
    rows: dict[str, dict[str, str]] = {row: {} for row in grammar.nonterminals}
    for row, column in _places(grammar, given):
        rows.setdefault(row, {})[column] = "\n".join(_texts(answer, given.synch, (row, column)))
    columns = {*grammar.lookaheads, *(column for cells in rows.values() for column in cells)}
    return Sheet("Nonterminal", tuple(in_order(grammar, columns)), rows)


def _argue(grammar: Grammar, place: Place, held: frozenset[Prediction]) -> Iterator[str]:
    row, column = place
    rules = ll1_table(grammar).get(row, {}).get(column, ())
    expected = {Prediction(rule.left, rule.right): rule for rule in rules}
    for entry, rule in expected.items():
        if entry not in held:
            yield why_predicted(grammar, rule, column)
    for entry in sorted(held - expected.keys()):
        yield why_not_predicted(grammar, row, column, entry)
    if len(expected) > 1:
        yield "This cell is a conflict, and holds every rule that belongs in it."
        yield describe_ll1_conflict(grammar, column, rules)


def _verdict(given: tuple[str, ...], expected: tuple[str, ...]) -> Verdict:
    if set(given) < set(expected):
        return "missing"
    return "extra" if set(given) > set(expected) else "wrong"


def _remarks(search: Search) -> Iterator[Summary]:
    if search.found:
        shortest = min(search.found.values(), key=lambda found: len(found.tokens))
        cells = tuple(place for place, found in search.found.items() if found == shortest)
        yield Summary(str(shortest), "", cells=cells)
    elif search.gave_up_after is not None:
        yield Summary(
            "The search for an input that your table mishandles reached its step limit. "
            f"It had found none of up to {search.gave_up_after} tokens.",
            "",
        )


def _without_augmented_row(grammar: Grammar, answer: LL1TableAnswer) -> LL1TableAnswer:
    return LL1TableAnswer(
        {row: cells for row, cells in answer.rows.items() if row != grammar.augmented_start},
        frozenset(place for place in answer.synch if place[0] != grammar.augmented_start),
    )


def _unmarked(grammar: Grammar, answer: LL1TableAnswer, synch: Synch | None) -> Iterator[str]:
    if answer.rows.get(grammar.augmented_start):
        yield f"The row of {grammar.augmented_start}, the augmented start symbol, is not marked."
    if answer.synch and synch is None:
        yield "No synch entries are asked for here, so they were read as empty cells."


def mark_ll1_table(
    grammar: Grammar,
    answer: LL1TableAnswer,
    earlier: Earlier,
    share: float,
    synch: Synch | None = None,
) -> Report:
    """`share` is what a carried cell earns. Without `synch`, such an entry is an empty cell."""
    warnings = tuple(_unmarked(grammar, answer, synch))
    answer = _without_augmented_row(grammar, answer)
    given = _Table(_filled(answer), answer.synch if synch else ())
    right = _Table(_filled(right_table(grammar)), synch.cells if synch else ())
    places = _places(grammar, given, right)
    faulty = [place for place in places if given.cell(place) != right.cell(place)]

    sets = own_sets(grammar, earlier) if faulty and given.predictions else None
    carried: set[Place] = set()
    if sets:
        own_synch = right.synch if synch is None or synch.carried is None else synch.carried
        own = _Table(table_by(grammar, sets), own_synch)
        carried = {place for place in faulty if given.cell(place) == own.cell(place)}
    mispredicted = [place for place in faulty if given.held(place) != right.held(place)]
    blamed = [place for place in mispredicted if place not in carried]
    diagnoses = diagnose(
        grammar, given.predictions, right.predictions, blamed, sets, shows_both_sets(earlier)
    )
    names = first_named(diagnoses)
    search = Search({}, None)
    if mispredicted and given.predictions:
        search = shortest_mishandled(grammar, given.predictions, right.predictions)

    def finding(place: Place) -> Finding:
        wrote = _texts(answer, given.synch, place)
        expected = _texts(right_table(grammar), right.synch, place)
        whys: list[str] = []
        hints = []
        mistake = names.get(place)
        if given.held(place) != right.held(place):
            whys += _argue(grammar, place, given.held(place))
            hints.append(MISTAKES[mistake].rule if mistake else _RULE)
        if synch and (place in given.synch) != (place in right.synch):
            whys.append(synch.why(*place))
        if synch and not mistake:
            # Both rules, since naming one would tell what sort of entry the cell should hold.
            hints = [_RULE, synch.hint]
        if place in search.found:
            whys.append(str(search.found[place]))
        verdict = _verdict(wrote, expected)
        if place in carried:
            verdict, whys, hints = "carried", [_CARRIED, *whys], [_CARRIED]
        return Finding(*place, verdict, wrote, expected, " ".join(whys), " ".join(hints), mistake)

    findings = {place: finding(place) for place in faulty}
    earned = len(places) - len(faulty) + share * len(carried)
    return Report(
        earned / len(places) if places else float(bool(answer.rows)),
        tuple(findings.values()),
        (*summarise(diagnoses, findings), *_remarks(search)),
        (_sheet(grammar, answer, given),),
        warnings=warnings,
    )
