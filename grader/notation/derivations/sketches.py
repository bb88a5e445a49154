"""Reads a tree that is drawn from the top down, with `/`, `|` and `\\` between rows of symbols."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from grader.engine.chart import MAX_DERIVATION
from grader.engine.errors import InputError, LimitError
from grader.engine.trees import Tree
from grader.notation.derivations.brackets import make_node
from grader.notation.derivations.text import Line
from grader.notation.lexicon import Lexicon, at

_BRANCHES = re.compile(r"[\s/|\\_│╱╲]+")
_SLOPES = {"/": -1, "╱": -1, "|": 0, "│": 0, "\\": 1, "╲": 1}
_ADVICE = "Redraw it, or use brackets, as in S(a B(b))."


class _Label(NamedTuple):
    symbol: str
    centre: float
    children: list["_Label"]


class _Branch(NamedTuple):
    parent: _Label
    points_at: float


def is_sketch(lexicon: Lexicon, lines: Sequence[Line]) -> bool:
    """Whether the root has branches below it, and no outline's `|--` follows."""
    is_stalk = len({len(text) - len(text.lstrip()) for _, text in lines}) == 1
    return (
        len(lines) > 2
        and not all(lexicon.find(text) for _, text in lines)
        and _BRANCHES.fullmatch(lines[1][1]) is not None
        and not any(re.search(r"[├└]|[|+`\\]--|\|_", text) for _, text in lines[2:])
        and (is_stalk or any("╲" in text or len(text.split()) > 1 for _, text in lines))
    )


def _nearest(branches: Sequence[_Branch], column: float) -> _Label:
    """The node whose branch ends nearest the column. A tie between two nodes is not guessed."""
    gap = min(abs(branch.points_at - column) for branch in branches)
    first, *others = (b.parent for b in branches if abs(b.points_at - column) == gap)
    if any(other is not first for other in others):
        raise InputError(f"It is unclear which node a branch here comes from. {_ADVICE}")
    return first


def _build(lexicon: Lexicon, label: _Label) -> Tree:
    if not label.children:
        return Tree(label.symbol)
    children = sorted(label.children, key=lambda child: child.centre)
    return make_node(lexicon.grammar, label.symbol, [_build(lexicon, c) for c in children])


def read_sketch(lexicon: Lexicon, lines: Sequence[Line]) -> Tree:
    if len(lines) > 2 * MAX_DERIVATION:
        raise LimitError(f"The tree is more than {MAX_DERIVATION} levels deep.")
    roots: list[_Label] = []
    above: list[_Branch] = []
    after_labels = False
    for number, text in lines:
        with at(line=number):
            if roots and not above:
                raise InputError(f"No nonterminal stands above this line. {_ADVICE}")
            if _BRANCHES.fullmatch(text) and (
                after_labels or lexicon.keep.isdisjoint(text.split())
            ):
                slopes = [(column, _SLOPES[c]) for column, c in enumerate(text) if c in _SLOPES]
                above = [_Branch(_nearest(above, n - s), n + s) for n, s in slopes] or above
                after_labels = False
                continue
            if after_labels:
                raise InputError(f"No branches lead to this line. {_ADVICE}")
            words = re.finditer(r"\S+", text)
            row = [_Label(lexicon.symbol(w[0]), (w.start() + w.end() - 1) / 2, []) for w in words]
            if len(row) == len(above):
                parents = [branch.parent for branch in above]
            elif roots:
                raise InputError(
                    f"This line has {len(row)} symbols under {len(above)} branches. {_ADVICE}"
                )
            else:
                roots, parents = row, []
            for parent, label in zip(parents, row, strict=False):
                parent.children.append(label)
            inner = [label for label in row if lexicon.grammar.is_nonterminal(label.symbol)]
            above, after_labels = [_Branch(label, label.centre) for label in inner], True
    return _build(lexicon, roots[0])
