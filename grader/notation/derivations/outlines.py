"""Reads a tree with one node a line, whose depth shows in indentation or in drawn branches."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.engine.chart import MAX_DERIVATION
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON
from grader.engine.trees import Tree
from grader.notation.derivations.brackets import make_node, read_bracketed
from grader.notation.derivations.text import Line
from grader.notation.lexicon import Lexicon, at

_GUIDES = re.compile(r"[\s\u2500-\u257f|+`'\\_*.:>•-]*")
_PARENT = re.compile(r"([^\s(\[]+?)(?:([(\[])| ?-> ?)")
_SPACER = re.compile(r"[\s│┃|]*")


@dataclass
class _Node:
    symbol: str
    children: list["_Node"] = field(default_factory=list)
    whole: Tree | None = None  # Where it is written in brackets.


class _Row(NamedTuple):
    column: int
    nodes: list[_Node]  # Symbols that share a line are siblings.
    is_rule: bool = False  # It names its node's children, which the lines below expand.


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
        return node.whole or Tree(node.symbol)
    return make_node(lexicon.grammar, node.symbol, [_build(lexicon, c) for c in node.children])


def _leaves(lexicon: Lexicon, text: str) -> list[_Node]:
    return [_Node(symbol) for symbol in lexicon.symbols(text, True)]


def _row(lexicon: Lexicon, text: str) -> _Row:
    words = text.split()
    if len(words) > 1 and all(map(lexicon.find, words)) and words[0] != "|":
        return _Row(text.index(words[0]), _leaves(lexicon, text))
    column, label = outline_label(lexicon, text)
    found = _PARENT.match(label)
    name = lexicon.find(found[1]) if found and not lexicon.find(label) else None
    if not (found and name and lexicon.grammar.is_nonterminal(name)):
        return _Row(column, _leaves(lexicon, label if ":" in lexicon.keep else label.rstrip(":")))
    if found[2]:
        return _Row(column, [_Node(name, whole=read_bracketed(lexicon, [(None, label)], found[2]))])
    children = _leaves(lexicon, label[found.end() :]) or [_Node(EPSILON)]
    return _Row(column, [_Node(name, children)], True)


def _attach(lexicon: Lexicon, parent: _Row, row: _Row) -> None:
    inner = [node for node in parent.nodes if lexicon.grammar.is_nonterminal(node.symbol)]
    node, *others = inner or parent.nodes[-1:]
    if others or node.whole:
        raise InputError("It is unclear which node this line belongs to. Write one node a line.")
    if not parent.is_rule:
        node.children += row.nodes
        return
    for child in row.nodes:
        places = (n for n, c in enumerate(node.children) if c == _Node(child.symbol))
        if (place := next(places, None)) is None:
            raise InputError(f"The rule above this line has no {child.symbol} left to expand.")
        node.children[place] = child


def read_outline(lexicon: Lexicon, lines: Sequence[Line]) -> Tree:
    drawn = any(re.search(r"[─-╿]|[|+`\\]--", text) for _, text in lines)
    path: list[_Row] = []
    for number, text in lines:
        if _SPACER.fullmatch(text) and (drawn or "|" not in lexicon.keep):
            continue
        with at(line=number):
            row, closed = _row(lexicon, text), None
            if not row.nodes:
                raise InputError("This branch has no symbol. Write one node a line.")
            while path and path[-1].column >= row.column:
                closed = path.pop()
            if not path and (closed or len(row.nodes) > 1):
                raise InputError(
                    "A tree has one root. Indent each node further than its parent, or use "
                    "brackets, as in S(a B(b))."
                )
            if closed and closed.column != row.column:
                raise InputError(
                    f"{row.nodes[0].symbol} lines up with no node above it. Indent it exactly as "
                    "far as its siblings."
                )
            if len(path) > MAX_DERIVATION:
                raise LimitError(f"The tree is more than {MAX_DERIVATION} levels deep.")
            if path:
                _attach(lexicon, path[-1], row)
            path.append(row)
    if not path:
        raise InputError("There are branches here, but no symbols. Write one node a line.")
    return _build(lexicon, path[0].nodes[0])


def outline(tree: Tree) -> tuple[str, ...]:
    """One node a line, two spaces a level."""
    lines, waiting = [], [(0, tree)]
    while waiting:
        depth, node = waiting.pop()
        lines.append("  " * depth + node.symbol)
        below = [Tree(EPSILON)] if node.children == () else node.children or ()
        waiting += [(depth + 1, child) for child in reversed(below)]
    return tuple(lines)
