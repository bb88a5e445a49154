"""The kind lr-trace."""

from collections.abc import Mapping

from grader.engine.automata import METHOD_TITLES, METHODS, Method
from grader.engine.language import Sentence
from grader.engine.parsers.lr import TableParser
from grader.engine.tables import lr_table
from grader.kinds.base import Problem
from grader.kinds.inputs import tokens_of
from grader.kinds.options import METHOD
from grader.kinds.traces import ANY_OF_A_CELL, TraceKind
from grader.marking.earlier import Earlier
from grader.marking.lr.worked import named_table
from grader.marking.names import StateNames
from grader.marking.report import Report
from grader.marking.traces.lr import TableReferee
from grader.marking.traces.lr_trace import mark_lr_trace
from grader.notation.document import Document, Heading, Table
from grader.notation.traces.lines import Trace


def _method(problem: Problem) -> Method:
    method: Method = problem.options["method"]
    return method


def _referee(problem: Problem, states: Mapping[str, int]) -> TableReferee:
    parser = TableParser(problem.grammar, _method(problem))
    return TableReferee(parser, StateNames.or_numbers(states, len(parser.table.rows)), states)


def _table(problem: Problem, states: Mapping[str, int]) -> Table:
    return named_table(problem.grammar, _method(problem), _referee(problem, states).names)


class LRTraceKind(TraceKind):
    name = "lr-trace"
    title = "Moves of an LR parser"
    family = "lr"
    options = (*TraceKind.options, METHOD)
    builds_on = (*(f"{method}-table" for method in METHODS), "lr0-items", "lr1-items", "lalr-items")
    example = "Stack 0 A 2 b 5, input c d $, and shift 4, reduce A -> b C, r2, accept or error"

    def task(self, problem: Problem, text: str) -> str:
        task = (
            f"Give the moves of the {METHOD_TITLES[_method(problem)]} parser on the input {text}, "
            "until it accepts or reports an error. Name the states as in your table, if any."
        )
        conflicts = lr_table(problem.grammar, _method(problem)).conflicts
        if all(conflict.settled for conflict in conflicts):
            return task
        return f"{task} {ANY_OF_A_CELL}"

    def referee(self, problem: Problem, tokens: Sentence) -> TableReferee:
        return _referee(problem, {})

    def table(self, problem: Problem) -> Table:
        return _table(problem, {})

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        moves = self.worked_moves(problem, _referee(problem, states))
        return (Heading("The table"), _table(problem, states), *moves)

    def mark(self, problem: Problem, answer: Trace, earlier: Earlier) -> Report:
        return mark_lr_trace(
            problem.grammar,
            _method(problem),
            tokens_of(problem),
            answer,
            self.size(problem),
            earlier,
            problem.carried_share,
        )

    def automaton_method(self, problem: Problem) -> Method:
        return _method(problem)


KINDS = (LRTraceKind(),)
