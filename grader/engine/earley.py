"""Parses by any grammar, ambiguous or cyclic too (Earley, 1970)."""

from collections.abc import Sequence

from grader.engine.grammar import Grammar
from grader.engine.items import numbering
from grader.engine.limits import Budget
from grader.engine.trees import Tree

PARSE_STEPS = 1_000_000

# An item, where its rule began, and the trees before its dot. Trees are held as numbers, so that
# comparing two never descends into them.
_Entry = tuple[int, int, tuple[int, ...]]


class _Chart:
    """Earley's item sets, in which an item is kept with up to `limit` ways of reaching it."""

    def __init__(self, grammar: Grammar, limit: int, budget: Budget) -> None:
        self.numbered, self.limit, self.budget = numbering(grammar), limit, budget
        self.trees: list[Tree] = []
        self.numbers: dict[tuple[str, tuple[int, ...] | None], int] = {}
        self.waiting: list[dict[str, list[_Entry]]] = []  # By position and next symbol.

    def tree(self, symbol: str, children: tuple[int, ...] | None) -> int:
        number = self.numbers.setdefault((symbol, children), len(self.trees))
        if number == len(self.trees):
            below = None if children is None else tuple(self.trees[c] for c in children)
            self.trees.append(Tree(symbol, below))
        return number

    def close(self, agenda: list[_Entry]) -> dict[tuple[str, int], list[int]]:
        """Fills the next item set. Returns the trees that end here, by symbol and beginning."""
        here = len(self.waiting)
        waiting: dict[str, list[_Entry]] = {}
        self.waiting.append(waiting)
        ways: dict[tuple[int, int], int] = {}
        ended: dict[tuple[str, int], list[int]] = {}
        for item, origin, children in agenda:
            self.budget.spend()
            ways[item, origin] = ways.get((item, origin), 0) + 1
            if ways[item, origin] > self.limit:
                continue
            symbol = self.numbered.moves_on[item]
            if symbol is None:
                left = self.numbered.items[item].production.left
                trees = ended.setdefault((left, origin), [])
                if len(trees) < self.limit and (tree := self.tree(left, children)) not in trees:
                    trees.append(tree)
                    parents = self.waiting[origin].get(left, ())
                    agenda += [(i + 1, o, (*before, tree)) for i, o, before in parents]
                continue
            if symbol not in waiting:
                agenda += [(first, here, ()) for first in self.numbered.initial.get(symbol, ())]
            waiting.setdefault(symbol, []).append((item, origin, children))
            agenda += [(item + 1, origin, (*children, t)) for t in ended.get((symbol, here), ())]
        return ended


def parse_trees(
    grammar: Grammar, tokens: Sequence[str], limit: int = 2, steps: int = PARSE_STEPS
) -> list[Tree]:
    """Up to `limit` different trees of the sentence; fewer only if there are no more."""
    budget = Budget(steps, f"Parsing {len(tokens):,} tokens", "Use a shorter input.")
    chart = _Chart(grammar, limit, budget)
    if not set(tokens) <= set(grammar.terminals):
        return []
    ended = chart.close([(0, 0, ())])
    for token in tokens:
        leaf = chart.tree(token, None)
        scanned = chart.waiting[-1].get(token, ())
        ended = chart.close([(i + 1, origin, (*before, leaf)) for i, origin, before in scanned])
    return [chart.trees[tree] for tree in ended.get((grammar.start, 0), ())]


def accepts(grammar: Grammar, tokens: Sequence[str], steps: int = PARSE_STEPS) -> bool:
    return bool(parse_trees(grammar, tokens, 1, steps))
