"""What every kind of exercise provides. The API, the pages and the command line know no more."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.trees import Tree
from grader.kinds.forms import Form
from grader.kinds.options import Option
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.document import Document, Table

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Problem:
    """A grammar under its conventions, with a checked value for each of the kind's options."""

    grammar: Grammar
    options: Mapping[str, Any]

    @property
    def carried_share(self) -> float:
        return float(self.options["follow_through"])


class Reference(NamedTuple):
    """A right answer twice: as JSON and as a document. The kind reads both back for full marks."""

    data: dict[str, Any]
    document: Document


class Frame(NamedTuple):
    """One move of a parser, for stepping through a solution."""

    stack: str
    input: str
    action: str
    cell: tuple[str, str] | None  # The row and column of the table that decided the move.
    forest: tuple[Tree, ...]  # The trees built so far.


class Playback(NamedTuple):
    table: Table | None
    frames: tuple[Frame, ...]


class Kind(ABC, Generic[Answer]):
    name: str
    title: str
    options: tuple[Option, ...] = ()  # Besides those that every kind takes.
    builds_on: tuple[str, ...] = ()  # The kinds whose answers can carry into this one.

    def check(self, problem: Problem) -> None:
        """Raises `InputError` if the grammar or the options do not suit this kind."""

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        """Chooses the options that depend on the grammar, such as an input string, where unset.

        The problem has not been checked yet. Raises `InputError` if nothing suits the grammar.
        """
        return {}

    @abstractmethod
    def form(self, problem: Problem) -> Form: ...

    @abstractmethod
    def solve(self, problem: Problem) -> Reference: ...

    @abstractmethod
    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        """The steps to the solution, in the student's state names where `states` has them."""

    @abstractmethod
    def size(self, problem: Problem) -> int:
        """The filled cells of the solution: how much work it is, for making variants fair."""

    @abstractmethod
    def read(self, problem: Problem, source: Source, warnings: list[str]) -> Answer:
        """Raises `InputError` if unreadable, and adds to `warnings` what it had to assume.

        A blank is readable. No message reveals anything of the solution.
        """

    @abstractmethod
    def mark(self, problem: Problem, answer: Answer, earlier: Earlier) -> Report: ...

    def automaton_method(self, problem: Problem) -> Method | None:
        """The automaton to draw beside the solution."""
        return None

    def playback(self, problem: Problem) -> Playback | None:
        return None
