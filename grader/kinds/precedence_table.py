"""The kind precedence-table."""

from collections.abc import Mapping

from grader.engine.grammar import END
from grader.engine.operators import RELATIONS, SIDES, edge_sets, relations, require_operator_grammar
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.options import Option
from grader.marking.earlier import Earlier
from grader.marking.precedence.table import mark_precedence_table
from grader.marking.precedence.worked import precedence_steps
from grader.marking.report import Report
from grader.notation import sets
from grader.notation.answers import Source
from grader.notation.document import Document
from grader.notation.precedence import (
    CORNER,
    SETS,
    TABLE,
    PrecedenceAnswer,
    read_precedence_table,
    write_precedence_table,
)


def _with_sets(problem: Problem) -> bool:
    return bool(problem.options["leading_trailing"])


class PrecedenceTableKind(Kind[PrecedenceAnswer]):
    name = "precedence-table"
    title = "Operator-precedence table"
    options = (Option("leading_trailing", False, "Ask for LEADING and TRAILING too"),)

    def check(self, problem: Problem) -> None:
        require_operator_grammar(problem.grammar)

    def form(self, problem: Problem) -> Form:
        grammar = problem.grammar
        declared = ", following the declared precedence" if grammar.precedence else ""
        task = (
            f"the operator-precedence table{declared}. A row is the terminal on the stack, and a "
            "column the one in the input. Where there is a conflict, write every relation."
        )
        table = Section(
            "grid",
            (CORNER, *grammar.lookaheads),
            grammar.lookaheads,
            name=TABLE if _with_sets(problem) else "",
            title="The relations" if _with_sets(problem) else "",
            example="< yields, = is equal, > takes precedence. Leave an error empty.",
        )
        if not _with_sets(problem):
            return Form(f"Build {task}", (table,), RELATIONS)
        both = " and ".join(SIDES)
        fields = Section(
            "fields",
            (sets.CORNER, *SIDES),
            grammar.nonterminals,
            name=SETS,
            title=both,
            example="Part the members with commas or spaces.",
        )
        task = f"Give {both} of each nonterminal. Then build {task}"
        return Form(task, (fields, table), (*RELATIONS, END))

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_precedence_table(problem.grammar, _with_sets(problem)))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(precedence_steps(problem.grammar))

    def size(self, problem: Problem) -> int:
        sides = edge_sets(problem.grammar).values() if _with_sets(problem) else ()
        members = sum(len(found) for side in sides for found in side.values())
        return members + len(relations(problem.grammar))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> PrecedenceAnswer:
        return read_precedence_table(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: PrecedenceAnswer, earlier: Earlier) -> Report:
        share = problem.carried_share
        return mark_precedence_table(problem.grammar, answer, _with_sets(problem), share)


KINDS = (PrecedenceTableKind(),)
