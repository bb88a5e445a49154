"""What the readers of this package make of an answer, before anything is judged."""

from dataclasses import dataclass

from grader.engine.derivations import Symbols
from grader.engine.items import Item
from grader.engine.trees import Tree

Derivation = tuple[Symbols, ...]  # The forms that come after the start symbol.


@dataclass(frozen=True)
class Witness:
    """One way to parse a sentence: a tree or a derivation. A blank has neither."""

    tree: Tree | None = None
    forms: Derivation = ()

    @property
    def end(self) -> Symbols | None:
        if self.tree is not None:
            return self.tree.frontier()
        return self.forms[-1] if self.forms else None


@dataclass(frozen=True)
class AmbiguityAnswer:
    sentence: Symbols | None
    first: Witness
    second: Witness


@dataclass(frozen=True)
class HandleAnswer:
    """`left` is None where only the right side was given. The grammar need not have the rule."""

    left: str | None = None
    right: Symbols | None = None
    position: int | None = None  # Of the handle's first symbol, from 0.


@dataclass(frozen=True)
class PrefixAnswer:
    viable: bool | None
    items: tuple[Item, ...]
