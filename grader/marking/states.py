"""Faults of whole states, which tables and item sets share: missing, repeated, merged or stray."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from grader.engine.automata import Method, automaton
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.marking.names import StateNames, describe_state
from grader.marking.report import Finding, Summary

Cause = Literal["cell", "missing", "repeat", "merged", "stray"]

_SPARE_STATES = 1_000
_TIMES_TOO_MANY = 10

STATE_RULES = {
    "missing": "A state is missing. Every move from every state must lead to a state of yours.",
    "repeat": "Each state is written once. When a move leads to one that you have, reuse it.",
    "merged": "This stands for more than one state. Different sets of items are different states.",
    "stray": "Every state is reached from the start state by moving a dot and taking the closure.",
}


def check_state_count(grammar: Grammar, method: Method, count: int) -> None:
    """Refuses an answer that no mistake could make so long, as each of its cells is a finding."""
    if count > _SPARE_STATES + _TIMES_TOO_MANY * len(automaton(grammar, method)):
        raise LimitError(
            f"The answer has {count:,} states, which is past the limit for this grammar. Check "
            "that it is the right file."
        )


@dataclass(frozen=True)
class Matching:
    """Which of the reference's states each of the student's rows stands for.

    A row that is not here is a stray, and a state that is not here is missing.
    """

    pairs: dict[int, int]
    repeats: dict[int, int] = field(default_factory=dict)  # Further rows for a paired state.
    merged: dict[int, int] = field(default_factory=dict)  # A state, and the row that absorbed it.


class Located(Protocol):
    @property
    def cause(self) -> Cause: ...

    @property
    def row(self) -> int | None:
        """None for a state that the student never named."""

    @property
    def state(self) -> int | None:
        """None for a stray row."""


class StateFaults:
    """Names the states of one answer, and says why whole ones are at fault."""

    def __init__(
        self, grammar: Grammar, method: Method, rows: Sequence[str], matching: Matching
    ) -> None:
        self.machine, self.rows, self.matching = automaton(grammar, method), rows, matching
        self.state_of = matching.pairs | matching.repeats
        self.numbers = {rows[row]: state for row, state in self.state_of.items()}
        self.names = StateNames(self.numbers, taken=rows)
        for state, row in matching.merged.items():
            self.names.split_off(state, rows[row])
        self._reasons: dict[tuple[Cause, int | None, int | None], str] = {}

    def row_name(self, fault: Located) -> str:
        return self.names[fault.state or 0] if fault.row is None else self.rows[fault.row]

    def why(self, fault: Located) -> str:
        key = (fault.cause, fault.row, fault.state)
        if key not in self._reasons:
            self._reasons[key] = self._argue(fault)
        return self._reasons[key]

    def _argue(self, fault: Located) -> str:
        machine, name, state = self.machine, self.row_name(fault), fault.state
        if state is None:
            return f"Your state {name} is an extra one: no move of a dot leads to such a state."
        described = describe_state(machine, state)
        if fault.cause == "missing" or fault.row is None:
            return f"State {name} is missing: {described}."
        if fault.cause == "repeat":
            return f"Your state {name} duplicates your state {self.names[state]}: {described}."
        other = self.matching.pairs[fault.row]
        apart = "lookaheads" if machine.core(state) == machine.core(other) else "items"
        return (
            f"In your state {name}, two states are merged that differ in their {apart}. One is "
            f"{describe_state(machine, other)}. The other, called {self.names[state]} here, is "
            f"{described}."
        )

    def summaries(self, marked: Iterable[tuple[Located, Finding]]) -> Iterator[Summary]:
        """One for each state at fault that no named mistake covers."""
        if not self.matching.pairs:
            nothing = "Nothing in the answer matches a state of the automaton."
            yield Summary(nothing, nothing)
            return
        cells: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for fault, finding in marked:
            if fault.cause != "cell" and finding.mistake is None:
                key = (self.why(fault), STATE_RULES[fault.cause])
                cells.setdefault(key, []).append((finding.row, finding.column))
        for (why, hint), places in cells.items():
            yield Summary(why, hint, cells=tuple(places))
