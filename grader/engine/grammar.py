"""The grammar: productions, declared precedence, and the conventions it is worked under."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, Literal, NamedTuple, ParamSpec, TypeVar

from grader.engine import limits
from grader.engine.errors import InputError, LimitError

END = "$"
EPSILON = "ε"

Associativity = Literal["left", "right", "nonassoc", "precedence"]
Augmentation = Literal["plain", "end-marker", "shift-end-marker"]

# The shapes of a word that plain form takes for one symbol.
PLAIN_SYMBOL = re.compile(r"\w+(?:-\w+)*'*|<[\w-]+>'*|[-+*/=<>!&:.^%?~]+|[^\s|]")
# A textbook's nonterminal is one capital, perhaps with a number and primes.
SHORT_NAME = re.compile(r"[A-Z](?:_?\d+)?'*")
# The words that are the notation's own: punctuation, or a spelling of ε or of an arrow.
_NEEDS_QUOTES = re.compile(
    r"""^['"%]|^(//|/\*)|->|::=|^(;|[^ -~]|<?(.*psilon|eps|empty|lambda|va[cz].o)>?)$""", re.I
)


def quoted(symbol: str) -> str:
    """The symbol, in quotes unless it is sure to be read as itself when it stands alone."""
    is_plain = PLAIN_SYMBOL.fullmatch(symbol) and not _NEEDS_QUOTES.search(symbol)
    return symbol if is_plain else _in_quotes(symbol)


def _in_quotes(symbol: str) -> str:
    return f'"{symbol}"' if "'" in symbol else f"'{symbol}'"


def spell(symbols: Iterable[str]) -> str:
    """A string of symbols for people to read: `a B`, or `ε` for none."""
    return " ".join(symbols) or EPSILON


class Production(NamedTuple):
    number: int
    left: str
    right: tuple[str, ...]
    prec: str | None = None  # The name after %prec.

    def __str__(self) -> str:
        return f"{self.left} -> {spell(self.right)}"


class PrecedenceLevel(NamedTuple):
    associativity: Associativity
    symbols: tuple[str, ...]


@dataclass(frozen=True)
class Conventions:
    """Where textbooks differ in ways that change the right answer."""

    # plain: S' -> S. end-marker: S' -> S $, accepting on $ (Appel).
    # shift-end-marker: S' -> S $, shifting $ into a state that accepts (Bison).
    augmentation: Augmentation = "plain"
    accept_fills_row: bool = False
    nullable_column: bool = False
    kernel_only: bool = False

    def describe(self) -> list[str]:
        """The conventions as a student is told them."""
        return [
            {
                "plain": "Rule 0 is the augmented rule. $ is never shifted.",
                "end-marker": "Rule 0 ends in $. The parser accepts on $ and does not shift it.",
                "shift-end-marker": "Rule 0 ends in $, which is shifted into a state that accepts.",
            }[self.augmentation],
            "In an LR(0) table, accept fills its whole row."
            if self.accept_fills_row
            else "Accept stands under $ alone.",
            "Nullable is a column of its own, and FIRST has no ε."
            if self.nullable_column
            else "ε is in FIRST of a nullable symbol, and never in FOLLOW.",
            "Item sets list their kernel items only."
            if self.kernel_only
            else "Item sets list all their items, closure included.",
        ]


Rule = tuple[str, Sequence[str]] | tuple[str, Sequence[str], str | None]


