"""Items, and their numbering as integers for the constructions."""

from typing import NamedTuple

from grader.engine.grammar import END, Grammar, Production, analysis

DOT = "•"


class Item(NamedTuple):
    """A production with a dot before `right[dot]`."""

    production: Production
    dot: int

    @property
    def next_symbol(self) -> str | None:
        right = self.production.right
        return right[self.dot] if self.dot < len(right) else None

    @property
    def is_kernel(self) -> bool:
        return self.dot > 0 or self.production.number == 0

    def advanced(self) -> "Item":
        return Item(self.production, self.dot + 1)

    def __str__(self) -> str:
        right = self.production.right
        return " ".join((self.production.left, "->", *right[: self.dot], DOT, *right[self.dot :]))


class Numbering(NamedTuple):
    """All the items of a grammar in one list, so that moving the dot is adding 1."""

    items: list[Item]
    moves_on: list[str | None]  # None where the item reduces or accepts.
    initial: dict[str, list[int]]  # The items A -> • α of each nonterminal.


@analysis
def numbering(grammar: Grammar) -> Numbering:
    items: list[Item] = []
    moves_on: list[str | None] = []
    initial: dict[str, list[int]] = {}
    for production in grammar.productions:
        initial.setdefault(production.left, []).append(len(items))
        items += [Item(production, dot) for dot in range(len(production.right) + 1)]
        moves_on += (*production.right, None)
    if grammar.conventions.augmentation == "end-marker":
        moves_on[moves_on.index(END)] = None
    return Numbering(items, moves_on, initial)
