"""The kind shift-reduce."""

from dataclasses import replace

from grader.engine.language import Sentence
from grader.engine.parsers.base import Run
from grader.engine.parsers.shift_reduce import ShiftReduceParser
from grader.kinds.base import Problem
from grader.kinds.inputs import tokens_of
from grader.kinds.traces import TraceKind
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.traces.shift_reduce import ShiftReduceReferee
from grader.notation.traces.lines import Trace

_GAVE_UP = (
    "The search for a parse after one of your moves gave up at its step limit, "
    "so that move was taken to be right."
)


class ShiftReduceKind(TraceKind):
    name = "shift-reduce"
    title = "Shift-reduce parse"
    family = "shift-reduce"
    example = "Stack $ A b, input c d $, and shift, reduce A -> b C, accept or error"

    def task(self, problem: Problem, text: str) -> str:
        choice = "Follow the declared precedence." if problem.grammar.precedence else ""
        return (
            f"Give a shift-reduce parse of the input {text}, until it is accepted or cannot go "
            f"on. {choice or 'If there are several parses, any one will do.'}"
        )

    def referee(self, problem: Problem, tokens: Sentence) -> ShiftReduceReferee:
        return ShiftReduceReferee(ShiftReduceParser(problem.grammar, tokens))

    def parse(self, problem: Problem, tokens: Sentence) -> Run:
        return ShiftReduceParser(problem.grammar, tokens).solution

    def mark(self, problem: Problem, answer: Trace, earlier: Earlier) -> Report:
        referee = self.referee(problem, tokens_of(problem))
        report = self.mark_trace(problem, answer, referee, None)
        return replace(report, warnings=(_GAVE_UP,)) if referee.parser.gave_up else report


KINDS = (ShiftReduceKind(),)
