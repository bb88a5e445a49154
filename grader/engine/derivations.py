"""Derivations (Aho et al., section 4.2.3), and how they correspond to parse trees."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from grader.engine.grammar import Grammar, Production, analysis
from grader.engine.trees import Tree

Symbols = tuple[str, ...]
Order = Literal["leftmost", "rightmost"]
ORDERS: tuple[Order, ...] = ("leftmost", "rightmost")


class Rewrite(NamedTuple):
    """One step: the symbol at `position` gives way to the production's right side."""

    position: int
    production: Production

    def apply(self, form: Symbols) -> Symbols:
        return (*form[: self.position], *self.production.right, *form[self.position + 1 :])


@analysis
def _by_sides(grammar: Grammar) -> dict[tuple[str, Symbols], Production]:
    return {(rule.left, rule.right): rule for rule in reversed(grammar.rules)}


def find_rule(grammar: Grammar, left: str, right: Symbols) -> Production | None:
    return _by_sides(grammar).get((left, right))


def due(grammar: Grammar, form: Symbols, order: Order) -> int | None:
    """The position of the nonterminal that the order replaces next."""
    positions = range(len(form))[:: 1 if order == "leftmost" else -1]
    return next((at for at in positions if grammar.is_nonterminal(form[at])), None)


def choices(grammar: Grammar, form: Symbols, order: Order) -> list[Rewrite]:
    """The steps that the order allows."""
    at = due(grammar, form, order)
    return [] if at is None else [Rewrite(at, rule) for rule in grammar.alternatives[form[at]]]


def shared_prefix(one: Sequence[object], other: Sequence[object]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def replacements(before: Symbols, after: Symbols) -> Iterator[tuple[int, Symbols]]:
    """Each way to get `after` by putting a string in place of one symbol of `before`."""
    width = len(after) - len(before) + 1
    if width >= 0:
        first = max(len(before) - 1 - shared_prefix(before[::-1], after[::-1]), 0)
        for at in range(first, min(shared_prefix(before, after) + 1, len(before))):
            yield at, after[at : at + width]


def rewrites(grammar: Grammar, before: Symbols, after: Symbols) -> list[Rewrite]:
    """Each single step from one form to the other, in any order, from left to right."""
    return [
        Rewrite(at, rule)
        for at, right in replacements(before, after)
        if (rule := find_rule(grammar, before[at], right))
    ]


def labels(trees: Iterable[Tree] | None) -> Symbols:
    return tuple(tree.symbol for tree in trees or ())


def nodes(tree: Tree) -> Iterator[Tree]:
    """In preorder."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(node.children or ()))


def steps_of(grammar: Grammar, forest: Sequence[Tree], order: Order) -> list[Rewrite]:
    """The derivation that builds these trees, which must follow the grammar, from their roots."""
    steps, form = [], list(forest)
    while inner := [at for at, node in enumerate(form) if node.children is not None]:
        at = inner[0 if order == "leftmost" else -1]
        symbol, children = form[at]
        steps.append(Rewrite(at, _by_sides(grammar)[symbol, labels(children)]))
        form[at : at + 1] = children or ()
    return steps


def forms_of(start: Symbols, steps: Iterable[Rewrite]) -> list[Symbols]:
    forms = [start]
    for step in steps:
        forms.append(step.apply(forms[-1]))
    return forms


def tree_of(start: str, steps: Sequence[Rewrite]) -> Tree:
    """The tree that the steps build. Undoing them from the last gathers it from its leaves."""
    forest = [Tree(symbol) for symbol in forms_of((start,), steps)[-1]]
    for at, rule in reversed(steps):
        end = at + len(rule.right)
        forest[at:end] = [Tree(rule.left, tuple(forest[at:end]))]
    return forest[0]
