"""The members of one set, between its brackets."""

import re
from collections.abc import Iterable
from itertools import pairwise

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.engine.sets import in_order
from grader.notation.lexicon import Lexicon

_NOTHING = {"∅", "Ø", "ø", "φ", "Φ", "ϕ", "-", "–", "—", "none", "nothing"}
_SEPARATORS = ",;|/、"
_AWKWARD = re.compile(r"""[\s,{}]|^['"]""")
QUOTED = r"""'[^'\s,]+'|"[^"\s,]+"|','|",\""""


def braced(grammar: Grammar, symbols: Iterable[str]) -> str:
    """`{a, ',', b}`, which reads back as the same set."""

    def shown(symbol: str) -> str:
        if not _AWKWARD.search(symbol):
            return symbol
        return f'"{symbol}"' if "'" in symbol else f"'{symbol}'"

    return "{" + ", ".join(map(shown, in_order(grammar, symbols))) + "}"


class Members:
    """Reads the sets of one answer, whose habits decide what a lone comma is."""

    def __init__(self, grammar: Grammar, warnings: list[str], bodies: Iterable[str]) -> None:
        self._grammar, self._warnings = grammar, warnings
        self._lexicon = Lexicon(grammar, warnings)
        used = "".join((*grammar.terminals, *grammar.nonterminals))
        breaks = re.escape("".join(c for c in _SEPARATORS if c == "," or c not in used))
        awkward = [t for t in grammar.terminals if t != "," and _AWKWARD.search(t)]
        whole = "".join(
            rf"""(?:['"]{symbol}['"]|{symbol})(?![^\s,])|"""
            for symbol in map(re.escape, sorted(awkward, key=len, reverse=True))
        )
        self._token = re.compile(rf"{whole}(?:{QUOTED})(?![^\s,])|,|[^\s{breaks}]+")
        self._spaced = any(
            "," not in pair for body in bodies for pair in pairwise(self._token.findall(body))
        )

    def read(self, body: str) -> frozenset[str]:
        tokens = self._token.findall(body)
        if len(tokens) == 1 and tokens[0] in _NOTHING - set(self._grammar.terminals):
            return frozenset()
        found = {symbol for token in tokens if token != "," for symbol in self._symbols(token)}
        if "," in self._grammar.terminals and self._holds_comma(body.strip(), tokens):
            found.add(",")
        return frozenset(found)

    def _symbols(self, word: str) -> tuple[str, ...]:
        try:
            return (self._lexicon.symbol(word),)
        except InputError as unknown:
            try:
                symbols = self._lexicon.symbols(word, keep_epsilon=True)
            except InputError:
                raise unknown from None
            # A B is more likely a string left in the set than two members.
            if not symbols or any(map(self._grammar.is_nonterminal, symbols)):
                raise
        self._warnings.append(f"{word} was read as the members {' and '.join(symbols)}.")
        return symbols

    def _holds_comma(self, body: str, tokens: list[str]) -> bool:
        """A comma is a member where it does not stand between two others."""
        if "," not in tokens:
            return False
        if "," in (tokens[0], tokens[-1]) or (",", ",") in pairwise(tokens):
            return True
        if tokens.count(",") > 1 or " , " not in body:
            return False
        if not self._spaced:
            self._warnings.append(
                f"The comma in {{{body}}} was read as a separator. Write ',' for the terminal."
            )
        return self._spaced
