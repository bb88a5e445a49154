"""The handles of a right-sentential form (Aho et al., section 4.5.2).

A -> β is a handle of α β w where S ⇒*rm α A w. An ambiguous grammar may give a form several.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from grader.engine.chart import MAX_CHART_STEPS, Chart
from grader.engine.derivations import Rewrite, Symbols, steps_of
from grader.engine.grammar import Grammar, Production
from grader.engine.graphs import reach
from grader.engine.limits import Budget


class _Gap(NamedTuple):
    """A rightmost derivation reaches the form with `symbol` in place of `form[start:end]`."""

    symbol: str
    start: int
    end: int


class Handles:
    """`found` holds each handle as the last step of a rightmost derivation of the form."""

    def __init__(self, grammar: Grammar, form: Symbols) -> None:
        self.grammar = grammar
        self.form = form
        self._chart = Chart(grammar, form)
        self._covers = cache(self._chart.covers)
        self._budget = Budget(MAX_CHART_STEPS, "The search for a handle", "Use a shorter form.")
        self._parents = reach(
            [_Gap(grammar.start, 0, len(form))], lambda gap: (g for g, _ in self._inside(gap))
        )
        self.found = sorted(
            Rewrite(start, rule)
            for symbol, start, end in self._parents
            for rule in grammar.alternatives[symbol]
            if rule.right == form[start:end]
        )

    def _inside(self, gap: _Gap) -> Iterator[tuple[_Gap, Production]]:
        """Left of the next gap nothing is expanded, and right of it everything is."""
        for rule in self.grammar.alternatives[gap.symbol]:
            for index, symbol in enumerate(rule.right):
                start = gap.start + index
                if self.grammar.is_nonterminal(symbol):
                    self._budget.spend(gap.end - start + 1)
                    for end in range(start, gap.end + 1):
                        if gap.end in self._covers(rule.right[index + 1 :], end):
                            yield _Gap(symbol, start, end), rule
                if start == gap.end or self.form[start] != symbol:
                    break

    def derivation(self, handle: Rewrite) -> list[Rewrite]:
        """A rightmost derivation of the form from the start symbol, which ends in this step."""
        at, rule = handle
        gap, steps = _Gap(rule.left, at, at + len(rule.right)), [handle]
        while (outer := self._parents[gap]) is not None:
            rule = next(rule for inner, rule in self._inside(outer) if inner == gap)
            rest = self._chart.forest(rule.right[gap.start - outer.start + 1 :], gap.end, outer.end)
            steps[:0] = [
                Rewrite(outer.start, rule),
                *(
                    Rewrite(gap.start + 1 + position, production)
                    for position, production in steps_of(self.grammar, rest, "rightmost")
                ),
            ]
            gap = outer
        return steps


def reduced(form: Symbols, handle: Rewrite) -> Symbols:
    """The form with the production's left side in place of its right side."""
    at, rule = handle
    return (*form[:at], rule.left, *form[at + len(rule.right) :])


def occurrences(form: Symbols, right: Symbols) -> list[int]:
    return [at for at in range(len(form) + 1) if form[at : at + len(right)] == right]


def candidates(grammar: Grammar, form: Symbols) -> list[Rewrite]:
    """Every right side that stands in the form, handle or not, from left to right."""
    return sorted(Rewrite(at, r) for r in grammar.rules for at in occurrences(form, r.right))
