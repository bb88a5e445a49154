"""Reads a tree with one node a line, whose depth shows in indentation or in drawn branches."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.engine.chart import MAX_DERIVATION
from grader.engine.derivations import Symbols
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON
from grader.engine.trees import Tree
from grader.notation.derivations.brackets import make_node
from grader.notation.derivations.text import Line
from grader.notation.lexicon import Lexicon, at

_GUIDES = re.compile(r"[\s\u2500-\u257f|+`'\\_*.:>•-]*")
_SPACER = re.compile(r"[\s│┃|]*")


@dataclass
class _Node:
    column: int
    symbol: str
    children: list["_Node"] = field(default_factory=list)


def outline_label(lexicon: Lexicon, text: str) -> tuple[int, str]:
    """Where the label begins, and the label. A symbol such as `+` or `|` may look like a branch."""
    text = text.rstrip()
    indent = len(text) - len(text.lstrip())
    guides = _GUIDES.match(text)
    end = guides.end() if guides else 0
    for column in range(indent, end + 1):
        if text[column : column + 1].strip() and lexicon.find(text[column:]):
            return column, text[column:]
    return end, text[end:]


def _build(lexicon: Lexicon, node: _Node) -> Tree:
    if not node.children:
        return Tree(node.symbol)
    return make_node(lexicon.grammar, node.symbol, [_build(lexicon, c) for c in node.children])


def _row(lexicon: Lexicon, text: str) -> tuple[int, Symbols]:
    """Symbols that share a line are siblings."""
    words = text.split()
    if len(words) > 1 and all(map(lexicon.find, words)) and words[0] != "|":
        return text.index(words[0]), lexicon.symbols(text, True)
    column, label = outline_label(lexicon, text)
    return column, lexicon.symbols(label if ":" in lexicon.keep else label.rstrip(":"), True)


def read_outline(lexicon: Lexicon, lines: Sequence[Line]) -> Tree:
    drawn = any(re.search(r"[─-╿]|[|+`\\]--", text) for _, text in lines)
    path: list[_Node] = []
    for number, text in lines:
        if _SPACER.fullmatch(text) and (drawn or "|" not in lexicon.keep):
            continue
        with at(line=number):
            column, symbols = _row(lexicon, text)
            if not symbols:
                raise InputError("This branch has no symbol. Write one node a line.")
            closed = None
            while path and path[-1].column >= column:
                closed = path.pop()
            if closed and not path:
                raise InputError(
                    "A tree has one root. Indent each node further than its parent, or use "
                    "brackets, as in S(a B(b))."
                )
            if closed and closed.column != column:
                raise InputError(
                    f"{symbols[0]} lines up with no node above it. Indent it exactly as far as "
                    "its siblings."
                )
            if len(path) > MAX_DERIVATION:
                raise LimitError(f"The tree is more than {MAX_DERIVATION} levels deep.")
            nodes = [_Node(column, symbol) for symbol in symbols]
            if path:
                path[-1].children += nodes
            path.append(nodes[-1])
    return _build(lexicon, path[0])


def outline(tree: Tree) -> tuple[str, ...]:
    """One node a line, two spaces a level."""
    lines, waiting = [], [(0, tree)]
    while waiting:
        depth, node = waiting.pop()
        lines.append("  " * depth + node.symbol)
        below = [Tree(EPSILON)] if node.children == () else node.children or ()
        waiting += [(depth + 1, child) for child in reversed(below)]
    return tuple(lines)
