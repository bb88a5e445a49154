"""The kind rewrite-ll1."""

from collections.abc import Mapping
from random import Random
from typing import Any

from grader.engine.equivalence import comparable_length
from grader.engine.errors import InputError
from grader.engine.grammar import EPSILON, Grammar
from grader.engine.rewriting import rewrite_ll1
from grader.kinds.base import Kind, Problem, Reference
from grader.kinds.forms import Form, Section
from grader.kinds.options import Option
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.marking.rewriting import mark_rewriting, obstacles, rewriting_steps
from grader.notation.answers import Source
from grader.notation.derivations.rewritten import read_rewritten, write_rewritten
from grader.notation.document import Document

MAX_LENGTH = Option("max_length", 8, "Sentences are compared up to this length", bounds=(1, 30))


def _length(problem: Problem) -> int:
    return comparable_length(problem.grammar, problem.options["max_length"])


class RewriteKind(Kind[Grammar | None]):
    name = "rewrite-ll1"
    title = "Rewriting to LL(1)"
    options = (MAX_LENGTH,)

    def check(self, problem: Problem) -> None:
        if not any(obstacles(problem.grammar)):
            raise InputError(
                "The grammar is LL(1) already, so there is nothing to rewrite. Choose one with "
                "left recursion, or with alternatives that begin alike."
            )
        rewrite_ll1(problem.grammar)

    def vary(self, problem: Problem, random: Random) -> dict[str, Any]:
        """Nothing is left to choose, but not every grammar suits."""
        self.check(problem)
        return {}

    def form(self, problem: Problem) -> Form:
        task = (
            "Rewrite the grammar so that it is LL(1): remove its left recursion and left-factor "
            "it. Name new nonterminals as you like. It must keep the same sentences, which is "
            f"checked for all of up to {_length(problem)} tokens and for a sample of longer ones."
        )
        return Form(task, (Section("text", example="X' -> x X' | ε"),), ("→", EPSILON, "'"))

    def solve(self, problem: Problem) -> Reference:
        return Reference(*write_rewritten(rewrite_ll1(problem.grammar).grammar))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        return tuple(rewriting_steps(problem.grammar))

    def size(self, problem: Problem) -> int:
        return len(rewrite_ll1(problem.grammar).grammar.rules)

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> Grammar | None:
        return read_rewritten(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: Grammar | None, earlier: Earlier) -> Report:
        return mark_rewriting(problem.grammar, answer, _length(problem))


KINDS = (RewriteKind(),)
