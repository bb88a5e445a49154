"""What the readers make of an answer: its meaning, before anything is judged.

Symbols are spelled as the grammar spells them, with `$` for any end marker and `ε` for any empty
string. A legible falsehood is kept, so that it can be marked wrong. State names are the student's
own, less their prefix (`I_6` is `6`). Every mapping is in written order.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from grader.engine.items import Item
from grader.engine.tables import ActionKind

Source = str | bytes  # Text, or the bytes of a file.


@dataclass(frozen=True)
class SetsAnswer:
    """For each column that was given (`FIRST`, `FOLLOW`, ...), the set of each nonterminal.

    A set that was not written has no key. `nullable` holds what a column of that name says.
    """

    sets: dict[str, dict[str, frozenset[str]]]
    nullable: dict[str, bool] = field(default_factory=dict)


@dataclass(frozen=True)
class ItemSet:
    """One state. Lookaheads are empty where none were written.

    An item of a production that the grammar lacks has production number -1. `A -> • ε` and
    `A -> ε •` are both the item `A -> •`, unless the answer shifts ε from one to the other: then
    they are items of a production -1 whose right side is `ε`.
    """

    items: dict[Item, frozenset[str]]
    transitions: dict[str, str] = field(default_factory=dict)  # Symbol to state, where given.


@dataclass(frozen=True)
class ItemsAnswer:
    states: dict[str, ItemSet]


class Entry(NamedTuple):
    """One action as a student wrote it. The kind of a move follows from its column."""

    kind: ActionKind
    state: str = ""  # Where a shift or goto leads. It need not have a row.
    production: int = 0  # What a reduce is by, in the grammar's numbering. It need not exist.

    def __str__(self) -> str:
        if self.kind == "reduce":
            return f"r{self.production}" if self.production >= 0 else "r?"
        return {"shift": f"s{self.state}", "goto": self.state, "accept": "acc"}[self.kind]


@dataclass(frozen=True)
class LRTableAnswer:
    """Each state's filled cells. A column may also be `ε` or the augmented start symbol."""

    rows: dict[str, dict[str, tuple[Entry, ...]]]


class Prediction(NamedTuple):
    """A production in an LL(1) cell, which the grammar need not have."""

    left: str
    right: tuple[str, ...]


@dataclass(frozen=True)
class LL1TableAnswer:
    """Each nonterminal's filled cells, where a column may also be `ε`, and its `synch` cells."""

    rows: dict[str, dict[str, tuple[Prediction, ...]]]
    synch: frozenset[tuple[str, str]] = frozenset()
