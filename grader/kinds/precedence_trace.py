"""The kind precedence-trace."""

from grader.engine.language import Sentence
from grader.engine.operators import RELATIONS, relations, require_operator_grammar
from grader.engine.parsers.precedence import PrecedenceParser
from grader.kinds.base import Problem
from grader.kinds.traces import ANY_OF_A_CELL, TraceKind
from grader.marking.earlier import Earlier, carrying
from grader.marking.precedence.trace import PrecedenceReferee
from grader.marking.traces.score import OwnWork
from grader.notation.document import Table
from grader.notation.precedence import relations_table


class PrecedenceTraceKind(TraceKind):
    name = "precedence-trace"
    title = "Moves of an operator-precedence parser"
    family = "precedence"
    builds_on = ("precedence-table",)
    keys = (*RELATIONS, "→")
    example = "Stack $ A b, relation <, input c d $, and shift, reduce, accept or error"

    def check_grammar(self, problem: Problem) -> None:
        require_operator_grammar(problem.grammar)

    def task(self, problem: Problem, text: str) -> str:
        task = (
            f"Give the moves of the operator-precedence parser on the input {text}, until it "
            "accepts or reports an error. The nonterminals on the stack may have any name."
        )
        has_conflict = any(len(cell) > 1 for cell in relations(problem.grammar).values())
        return f"{task} {ANY_OF_A_CELL}" if has_conflict else task

    def referee(self, problem: Problem, tokens: Sentence) -> PrecedenceReferee:
        return PrecedenceReferee(PrecedenceParser(problem.grammar))

    def table(self, problem: Problem) -> Table:
        return relations_table(problem.grammar)

    def own_work(self, problem: Problem, earlier: Earlier) -> OwnWork | None:
        part = carrying(earlier, *self.builds_on)
        if part is None or not part.report.findings:
            return None
        parser = PrecedenceParser(problem.grammar, part.answer.relations)
        return OwnWork(PrecedenceReferee(parser), "table", problem.carried_share)


KINDS = (PrecedenceTraceKind(),)
