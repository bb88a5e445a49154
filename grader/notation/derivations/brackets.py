"""Reads a bracketed tree: `E(T(id) + T)`, `(E (T id))` or `[E [T id]]`.

A bracket or a comma may be punctuation or a terminal. Both readings are followed, in a beam, and
the one that breaks the fewest rules wins.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.engine.derivations import Symbols, find_rule, labels
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON, Grammar, analysis
from grader.engine.limits import MAX_RIGHT_SIDE
from grader.engine.trees import Tree
from grader.notation.derivations.text import Line
from grader.notation.lexicon import Lexicon, at
from grader.notation.markup import any_of

MAX_TOKENS = 3_000
PAIRS = {"(": ")", "[": "]", "{": "}"}
_BEAM = 60
# What a reading pays for a broken rule, and for each doubtful mark that nothing vouches for.
_BROKEN, _DOUBTFUL = 1_000, 1


class _Token(NamedTuple):
    symbol: str | None  # What it is as a symbol, if it can be one.
    mark: str  # What it is as punctuation, if it can be: "(", ")" or ",".
    line: int | None


class _Open(NamedTuple):
    """A node whose closing bracket is still to come."""

    parent: _Open | None
    symbol: str
    children: tuple[Tree, ...] = ()
    lawful: bool = True  # Its children so far begin one of its right sides.
    depth: int = 0


@analysis
def _beginnings(grammar: Grammar) -> frozenset[tuple[str, Symbols]]:
    return frozenset((r.left, r.right[:n]) for r in grammar.rules for n in range(len(r.right) + 1))


def _tokens(lexicon: Lexicon, lines: Sequence[Line], opener: str) -> list[_Token]:
    # Other kinds of bracket nest too, unless the grammar has them.
    pairs = [p for p in PAIRS.items() if p[0] == opener or lexicon.keep.isdisjoint(p)]
    marks = {",": ",", **{o: "(" for o, _ in pairs}, **{c: ")" for _, c in pairs}}
    signs = re.escape("".join(marks))
    whole = [s for s in lexicon.keep if len(s) > 1 and re.search(rf"[\s{signs}]", s)]
    quoted = [q + s + q for s in lexicon.keep for q in "'\""]
    pattern = re.compile(rf"{any_of([*whole, *quoted])}|[{signs}]|[^\s{signs}]+")
    tokens = []
    for number, text in lines:
        # qtree writes [.E, and forest braces a label.
        text = re.sub(r"(?<=\[)\.(?=[^\s\]])", "", text)
        if opener == "[" and lexicon.keep.isdisjoint("{}"):
            text = re.sub(r"\{([^{}\s]+)\}", lambda m: f"'{m[1]}'" if m[1] in marks else m[1], text)
        with at(line=number):
            for word in pattern.findall(text):
                if word in marks:
                    tokens.append(
                        _Token(word if word in lexicon.keep else None, marks[word], number)
                    )
                else:
                    tokens += [_Token(s, "", number) for s in lexicon.symbols(word, True)]
        if len(tokens) > MAX_TOKENS:
            raise LimitError(f"The tree has more than {MAX_TOKENS:,} symbols and brackets.")
    return tokens


class _Parser:
    def __init__(self, grammar: Grammar, tokens: list[_Token]) -> None:
        self.grammar, self.tokens = grammar, tokens
        self.label_first = tokens[0].mark != "("

    def _admit(self, node: _Open, symbol: str) -> tuple[int, _Open]:
        """The node as it is with one more child of this symbol, and what that costs."""
        if node.parent is None or symbol == EPSILON or not node.lawful:
            return 0, node
        right = (*labels(c for c in node.children if c.symbol != EPSILON), symbol)
        if (node.symbol, right) not in _beginnings(self.grammar):
            return _BROKEN, node._replace(lawful=False)
        return 0, node

    def _close(self, node: _Open, parent: _Open) -> tuple[int, _Open]:
        tree = make_node(self.grammar, node.symbol, node.children)
        whole = tree.children is None or find_rule(self.grammar, node.symbol, labels(tree.children))
        cost = _BROKEN if node.lawful and not whole else 0
        return cost, parent._replace(children=(*parent.children, tree))

    def moves(self, node: _Open, index: int) -> Iterator[tuple[int, int, _Open]]:
        """Each way on: the tokens that it takes, its cost, and the node that is then open."""
        token, *following = self.tokens[index : index + 2]
        if following:
            label, opener = (token, following[0]) if self.label_first else (following[0], token)
            if opener.mark == "(" and label.symbol is not None:
                cost, parent = self._admit(node, label.symbol)
                cost += 0 if self.grammar.is_nonterminal(label.symbol) else _DOUBTFUL
                yield 2, cost, _Open(parent, label.symbol, depth=node.depth + 1)
        if node.parent is None:
            return
        if token.mark == ")":
            yield 1, *self._close(node, node.parent)
        if token.symbol is not None and len(node.children) <= MAX_RIGHT_SIDE:
            cost, grown = self._admit(node, token.symbol)
            if self.grammar.is_nonterminal(token.symbol):
                cost += _BROKEN
            elif token.mark and not grown.lawful:
                cost += 2 * _DOUBTFUL
            yield 1, cost, grown._replace(children=(*grown.children, Tree(token.symbol)))
        if token.mark == ",":
            yield 1, _DOUBTFUL, node

    def parse(self) -> tuple[int, Tree] | None:
        size = len(self.tokens)
        closers = sum(token.mark == ")" for token in self.tokens)
        beams: dict[int, list[tuple[int, _Open]]] = defaultdict(list)
        beams[0].append((0, _Open(None, "")))
        for index, token in enumerate(self.tokens):
            alive = [s for s in beams.pop(index, ()) if index == 0 or 0 < s[1].depth <= closers]
            for cost, node in sorted(alive, key=lambda state: state[0])[:_BEAM]:
                for taken, more, following in self.moves(node, index):
                    beams[index + taken].append((cost + more, following))
            closers -= token.mark == ")"
        ended = [(cost, node.children[0]) for cost, node in beams[size] if not node.depth]
        return min(ended, key=lambda state: state[0], default=None)


def make_node(grammar: Grammar, symbol: str, children: Sequence[Tree]) -> Tree:
    """An `ε` is no child. Empty brackets stand for one only where the grammar has that rule."""
    if not children and not find_rule(grammar, symbol, ()):
        return Tree(symbol)
    return Tree(symbol, tuple(child for child in children if child.symbol != EPSILON))


def read_bracketed(lexicon: Lexicon, lines: Sequence[Line], opener: str) -> Tree:
    grammar, closer = lexicon.grammar, PAIRS[opener]
    tokens = _tokens(lexicon, lines, opener)
    found = _Parser(grammar, tokens).parse()
    surplus = sum((token.mark == "(") - (token.mark == ")") for token in tokens)
    paired = all(rule.right.count(opener) == rule.right.count(closer) for rule in grammar.rules)
    if found and not (found[0] >= _BROKEN and surplus and paired):
        return found[1]
    if surplus:
        more, fewer = (opener, closer) if surplus > 0 else (closer, opener)
        cause = f"The brackets do not pair up: there are {abs(surplus)} more {more} than {fewer}."
    else:
        cause = (
            "This is not one tree: a bracket has no label, something follows the root, or a node "
            f"has more than {MAX_RIGHT_SIDE} children."
        )
    advice = f"Write a tree as S{opener}a B{opener}b{closer}{closer}"
    if opener in lexicon.keep:
        advice += f", with the terminal {opener} in quotes"
    with at(line=tokens[-1].line):
        raise InputError(f"{cause} {advice}.")