@dataclass(frozen=True)
class Grammar:
    """An augmented context-free grammar. Build one with `Grammar.from_rules`.

    `terminals` leaves out `$`, and `nonterminals` the augmented start symbol. Both are in order of
    first appearance.
    """

    productions: tuple[Production, ...]
    terminals: tuple[str, ...]
    nonterminals: tuple[str, ...]
    precedence: tuple[PrecedenceLevel, ...] = ()  # Loosest first.
    conventions: Conventions = Conventions()
    _analyses: dict[Hashable, Any] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @classmethod
    def from_rules(
        cls,
        rules: Iterable[Rule],
        start: str | None = None,
        precedence: Iterable[PrecedenceLevel] = (),
    ) -> Grammar:
        """Numbers `(left, right)` or `(left, right, prec)` rules from 1 and adds rule 0.

        A written augmented rule becomes rule 0; if it ends in `$`, that sets the convention.
        """
        written = [(r[0], tuple(r[1]), r[2] if len(r) == 3 else None) for r in rules]
        if not written:
            raise InputError("The grammar has no rules. Write one a line, such as S -> a S.")
        start = written[0][0] if start is None else start
        conventions = Conventions()
        own = _written_augmentation(written, start)
        if own is not None:
            augmented, right, _ = written.pop(own)
            start = right[0]
            if len(right) == 2:
                conventions = Conventions(augmentation="end-marker")
        nonterminals = dict.fromkeys(left for left, _, _ in written)
        terminals = {s: None for _, right, _ in written for s in right if s not in nonterminals}
        if start not in nonterminals:
            raise InputError(f"The start symbol {start} has no rule.")
        if own is None:
            augmented, right = start + "'", (start,)
            while augmented in nonterminals or augmented in terminals:
                augmented += "'"
        productions = [Production(0, augmented, right)]
        productions += [Production(number, *rule) for number, rule in enumerate(written, 1)]
        grammar = cls(
            tuple(productions),
            tuple(terminals),
            tuple(nonterminals),
            tuple(precedence),
            conventions,
        )
        _check(grammar)
        return grammar

    @property
    def start(self) -> str:
        return self.productions[0].right[0]

    @property
    def augmented_start(self) -> str:
        return self.productions[0].left

    @property
    def rules(self) -> tuple[Production, ...]:
        """The productions without the augmented one."""
        return self.productions[1:]

    @functools.cached_property
    def lookaheads(self) -> tuple[str, ...]:
        """The terminals and then `$`: the columns of an LL(1) or ACTION table."""
        return (*self.terminals, END)

    @functools.cached_property
    def alternatives(self) -> dict[str, tuple[Production, ...]]:
        """Each nonterminal's productions. The augmented start symbol is a key too."""
        grouped: dict[str, list[Production]] = {}
        for production in self.productions:
            grouped.setdefault(production.left, []).append(production)
        return {left: tuple(productions) for left, productions in grouped.items()}

    def is_nonterminal(self, symbol: str) -> bool:
        return symbol in self.alternatives

    def forget(self) -> None:
        """Drops the analyses. They refer back here, so only the collector would free them."""
        self._analyses.clear()

    def with_conventions(self, conventions: Conventions) -> Grammar:
        if conventions == self.conventions:
            return self
        right = (self.start,) if conventions.augmentation == "plain" else (self.start, END)
        augmented = Production(0, self.augmented_start, right)
        return replace(self, productions=(augmented, *self.rules), conventions=conventions)

    def written(self, symbol: str) -> str:
        """The symbol as plain form writes it. Beside a nonterminal B, aB would be two symbols."""
        if self.is_nonterminal(symbol):
            is_name = re.match(r"[^\W\d]|<\w", symbol)
            return quoted(symbol) if is_name else _in_quotes(symbol)
        joins = re.search(r"\w[->]", symbol) or not self._lettered.isdisjoint(symbol)
        return _in_quotes(symbol) if joins else quoted(symbol)

    @functools.cached_property
    def _lettered(self) -> frozenset[str]:
        """The capitals that, with perhaps a number and primes, name a nonterminal."""
        return frozenset(name[0] for name in self.alternatives if SHORT_NAME.fullmatch(name))

    def plain_lines(self, productions: Iterable[Production]) -> list[str]:
        """The declarations and then the productions, in plain form."""
        lines = [
            f"%{level.associativity} {' '.join(map(self.written, level.symbols))}"
            for level in self.precedence
        ]
        for production in productions:
            prec = f" %prec {self.written(production.prec)}" if production.prec else ""
            right = spell(map(self.written, production.right))
            lines.append(f"{self.written(production.left)} -> {right}{prec}")
        return lines

    def __str__(self) -> str:
        """Plain form, which reads back as the same rules under the same numbers."""
        shown = self.productions if _shows_rule_zero(self) else self.rules
        return "\n".join(self.plain_lines(shown))


