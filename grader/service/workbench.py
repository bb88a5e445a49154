"""Everything about one grammar, for staff: its classes, sets, automata, tables and conflicts."""

from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from grader.engine.automata import METHOD_TITLES, METHODS, Method, automaton
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.engine.symbols import defects
from grader.engine.tables import lr_table
from grader.kinds.part import Part, varied_options
from grader.marking.classes.conflicts import why_settled
from grader.marking.classes.evidence import is_in, why_class
from grader.marking.names import describe_conflict
from grader.notation.answers import Source
from grader.notation.grammars import GrammarForm, read_grammar
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.teaching import require_teacher

MAX_CONFLICTS_DESCRIBED = 50


class Standing(NamedTuple):
    """How a grammar fares under one method. `member` is None where a limit was reached."""

    title: str
    member: bool | None
    states: int | None
    why: str


@dataclass(frozen=True)
class Bench:
    grammar: Grammar
    form: GrammarForm
    warnings: tuple[str, ...]

    def _standing(self, method: str) -> Standing:
        title = METHOD_TITLES[method]
        try:
            states = len(automaton(self.grammar, method)) if method in METHODS else None
            member, why = is_in(self.grammar, method), why_class(self.grammar, method)
        except LimitError as error:
            return Standing(title, None, None, str(error))
        return Standing(title, member, states, why)

    def standings(self) -> list[Standing]:
        return [self._standing(method) for method in ("ll1", *METHODS)]

    def part(self, kind: str, options: Mapping[str, Any]) -> Part:
        """An exercise on the grammar. If it needs an input and has none, one is chosen."""
        return Part(self.grammar, kind, varied_options(self.grammar, kind, options, Random(0)))

    def conflicts(self, method: Method) -> list[str]:
        table = lr_table(self.grammar, method)
        lines = [
            f"State {conflict.state}, {conflict.kind}. "
            + describe_conflict(table.automaton, *conflict[:3])
            + (f" {why_settled(conflict)}" if self.grammar.precedence else "")
            for conflict in table.conflicts[:MAX_CONFLICTS_DESCRIBED]
        ]
        more = len(table.conflicts) - len(lines)
        return [*lines, f"There are {more:,} more."] if more else lines


def examine(
    service: Service, actor: Actor, source: Source, conventions: Mapping[str, Any]
) -> Bench:
    require_teacher(service, actor)
    reading = read_grammar(source)
    grammar = Part(reading.grammar, "first", conventions).problem.grammar
    return Bench(grammar, reading.form, (*reading.warnings, *defects(grammar)))
