"""A grammar while it is being read: what the three forms have in common."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast, get_args

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Associativity, Grammar, PrecedenceLevel
from grader.notation.lexicon import at, excerpt

ASSOCIATIVITIES = tuple(f"%{name}" for name in get_args(Associativity))
DIRECTIVES = (*ASSOCIATIVITIES, "%start", "%token")

# A word in quotes may hold spaces, and one in double quotes may hold both kinds of quote.
WORD = re.compile(r"""'[^'\n]{1,110}'(?!\S)|"[^\n]{1,110}?"(?!\S)|\S+""")


def is_quoted(word: str) -> bool:
    return len(word) > 2 and word[0] == word[-1] and word[0] in "'\""


def unquoted(word: str) -> str:
    return word[1:-1] if is_quoted(word) else word


def refusal(line: int, message: str) -> InputError:
    return InputError(f"Line {line}: {message}", line=line)


def _check(symbols: Iterable[str]) -> None:
    for symbol in symbols:
        if not symbol.strip() or not symbol.isprintable():
            raise InputError(
                f"The symbol {excerpt(ascii(symbol))} is blank or has a character that cannot be "
                "shown. Type it again."
            )
        if len(symbol) > limits.MAX_SYMBOL_LENGTH:
            raise LimitError(
                f"The symbol {excerpt(symbol)} has more than {limits.MAX_SYMBOL_LENGTH} characters."
            )
        # Plain form could not quote it.
        if "'" in symbol and '" ' in symbol:
            raise InputError(f"The symbol {excerpt(symbol)} holds both kinds of quote. Rename it.")


class Rule(NamedTuple):
    left: str
    right: tuple[str, ...]
    prec: str | None = None


@dataclass
class Draft:
    rules: list[Rule] = field(default_factory=list)
    precedence: list[PrecedenceLevel] = field(default_factory=list)
    tokens: list[str] = field(default_factory=list)  # Every terminal that was declared.
    start: str | None = None

    def declare(self, directive: str, symbols: list[str], line: int) -> None:
        """Takes in a line that begins with one of `DIRECTIVES`."""
        if not symbols or (directive == "%start" and len(symbols) > 1):
            amount = "one symbol" if directive == "%start" else "the terminals that it declares"
            raise refusal(line, f"{directive} must be followed by {amount}.")
        if directive == "%start":
            self.start = symbols[0]
            return
        with at(line=line):
            _check(symbols)
        self.tokens += symbols
        if directive in ASSOCIATIVITIES:
            associativity = cast(Associativity, directive[1:])
            self.precedence.append(PrecedenceLevel(associativity, tuple(symbols)))

    def add(self, rule: Rule, line: int) -> None:
        with at(line=line):
            # One more than the limit, for a written rule 0.
            if len(self.rules) > limits.MAX_PRODUCTIONS:
                raise LimitError(f"The grammar has more than {limits.MAX_PRODUCTIONS:,} rules.")
            _check((rule.left, *rule.right))
        self.rules.append(rule)

    def grammar(self) -> Grammar:
        return Grammar.from_rules(self.rules, self.start, self.precedence)