_Written = tuple[str, tuple[str, ...], str | None]


def _written_augmentation(rules: Sequence[_Written], start: str) -> int | None:
    """The index of the start symbol's rule, if that rule is itself an augmented one."""
    own = [index for index, rule in enumerate(rules) if rule[0] == start]
    if len(own) != 1:
        return None
    right = rules[own[0]][1]
    ends_in_marker = len(right) == 2 and right[1] == END
    marked = start.endswith(("'", "0")) or start == "$accept"
    if not (ends_in_marker or (marked and len(right) == 1)):
        return None
    if any(start in rule[1] for rule in rules) or all(rule[0] != right[0] for rule in rules):
        return None
    return own[0]


def _shows_rule_zero(grammar: Grammar) -> bool:
    """Whether the other rules alone would be read with a different rule 0."""
    try:
        implied = Grammar.from_rules((rule.left, rule.right) for rule in grammar.rules)
    except InputError:
        return True
    return implied.productions[0] != grammar.productions[0]


def _check(grammar: Grammar) -> None:
    symbols = (*grammar.terminals, *grammar.nonterminals)
    for count, limit, what in (
        (len(grammar.rules), limits.MAX_PRODUCTIONS, "rules"),
        (len(symbols), limits.MAX_SYMBOLS, "symbols"),
        (max(map(len, symbols)), limits.MAX_SYMBOL_LENGTH, "characters in one symbol"),
    ):
        if count > limit:
            raise LimitError(f"The grammar has {count:,} {what}; the limit is {limit:,}.")
    for rule in grammar.rules:
        if len(rule.right) > limits.MAX_RIGHT_SIDE:
            raise LimitError(
                f"Rule {rule.number} has {len(rule.right):,} symbols on its right side; "
                f"the limit is {limits.MAX_RIGHT_SIDE}."
            )
        for reserved, meaning in ((END, "the end marker"), (EPSILON, "the empty string")):
            if reserved == rule.left or reserved in rule.right:
                raise InputError(
                    f"Rule {rule.number} ({rule}) uses {reserved} as a symbol, but {reserved} is "
                    f"{meaning}. Remove it or give the symbol another name."
                )
    declared: set[str] = set()
    for symbol in (symbol for level in grammar.precedence for symbol in level.symbols):
        if symbol in declared:
            raise InputError(f"The precedence of {symbol} is declared twice. Keep one.")
        if symbol in grammar.nonterminals:
            raise InputError(f"{symbol} is a nonterminal, so it cannot be given a precedence.")
        declared.add(symbol)
    for rule in grammar.rules:
        if rule.prec is not None and rule.prec not in declared:
            raise InputError(
                f"Rule {rule.number} ({rule}) says %prec {rule.prec}, but no %left, %right or "
                f"%nonassoc line declares {rule.prec}."
            )


_P = ParamSpec("_P")
_T = TypeVar("_T")


def analysis(
    compute: Callable[Concatenate[Grammar, _P], _T],
) -> Callable[Concatenate[Grammar, _P], _T]:
    """Keeps a function's result with the grammar. Callers must not change what it returns."""

    @functools.wraps(compute)
    def kept(grammar: Grammar, /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        key = (compute, args, *kwargs.items()) if args or kwargs else compute
        analyses = grammar._analyses
        if key not in analyses:
            analyses[key] = compute(grammar, *args, **kwargs)
        result: _T = analyses[key]
        return result

    return kept
