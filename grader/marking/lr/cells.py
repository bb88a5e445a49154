"""Compares two matched tables cell by cell.

A missing, repeated or merged state costs its own cells once. The moves that lead to it are not
blamed, nor are the cells of its twin that the same cause explains.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from grader.engine.tables import Action, Cell
from grader.marking.lr.graph import MOVES, Graph
from grader.marking.lr.matching import match
from grader.marking.lr.pairing import Pairs, exact_pairs
from grader.marking.states import Cause, Matching

Place = tuple[int, str]


class Fault(NamedTuple):
    cause: Cause
    row: int | None  # None for a state that the student never named.
    state: int | None  # None for a stray row.
    column: str
    given: Cell  # A move's target is the reference's state, or -1 if its row stands for none.
    expected: Cell
    cost: int = 1  # More where one cell fails several merged states.

    @property
    def place(self) -> Place:
        """The cell, with a state that has no row below zero."""
        return (~(self.state or 0) if self.row is None else self.row), self.column


@dataclass
class Comparison:
    matching: Matching
    right: int = 0
    faults: dict[Place, Fault] = field(default_factory=dict)

    @property
    def cost(self) -> int:
        return sum(fault.cost for fault in self.faults.values())

    def add(self, fault: Fault) -> None:
        earlier = self.faults.get(fault.place)
        self.faults[fault.place] = earlier._replace(cost=earlier.cost + 1) if earlier else fault


def compare(given: Graph, wanted: Graph, suggested: Pairs | None = None) -> Comparison:
    if (pairs := exact_pairs(given, wanted)) is not None:
        return Comparison(Matching(pairs), right=sum(map(len, wanted.rows)))
    return compare_matched(given, wanted, match(given, wanted, suggested))


def compare_matched(given: Graph, wanted: Graph, matching: Matching) -> Comparison:
    judge = _Judge(given, wanted, matching)
    for row, cells in enumerate(given.rows):
        if row in matching.pairs:
            judge.paired_row(row, matching.pairs[row])
            continue
        state = matching.repeats.get(row)
        for column in cells:
            cause: Cause = "stray" if state is None else "repeat"
            judge.result.add(Fault(cause, row, state, column, judge.meant(row, column, ()), ()))
    for state, cells in enumerate(wanted.rows):
        if state not in judge.row_of and state not in matching.merged:
            for column, cell in cells.items():
                judge.result.add(Fault("missing", None, state, column, (), cell))
    return judge.result


class _Judge:
    def __init__(self, given: Graph, wanted: Graph, matching: Matching) -> None:
        self.given, self.wanted = given, wanted
        self.result = Comparison(matching)
        self.state_of = matching.pairs | matching.repeats
        self.row_of = {state: row for row, state in matching.pairs.items()}
        self.twin_rows: dict[int, list[int]] = {}
        for row, state in matching.repeats.items():
            self.twin_rows.setdefault(state, []).append(row)
        self.twin_states: dict[int, list[int]] = {}
        for state, row in matching.merged.items():
            self.twin_states.setdefault(row, []).append(state)

    def meant(self, row: int, column: str, expected: Cell) -> Cell:
        """The cell in the reference's numbering. Any move will do for one to a lost state."""
        cell = self.given.rows[row].get(column, ())
        if not cell or cell[0].kind not in MOVES:
            return cell
        if expected and expected[0].kind in MOVES and expected[0].target not in self.row_of:
            return (expected[0], *cell[1:])
        return (Action(cell[0].kind, self.state_of.get(cell[0].target, -1)), *cell[1:])

    def _is_excused(self, state: int, column: str, cell: Cell, expected: Cell) -> bool:
        """Whether a missing or repeated state already pays for this cell's difference."""
        target = self.wanted.moves[state].get(column)
        if target is not None and target not in self.row_of and cell == expected[1:]:
            return True
        copies = [self.meant(twin, column, expected) for twin in self.twin_rows.get(state, ())]
        return bool(copies) and set(cell) <= set(expected) <= set(cell).union(*copies)

    def _holds_union(self, row: int, column: str, cell: Cell, expected: Cell) -> bool:
        """Whether the cell holds its state's actions, and besides only those of merged states."""
        allowed = set(expected)
        for twin in self.twin_states.get(row, ()):
            theirs = self.wanted.rows[twin].get(column, ())
            allowed.update(theirs)
            if theirs and self.meant(row, column, theirs)[:1] == theirs[:1]:
                allowed.update(cell[:1])
        return set(expected) <= set(cell) <= allowed

    def paired_row(self, row: int, state: int) -> None:
        cells, own = self.given.rows[row], self.wanted.rows[state]
        for twin in self.twin_states.get(row, ()):
            self._merged_state(row, state, twin)
        for column in cells | own:
            expected = own.get(column, ())
            cell = self.meant(row, column, expected)
            if cell == expected or self._holds_union(row, column, cell, expected):
                self.result.right += bool(expected)
            elif not self._is_excused(state, column, cell, expected):
                cause: Cause = "cell" if row < self.given.written else "missing"
                self.result.add(Fault(cause, row, state, column, cell, expected))

    def _merged_state(self, row: int, state: int, twin: int) -> None:
        shared, own = self.wanted.rows[state], self.wanted.rows[twin]
        cells = {column: self.meant(row, column, expected) for column, expected in own.items()}
        served = {column for column in own if cells[column] == own[column] == shared.get(column)}
        # Merging is never free, even where one row happens to hold all of the other.
        if len(served) == len(own):
            served.clear()
        self.result.right += len(served)
        for column, expected in own.items():
            if column not in served:
                self.result.add(Fault("merged", row, twin, column, cells[column], expected))
