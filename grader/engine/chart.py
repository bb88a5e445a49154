"""The fewest steps in which any string of symbols derives any stretch of one string.

This is Knuth's generalisation of Dijkstra's algorithm, run bottom-up. Each entry is settled once,
at its least cost, so cycles and ε-rules cannot make it loop.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import count, islice
from typing import NamedTuple

from grader.engine.derivations import nodes
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, Production
from grader.engine.limits import Budget
from grader.engine.trees import Tree

MAX_CHART_STEPS = 400_000
MAX_DERIVATION = 300  # Steps in a derivation, which is also inner nodes in a tree.


_Partial = tuple[int, Production, int, tuple[int, ...]]  # Steps, rule, start, ends so far.


class Cover(NamedTuple):
    """How several symbols share a stretch: the steps in all, and where each symbol ends."""

    steps: int
    ends: tuple[int, ...]


def is_within_limit(tree: Tree) -> bool:
    """It stops counting there, since a tree that shares its parts may be vast."""
    inner = (node for node in nodes(tree) if node.children is not None)
    return not any(islice(inner, MAX_DERIVATION, None))


class Chart:
    """A nonterminal in `string` is a gap that nothing derives."""

    def __init__(self, grammar: Grammar, string: Sequence[str]) -> None:
        self.grammar = grammar
        self.string = tuple(string)
        # For a symbol and a start, the steps to each end.
        self._steps: dict[tuple[str, int], dict[int, int]] = defaultdict(dict)
        self._first_step: dict[tuple[str, int, int], tuple[Production, tuple[int, ...]]] = {}
        for start, symbol in enumerate(self.string):
            if not grammar.is_nonterminal(symbol):
                self._steps[symbol, start][start + 1] = 0
        self._fill()

    def _fill(self) -> None:
        budget = Budget(MAX_CHART_STEPS, "The search for a derivation", "Use a shorter string.")
        order = count()
        queue: list[tuple[int, int, Production, int, tuple[int, ...]]] = []
        waiting: dict[tuple[str, int], list[_Partial]] = defaultdict(list)
        settled = set()

        def push(steps: int, rule: Production, start: int, ends: tuple[int, ...]) -> None:
            budget.spend()
            heapq.heappush(queue, (steps, next(order), rule, start, ends))

        for start in range(len(self.string) + 1):
            for rule in self.grammar.rules:
                push(1, rule, start, ())
        while queue:
            steps, _, rule, start, ends = heapq.heappop(queue)
            end = ends[-1] if ends else start
            if (key := (rule.number, len(ends), start, end)) in settled:
                continue
            settled.add(key)
            if len(ends) < len(rule.right):
                wanted = rule.right[len(ends)], end
                waiting[wanted].append((steps, rule, start, ends))
                for further, more in self._steps.get(wanted, {}).items():
                    push(steps + more, rule, start, (*ends, further))
            elif end not in self._steps[rule.left, start]:
                self._steps[rule.left, start][end] = steps
                self._first_step[rule.left, start, end] = rule, ends
                for so_far, parent, origin, earlier in waiting[rule.left, start]:
                    push(so_far + steps, parent, origin, (*earlier, end))

    def covers(self, symbols: Sequence[str], start: int = 0) -> dict[int, Cover]:
        """Each place up to which the symbols derive the string from `start`."""
        reached = {start: Cover(0, ())}
        for symbol in symbols:
            following: dict[int, Cover] = {}
            for middle, (steps, ends) in reached.items():
                for end, more in self._steps.get((symbol, middle), {}).items():
                    if end not in following or steps + more < following[end].steps:
                        following[end] = Cover(steps + more, (*ends, end))
            reached = following
        return reached

    def distance(self, form: Sequence[str]) -> int | None:
        """The fewest steps from the form to the whole string; None if it does not derive it."""
        cover = self.covers(form).get(len(self.string))
        return None if cover is None else cover.steps

    def forest(self, form: Sequence[str], start: int = 0, end: int = -1) -> tuple[Tree, ...]:
        """A tree for each symbol, in a shortest derivation of a stretch that the form derives."""
        cover = self.covers(form, start)[len(self.string) if end < 0 else end]
        if cover.steps > MAX_DERIVATION:
            raise LimitError(
                f"The shortest derivation takes {cover.steps:,} steps; the limit is "
                f"{MAX_DERIVATION}. Use a shorter string."
            )
        return self._trees(form, start, cover.ends)

    def _trees(self, symbols: Sequence[str], start: int, ends: Sequence[int]) -> tuple[Tree, ...]:
        trees = []
        for symbol, end in zip(symbols, ends, strict=True):
            if self.grammar.is_nonterminal(symbol):
                rule, inner = self._first_step[symbol, start, end]
                trees.append(Tree(symbol, self._trees(rule.right, start, inner)))
            else:
                trees.append(Tree(symbol))
            start = end
        return tuple(trees)
