"""The kind ll1-table."""

from collections.abc import Mapping

from grader.engine.grammar import EPSILON
from grader.engine.ll1 import ll1_table
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.marking.earlier import Earlier
from grader.marking.ll1.table import mark_ll1_table, right_table
from grader.marking.ll1.worked import table_steps
from grader.marking.report import Report
from grader.marking.sets.worked import first_steps, follow_steps
from grader.notation.answers import LL1TableAnswer, Source
from grader.notation.document import Document
from grader.notation.ll1_table import read_ll1_table, write_ll1_table
from grader.notation.sets import CORNER


class LL1TableKind(Kind[LL1TableAnswer]):
    name = "ll1-table"
    title = "LL(1) table"
    builds_on = ("first-follow", "first", "follow")

    def form(self, problem: Problem) -> Form:
        grammar = problem.grammar
        section = Section(
            "grid",
            (CORNER, *grammar.lookaheads),
            grammar.nonterminals,
            example="A rule, its right side or its number. Part the rules of a conflict with ;",
        )
        task = "Build the LL(1) table. Where there is a conflict, write every rule in the cell."
        return Form(task, (section,), ("→", EPSILON))

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_ll1_table(right_table(problem.grammar), problem.grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        grammar = problem.grammar
        return (*first_steps(grammar), *follow_steps(grammar), *table_steps(grammar))

    def size(self, problem: Problem) -> int:
        return sum(map(len, ll1_table(problem.grammar).values()))

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> LL1TableAnswer:
        return read_ll1_table(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: LL1TableAnswer, earlier: Earlier) -> Report:
        return mark_ll1_table(problem.grammar, answer, earlier, problem.carried_share)


KINDS = (LL1TableKind(),)
