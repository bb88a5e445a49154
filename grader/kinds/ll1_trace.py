"""The kind ll1-trace."""

from grader.engine.language import Sentence
from grader.engine.ll1 import ll1_conflicts
from grader.engine.parsers.ll import PredictiveParser, require_no_left_recursion
from grader.kinds.base import Problem
from grader.kinds.traces import ANY_OF_A_CELL, TraceKind
from grader.marking.earlier import Earlier, carrying
from grader.marking.traces.ll import PredictiveReferee, own_predictions, shown_table
from grader.marking.traces.score import OwnWork
from grader.notation.document import Table


class LL1TraceKind(TraceKind):
    name = "ll1-trace"
    title = "Moves of a predictive parser"
    family = "ll"
    builds_on = ("ll1-table",)
    example = "Stack b C $ or $ C b, input b d $, and A -> b C, match b, accept or error"

    def check_grammar(self, problem: Problem) -> None:
        require_no_left_recursion(problem.grammar)

    def task(self, problem: Problem, text: str) -> str:
        task = (
            f"Give the moves of the predictive parser on the input {text}, until it accepts or "
            "reports an error. Write the top of the stack at either end."
        )
        return f"{task} {ANY_OF_A_CELL}" if ll1_conflicts(problem.grammar) else task

    def referee(self, problem: Problem, tokens: Sentence) -> PredictiveReferee:
        return PredictiveReferee(PredictiveParser(problem.grammar))

    def table(self, problem: Problem) -> Table:
        return shown_table(problem.grammar)

    def own_work(self, problem: Problem, earlier: Earlier) -> OwnWork | None:
        part = carrying(earlier, *self.builds_on)
        if part is None or not part.report.findings:
            return None
        parser = PredictiveParser(problem.grammar, own_predictions(problem.grammar, part.answer))
        return OwnWork(PredictiveReferee(parser), "table", problem.carried_share)


KINDS = (LL1TraceKind(),)
