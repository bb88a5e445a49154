"""What all the parsers share: configurations, moves, and the search for a run."""

from __future__ import annotations

import heapq
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from grader.engine.errors import LimitError
from grader.engine.grammar import END, Grammar, Production

MAX_INPUT = 100  # Tokens.
MAX_STEPS = 1_000  # Moves in one trace.
MAX_SEARCH = 20_000  # Configurations tried where a parser has a choice.

MoveKind = Literal["shift", "reduce", "expand", "call", "match", "skip", "pop", "accept", "error"]


class Configuration(NamedTuple):
    """The stack, with its top last, and the unread input. Neither holds its end marker."""

    symbols: tuple[str, ...]
    input: tuple[str, ...]
    states: tuple[str, ...] = ()  # Of an LR parser: one more than the symbols.

    @property
    def lookahead(self) -> str:
        return self.input[0] if self.input else END

    @property
    def top(self) -> str:
        return self.symbols[-1] if self.symbols else END


class Move(NamedTuple):
    """A parser fills in all that applies. A student may leave any of it unsaid."""

    kind: MoveKind
    production: Production | None = None
    symbol: str | None = None  # What is shifted, reduced to, called, matched, skipped or popped.
    state: str | None = None  # The state that an LR parser pushes.
    exposed: str | None = None  # The state that a reduction uncovers.
    relation: str | None = None  # What an operator-precedence parser found in its table.

    @property
    def is_final(self) -> bool:
        return self.kind in ("accept", "error")


ACCEPT = Move("accept")
ERROR = Move("error")


class Step(NamedTuple):
    configuration: Configuration
    move: Move


Run = tuple[Step, ...]


class Parser(ABC):
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    def start(self, tokens: Sequence[str]) -> Configuration:
        return Configuration((), tuple(tokens))

    @abstractmethod
    def moves(self, at: Configuration) -> tuple[Move, ...]:
        """At least one move. There are several where the table has a conflict."""

    @abstractmethod
    def after(self, at: Configuration, move: Move) -> Configuration | None:
        """Where any move leads, right or wrong. None if it is final or cannot be made."""

    def cell(self, at: Configuration) -> tuple[str, str] | None:
        """The row and column of the table that decide the move."""
        return None

    def successors(self, at: Configuration) -> Iterator[tuple[Move, Configuration]]:
        for move in self.moves(at):
            if (following := self.after(at, move)) is not None:
                yield move, following


_Parents = dict[Configuration, Step | None]


def _unwind(parents: _Parents, last: Step) -> Run:
    steps = [last]
    while (step := parents[steps[-1].configuration]) is not None:
        steps.append(step)
    return tuple(reversed(steps))


def run(parser: Parser, start: Configuration, limit: int = MAX_SEARCH) -> Run:
    """The moves up to accept or error.

    Of several runs, a shortest one that accepts, or else the one that reads the most.
    """
    parents: _Parents = {start: None}
    # Each unread token takes a move, so adding them to the moves made never overestimates.
    waiting = [(0, 0, 0, start)]
    rejected: Step | None = None
    while waiting:
        _, _, made, at = heapq.heappop(waiting)
        if made >= MAX_STEPS or len(parents) > limit:
            raise LimitError(
                f"The search for a parse gave up at its limit of {limit:,} configurations and "
                f"{MAX_STEPS:,} moves. Use a shorter input, or a grammar with fewer conflicts."
            )
        for move in parser.moves(at):
            following = parser.after(at, move)
            if move.kind == "accept":
                return _unwind(parents, Step(at, move))
            if following is None:
                if rejected is None or len(at.input) < len(rejected.configuration.input):
                    rejected = Step(at, ERROR)
            elif following not in parents:
                parents[following] = Step(at, move)
                estimate = made + 1 + len(following.input)
                heapq.heappush(waiting, (estimate, len(parents), made + 1, following))
    if rejected is None:
        raise LimitError(
            "The parser does not stop on this input: it goes round a cycle of the grammar, so "
            "the trace gave up."
        )
    return _unwind(parents, rejected)


def accepts(steps: Run) -> bool:
    return steps[-1].move.kind == "accept"
