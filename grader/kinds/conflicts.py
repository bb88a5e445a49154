"""The kind conflicts."""

from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

from grader.engine.automata import METHOD_TITLES, METHODS, Method
from grader.engine.classes import has_conflict
from grader.engine.errors import InputError
from grader.engine.grammar import EPSILON
from grader.engine.items import DOT
from grader.engine.tables import lr_table
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.options import Option
from grader.marking.classes.conflicts import clash, mark_conflicts, resolution, why_settled
from grader.marking.earlier import Earlier
from grader.marking.lr.worked import worked_item_sets
from grader.marking.names import StateNames, describe_conflict
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.conflicts import (
    NUMBER,
    RESOLUTION,
    RESOLUTIONS,
    ConflictsAnswer,
    columns_for,
    read_conflicts,
    write_conflicts,
)
from grader.notation.document import Block, Document, Heading, Paragraph

_AUTO = "auto"


def _method(problem: Problem) -> Method:
    method: Method = problem.options["method"]
    if problem.options["method"] != _AUTO:
        return method
    only_lr0 = has_conflict(problem.grammar, "lr0") and not has_conflict(problem.grammar, "slr")
    return "lr0" if only_lr0 else "slr"


def _steps(problem: Problem, states: Mapping[str, int]) -> Iterator[Block]:
    table = lr_table(problem.grammar, _method(problem))
    names = StateNames.or_numbers(states, len(table.rows))
    yield Heading("Cells with several actions")
    if not table.conflicts:
        yield Paragraph("No cell of the table holds two actions.")
    for conflict in table.conflicts:
        state, symbol, actions = conflict[:3]
        found = describe_conflict(table.automaton, state, symbol, actions)
        settled = f" {why_settled(conflict)}" if problem.grammar.precedence else ""
        yield Paragraph(f"State {names[state]} has a {conflict.kind} conflict. {found}{settled}")


class ConflictsKind(Kind[ConflictsAnswer]):
    name = "conflicts"
    title = "Conflicts"
    options = (
        Option(
            "method",
            _AUTO,
            "The table; auto is SLR(1), or LR(0) where only that has conflicts",
            (_AUTO, *METHODS),
        ),
    )
    builds_on = ("lr0-items", "lr1-items", "lalr-items", *(f"{m}-table" for m in METHODS))

    def check(self, problem: Problem) -> None:
        # Building the table is what finds out whether it is within the limits.
        lr_table(problem.grammar, _method(problem))

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        if problem.options["method"] != _AUTO:
            return {}
        if not has_conflict(problem.grammar, "lr0"):
            raise InputError(
                "No LR table of this grammar has a conflict. Choose another grammar, or name a "
                "method if the answer is meant to be none."
            )
        return {"method": _method(problem)}

    def form(self, problem: Problem) -> Form:
        settles = bool(problem.grammar.precedence)
        task = (
            f"List every conflict of the {METHOD_TITLES[_method(problem)]} table"
            f"{', and what the declared precedence makes of it' if settles else ''}. "
            "Name the states as you like. If there is no conflict, write none."
        )
        section = Section(
            "steps",
            (NUMBER, *columns_for(problem.grammar)),
            choices={RESOLUTION: RESOLUTIONS} if settles else {},
            example="A conflict is written s/r2, or shift/reduce with A -> y, or as its items",
        )
        return Form(task, (section,), ("→", DOT, EPSILON))

    def solve(self, problem: Problem) -> Reference:
        grammar, method = problem.grammar, _method(problem)
        rows = [
            (str(c.state), c.symbol, clash(grammar, method, c), resolution(c))
            for c in lr_table(grammar, method).conflicts
        ]
        return Reference(*write_conflicts(rows, grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        item_sets = worked_item_sets(problem.grammar, _method(problem), states)
        return (*item_sets, *_steps(problem, states))

    def size(self, problem: Problem) -> int:
        return max(len(lr_table(problem.grammar, _method(problem)).conflicts), 1)

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> ConflictsAnswer:
        answer = read_conflicts(source, problem.grammar, warnings)
        if not problem.grammar.precedence and any(e.resolution for e in answer.entries):
            warnings.append("The grammar declares no precedence, so resolutions are not marked.")
        return answer

    def mark(self, problem: Problem, answer: ConflictsAnswer, earlier: Earlier) -> Report:
        method, share = _method(problem), problem.carried_share
        return mark_conflicts(problem.grammar, method, answer, earlier, share)

    def automaton_method(self, problem: Problem) -> Method:
        return _method(problem)


KINDS = (ConflictsKind(),)
