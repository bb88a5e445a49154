"""The kinds first, follow and first-follow."""

from collections.abc import Mapping

from grader.engine.grammar import END, EPSILON
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.sets.columns import asks_nullable, right_sets
from grader.marking.sets.marks import mark_sets
from grader.marking.sets.worked import first_steps, follow_steps
from grader.notation.answers import SetsAnswer, Source
from grader.notation.document import Document
from grader.notation.sets import CORNER, read_sets, write_sets
from grader.notation.sets.names import FIRST, FOLLOW, NULLABLE


class SetsKind(Kind[SetsAnswer]):
    def __init__(self, *columns: str) -> None:
        self.columns = columns
        self.name = "-".join(columns).lower()
        self.title = f"{' and '.join(columns)} sets"
        self.builds_on = () if FIRST in columns else ("first",)

    def form(self, problem: Problem) -> Form:
        grammar = problem.grammar
        nullable = (NULLABLE,) if asks_nullable(grammar, self.columns) else ()
        task = f"Give {' and '.join(self.columns)} of each nonterminal"
        section = Section(
            "fields",
            (CORNER, *self.columns, *nullable),
            grammar.nonterminals,
            choices=dict.fromkeys(nullable, ("yes", "no")),
            example="Part the members with commas or spaces. {} is the empty set.",
        )
        ending = ", and say whether it is nullable." if nullable else "."
        return Form(task + ending, (section,), (EPSILON, END))

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_sets(right_sets(problem.grammar, self.columns), problem.grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        follow = follow_steps(problem.grammar) if FOLLOW in self.columns else ()
        return (*first_steps(problem.grammar), *follow)

    def size(self, problem: Problem) -> int:
        right = right_sets(problem.grammar, self.columns)
        members = sum(len(found) for sets in right.sets.values() for found in sets.values())
        return members + len(right.nullable)

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> SetsAnswer:
        answer = read_sets(source, problem.grammar, warnings, self.columns)
        if answer.nullable and not asks_nullable(problem.grammar, self.columns):
            where = " In this exercise ε belongs in FIRST." if FIRST in self.columns else ""
            warnings.append(f"Nullable is not asked for, and is not marked.{where}")
        return answer

    def mark(self, problem: Problem, answer: SetsAnswer, earlier: Earlier) -> Report:
        return mark_sets(problem.grammar, self.columns, answer, earlier, problem.carried_share)


KINDS = (SetsKind(FIRST), SetsKind(FOLLOW), SetsKind(FIRST, FOLLOW))
