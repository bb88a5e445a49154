"""The kind derivation."""

from collections.abc import Mapping

from grader.engine.derivations import ORDERS, Order, forms_of, steps_of
from grader.engine.grammar import EPSILON, spell
from grader.kinds.base import Problem, Reference
from grader.kinds.derived import SentenceKind
from grader.kinds.forms import Form, Section
from grader.kinds.inputs import tokens_of
from grader.kinds.options import Option
from grader.marking.derivations.steps import mark_derivation
from grader.marking.derivations.worked import derivation_steps
from grader.marking.earlier import Earlier
from grader.marking.report import Report
from grader.notation.answers import Source
from grader.notation.derivations.answers import Derivation
from grader.notation.derivations.forms import derivation_lines, read_derivation
from grader.notation.derivations.text import written
from grader.notation.document import Document, Lines

ORDER = Option("order", "either", "The nonterminal to replace first", ("either", *ORDERS))


def _orders(problem: Problem) -> list[Order]:
    return [order for order in ORDERS if problem.options["order"] in (order, "either")]


class DerivationKind(SentenceKind[Derivation]):
    name = "derivation"
    title = "Derivation"
    options = (*SentenceKind.options, ORDER)

    def form(self, problem: Problem) -> Form:
        task = (
            f"Give a {' or a '.join(_orders(problem))} derivation of {spell(tokens_of(problem))}, "
            "one step at a time. If there are several, any one will do."
        )
        return Form(task, (Section("text", example="X => x Y => x y"),), ("⇒", EPSILON))

    def solve(self, problem: Problem) -> Reference:
        grammar, order = problem.grammar, _orders(problem)[0]
        steps = steps_of(grammar, [self.tree(problem)], order)
        forms = forms_of((grammar.start,), steps)
        data = {
            "order": order,
            "forms": [written(form) for form in forms],
            "rules": [rule.number for _, rule in steps],
        }
        return Reference(data, (Lines(derivation_lines(forms)),))

    def work(self, problem: Problem, states: Mapping[str, int]) -> Document:
        chart, tree = self.chart(problem), self.tree(problem)
        return tuple(
            block for order in _orders(problem) for block in derivation_steps(chart, tree, order)
        )

    def read(self, problem: Problem, source: Source, warnings: list[str]) -> Derivation:
        return read_derivation(source, problem.grammar, warnings)

    def mark(self, problem: Problem, answer: Derivation, earlier: Earlier) -> Report:
        return mark_derivation(self.chart(problem), answer, _orders(problem))


KINDS = (DerivationKind(),)
