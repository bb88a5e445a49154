"""The kind ll1-recovery."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import Any

from grader.engine.grammar import EPSILON, spell
from grader.engine.language import Sentence
from grader.engine.parsers.base import Run, run
from grader.engine.parsers.ll import (
    FirstChoice,
    RecoveringParser,
    require_no_left_recursion,
    synch_cells,
)
from grader.kinds.base import Playback, Problem, Reference
from grader.kinds.forms import Form
from grader.kinds.inputs import INPUT_LENGTH, tokens_of, varied_input
from grader.kinds.ll1_table import LL1TableKind
from grader.kinds.options import INPUT, Option
from grader.kinds.traces import ParserKind
from grader.marking.earlier import Earlier
from grader.marking.recovery import joined_reports, mark_synch_table, own_recovery, synch_steps
from grader.marking.report import Report
from grader.marking.traces.ll import RecoveryReferee, shown_table, table_with
from grader.notation.answers import Source
from grader.notation.document import Document, Table
from grader.notation.ll1_table import write_ll1_table
from grader.notation.recovery import TABLE, TRACE, RecoveryAnswer, read_recovery
from grader.notation.traces.writing import trace_data, trace_table

_PLAIN = LL1TableKind()
_TABLE_ONLY = Option("table_only", False, "Ask for the table alone, and for no trace")
_MOST_ERRORS = 3  # In an input that is chosen.


def _has_trace(problem: Problem) -> bool:
    return bool(problem.options["input"].strip()) and not problem.options["table_only"]


class RecoveryKind(ParserKind[RecoveryAnswer]):
    name = "ll1-recovery"
    title = "LL(1) error recovery"
    family = "recovery"
    options = (INPUT, INPUT_LENGTH, _TABLE_ONLY)
    builds_on = _PLAIN.builds_on
    example = "Stack b C $, input b d $, and A -> b C, match b, skip d, pop C or accept"

    def referee(self, problem: Problem, tokens: Sentence) -> RecoveryReferee:
        return RecoveryReferee(RecoveringParser(problem.grammar))

    def table(self, problem: Problem) -> Table:
        return shown_table(problem.grammar, synch_cells(problem.grammar))

    def parse(self, problem: Problem, tokens: Sentence) -> Run:
        parser = RecoveringParser(problem.grammar)
        return run(FirstChoice(parser), parser.start(tokens))

    def check(self, problem: Problem) -> None:
        if _has_trace(problem):
            require_no_left_recursion(problem.grammar)
            self.steps(problem)

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        if problem.options["table_only"]:
            return {}
        require_no_left_recursion(problem.grammar)

        def parse(tokens: Sentence) -> Run | None:
            steps = self.parse(problem, tokens)
            errors = sum(move.kind in ("skip", "pop") for _, move in steps)
            return steps if 0 < errors <= _MOST_ERRORS else None

        return varied_input(problem, random, parse, faulty=True)

    def form(self, problem: Problem) -> Form:
        task = "Build the LL(1) table, and write synch in each empty cell under FOLLOW of its row."
        (grid,) = _PLAIN.form(problem).sections
        grid = replace(grid, name=TABLE, example="A rule, its right side or its number, or synch")
        if not _has_trace(problem):
            return Form(task, (grid,), ("→", EPSILON))
        task += (
            f" Then give the moves of the parser on the input {spell(tokens_of(problem))}, "
            "recovering from each error in panic mode."
        )
        sections = (replace(grid, title="The table"), self.section(TRACE, "The moves"))
        return Form(task, sections, ("→", EPSILON))

    def solve(self, problem: Problem) -> Reference:
        grammar = problem.grammar
        data, document = write_ll1_table(table_with(grammar, synch_cells(grammar)), grammar)
        if not _has_trace(problem):
            return Reference(data, document)
        steps = self.steps(problem)
        trace = trace_table(steps, self.family)
        return Reference(data | trace_data(steps, self.family), (*document, trace))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        table = (*_PLAIN.work(problem, states), *synch_steps(problem.grammar))
        if not _has_trace(problem):
            return table
        return (*table, *self.worked_moves(problem, self.referee(problem, tokens_of(problem))))

    def size(self, problem: Problem) -> int:
        moves = len(self.steps(problem)) if _has_trace(problem) else 0
        return _PLAIN.size(problem) + len(synch_cells(problem.grammar)) + moves

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> RecoveryAnswer:
        tokens = tokens_of(problem) if _has_trace(problem) else None
        return read_recovery(source, problem.grammar, warnings, tokens)

    def mark(self, problem: Problem, answer: RecoveryAnswer, earlier: Earlier) -> Report:
        grammar, share = problem.grammar, problem.carried_share
        table = mark_synch_table(grammar, answer.table, earlier, share)
        if not _has_trace(problem):
            return table
        referee = self.referee(problem, tokens_of(problem))
        own = own_recovery(grammar, answer.table, table, share)
        trace = self.mark_trace(problem, answer.trace, referee, own)
        return joined_reports(table, trace, len(self.steps(problem)) / self.size(problem))

    def playback(self, problem: Problem) -> Playback | None:
        return super().playback(problem) if _has_trace(problem) else None


KINDS = (RecoveryKind(),)
