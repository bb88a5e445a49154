"""Splits run-together symbols when only the nonterminals are known for sure."""

import re
from collections.abc import Collection, Iterable

from grader.engine.grammar import SHORT_NAME
from grader.notation.markup import any_of

# Terminals that courses spell with several characters.
KEYWORDS = frozenset(
    re.findall(
        r"\S+",
        """id num if then else fi while do od for to begin end or and not xor true false int real
        float char bool void var let in of op div mod nil null const print read write return case
        set get atom stmt expr other up sub sup digit letter number ident string type call new""",
    )
)
_OPERATORS = ("==", "!=", "<=", ">=", "<>", ":=", "&&", "||", "++", "--", "**", "<<", ">>", "=>")
_MORE_OPERATORS = ("+=", "-=", "*=", "/=", "::", "...", "..")

_PIECE = rf"""<[^\W_][\w -]{{0,98}}>'*|\w+(?:'+\w*)*(?:-\w\w+'*)*
    |\\[A-Za-z]{{2,}}|{any_of(_OPERATORS + _MORE_OPERATORS)}|\S"""


class Splitter:
    """Tells the symbols in a word such as `aAb`, `(E)` or `id=E`."""

    def __init__(self, nonterminals: Collection[str], terminals: Collection[str] = ()) -> None:
        self.nonterminals = frozenset(nonterminals)
        self.terminals = frozenset(terminals)
        self._short = {name for name in nonterminals if SHORT_NAME.fullmatch(name)}
        self._letters: set[str] = set()
        self._unspaced = False
        signs = [name for name in (*nonterminals, *terminals) if not re.match(r"\w", name)]
        self._piece = re.compile(f"{any_of(signs)}|{_PIECE}" if signs else _PIECE, re.VERBOSE)
        self._nonterminal = re.compile(f"({any_of(self._short)})")
        self._terminal = re.compile(any_of(terminals))

    def joins(self, word: str) -> bool:
        """Whether the word is several symbols, whatever the rest of the grammar is like."""
        return bool(re.search(r"\w", word)) and len(self._coarse(word)) > 1

    def study(self, words: Iterable[str]) -> None:
        """Learns from all the words of the right sides whether letters are run together."""
        for word in words:
            self._letters.update(piece for piece in self._coarse(word) if len(piece) == 1)
            self._unspaced |= any(len(self._around(p)) > 1 for p in self._piece.findall(word))

    def split(self, word: str) -> list[str]:
        return [symbol for piece in self._coarse(word) for symbol in self._fine(piece)]

    def _known(self, text: str) -> bool:
        return text in self.nonterminals or text in self.terminals

    def _coarse(self, word: str) -> list[str]:
        """Split at punctuation and around nonterminals."""
        if self._known(word):
            return [word]
        pieces = []
        for piece in self._piece.findall(word):
            if piece[0] == "<" and self._is_comparison(piece):
                parts = ["<", piece[1:-1], ">"]
            elif "-" in piece[1:] and self._is_difference(piece):
                parts = re.split("(-)", piece)
            else:
                parts = [piece]
            pieces += [symbol for part in parts for symbol in self._around(part)]
        return [symbol for piece in pieces for symbol in self._by_terminals(piece)]

    def _is_comparison(self, piece: str) -> bool:
        """Whether `<E>` is three symbols and not a name."""
        return piece[1:-1] in self.nonterminals and not self._known(piece)

    def _is_difference(self, piece: str) -> bool:
        """Whether `id-id` is three symbols and not a name."""
        if self._known(piece) or not piece[0].isalnum():
            return False
        parts = piece.split("-")
        return len(set(parts)) == 1 or any(
            self._known(part) or len(part) == 1 or len(self._around(part)) > 1 for part in parts
        )

    def _around(self, piece: str) -> list[str]:
        """`aAb` as three, if each of its capitals is a nonterminal."""
        if self._known(piece) or not self._short or not piece[0].isalnum():
            return [piece]
        parts = self._nonterminal.split(piece)
        if any(re.search("[A-Z_']", part) and part not in self.terminals for part in parts[::2]):
            return [piece]
        # Else and SET are words, even beside the nonterminals E, S and T.
        if len(piece) > 2 and piece.lower() in KEYWORDS and (piece.istitle() or piece.isupper()):
            return [piece]
        return [part for part in parts if part]

    def _by_terminals(self, piece: str) -> list[str]:
        if not self.terminals or self._known(piece):
            return [piece]
        parts = self._terminal.findall(piece)
        return parts if "".join(parts) == piece else [piece]

    def _fine(self, piece: str) -> list[str]:
        """Where letters are run together, `ab` is two terminals, but `id` and `foo` are one."""
        if not self._unspaced or self._known(piece) or piece.lower() in KEYWORDS:
            return [piece]
        if not piece.isalnum():
            return [piece]
        if re.search("[A-Z]", piece):
            # aB, where B has no rule. A name has more lower-case letters in a row, or none.
            lettered = not (piece.isupper() and len(piece) > 2) and not re.search("[a-z]{2}", piece)
            return list(piece) if lettered else [piece]
        if len(piece) == 2 or self._letters.issuperset(piece):
            return list(piece)
        is_word = re.search("[aeiou]", piece) and re.search("[i-w]", piece)
        return [piece] if is_word else list(piece)
