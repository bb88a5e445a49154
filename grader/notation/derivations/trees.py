"""Reads a parse tree in whichever way it is written."""

import re
from collections.abc import Sequence

from grader.engine.chart import MAX_DERIVATION, is_within_limit
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.engine.trees import Tree
from grader.notation.answers import Source
from grader.notation.derivations.brackets import PAIRS, make_node, read_bracketed
from grader.notation.derivations.outlines import outline_label, read_outline
from grader.notation.derivations.sketches import is_sketch, read_sketch
from grader.notation.derivations.text import Line, answer_lines, json_object, without_bullet
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import plain
from grader.notation.structured import form_section, read_json

_TITLE = re.compile(
    r"(?i)\s*(?:(?:the |an? )?(?:(?:parse|derivation|syntax) )?tree|answer)"
    r"(?: (?:of|for) [^:]*)?(?: is)?\s*(?::|$)|\s*\\Tree"
)


def _within_limit(tree: Tree) -> Tree:
    if not is_within_limit(tree):
        raise LimitError(
            f"The tree has more than {MAX_DERIVATION} inner nodes, which is the limit."
        )
    return tree


def _without_augmented_root(grammar: Grammar, tree: Tree) -> Tree:
    is_augmented = tree.symbol == grammar.augmented_start and tree.children
    below = [child for child in tree.children or () if child.symbol != "$"]
    return below[0] if is_augmented and len(below) == 1 else tree


def _opens_bracket(lexicon: Lexicon, lines: Sequence[Line]) -> bool:
    """Whether the root's bracket stands on the line after it."""
    opening = lines[1][1].lstrip()[0] if len(lines) > 1 else ""
    return opening in PAIRS and opening not in lexicon.keep


def tree_from_lines(lexicon: Lexicon, lines: Sequence[Line]) -> Tree | None:
    lines = [
        (n, " " * m.end() + text[m.end() :] if (m := _TITLE.match(text)) else text)
        for n, text in lines
    ]
    lines = [line for line in lines if line[1].strip()]
    if not lines:
        return None
    if all(without_bullet(text) != text for _, text in lines[len(lines) > 2 :]):
        lines = [(number, without_bullet(text)) for number, text in lines]
    number, first = lines[0]
    root = outline_label(lexicon, first)[1].rstrip(":")
    opener = re.search(r"[(\[{]", " ".join(text for _, text in lines[:2]))
    if re.fullmatch(r"[^\s(\[{]+ ?->(?!.*->).*", root):
        tree = read_outline(lexicon, lines)
    elif re.fullmatch(r"[^\s(\[{]+", root) and not _opens_bracket(lexicon, lines):
        with at(line=number):
            lexicon.symbol(root)
        tree = (read_sketch if is_sketch(lexicon, lines) else read_outline)(lexicon, lines)
    elif opener and not re.search("=>|->", first[: opener.start()]):
        if "." not in lexicon.keep:
            lines[-1] = lines[-1][0], lines[-1][1].removesuffix(".")
        tree = read_bracketed(lexicon, lines, opener[0])
    else:
        with at(line=number):
            raise InputError(
                f"{excerpt(first)} does not begin a tree. Use brackets, as in S(a B(b)), or write "
                "one node a line, indented under its parent."
            )
    return _without_augmented_root(lexicon.grammar, _within_limit(tree))


def tree_from_json(lexicon: Lexicon, value: object, depth: int = 0) -> Tree:
    """`{"symbol": "S", "children": [...]}`, or `["S", ...]`. A leaf may be a bare string."""
    if depth > MAX_DERIVATION:
        raise LimitError(f"The tree is more than {MAX_DERIVATION} levels deep.")
    symbol, children = value, None
    if isinstance(value, dict):
        symbol, children = value.get("symbol"), value.get("children")
    elif isinstance(value, list) and value:
        symbol, *children = value
    if not isinstance(symbol, str) or not isinstance(children, list | None):
        raise InputError('In JSON a node is {"symbol": "S", "children": [...]} or ["S", ...].')
    symbol = lexicon.find(symbol) or lexicon.symbol(plain(symbol, lexicon.keep))
    if children is None:
        return Tree(symbol)
    below = [tree_from_json(lexicon, child, depth + 1) for child in children]
    tree = make_node(lexicon.grammar, symbol, below)
    return tree if depth else _without_augmented_root(lexicon.grammar, _within_limit(tree))


def read_tree(source: Source, grammar: Grammar, warnings: list[str]) -> Tree | None:
    lexicon = Lexicon(grammar, warnings)
    if form_section(source) is None and (data := read_json(source)) is not None:
        value = (
            data
            if isinstance(data, list)
            else json_object(data, "tree", "symbol").get("tree", data)
        )
        if not isinstance(value, str):
            return tree_from_json(lexicon, value)
        source = value
    return tree_from_lines(lexicon, answer_lines(source, lexicon))
