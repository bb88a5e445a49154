"""Reads symbols, productions and items in plain text, knowing the grammar."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END, EPSILON, Grammar, Production, analysis, spell
from grader.engine.items import Item
from grader.notation import spellings
from grader.notation.markup import plain, symbols_of

MAX_RUN = 5_000  # Characters without a space.
MAX_DOT_PLACES = 110

_WORD = re.compile(r"""(?:'[^']{1,100}'|"[^"]{1,100}")(?!\S)|\S+""")


@contextmanager
def at(
    *, line: int | None = None, row: str | None = None, column: str | None = None
) -> Iterator[None]:
    """Adds the place to an `InputError` that has none."""
    try:
        yield
    except InputError as error:
        if (error.line, error.row, error.column) != (None, None, None):
            raise
        named = (("line", line), ("row", row), ("column", column))
        place = ", ".join(f"{word} {excerpt(str(v))}" for word, v in named if v is not None)
        if not place:
            raise
        message = f"{place[0].upper()}{place[1:]}: {error}"
        raise type(error)(message, line=line, row=row, column=column) from None


def excerpt(text: str, length: int = 60) -> str:
    """The text on one line, cut to a length that suits a message."""
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


class _Meaning(NamedTuple):
    symbol: str
    guessed: bool


class _Split(NamedTuple):
    """A run of characters as symbols. The fewer guesses, quotes and then symbols, the likelier."""

    guesses: tuple[tuple[str, str], ...]
    symbols: tuple[str, ...]
    quotes: int = 0  # In T'E', the marks are primes and not quotes around E.

    @property
    def cost(self) -> tuple[int, int, int]:
        return len(self.guesses), self.quotes, len(self.symbols)


@analysis
def _meanings(grammar: Grammar) -> dict[str, list[_Meaning]]:
    """Every spelling of every symbol. A spelling belongs to the first tier that has it."""
    symbols = (*grammar.terminals, *grammar.alternatives)
    tiers: list[tuple[bool, list[tuple[str, str]]]] = [
        (False, [(s, s) for s in symbols]),
        (False, [(q + s + q, s) for s in (*symbols, END) for q in "'\""]),
        (False, [(text, END) for text in spellings.END_MARKERS]),
        (False, [(text, s) for s in symbols for text in _respellings(s)]),
        (False, [(text, EPSILON) for text in spellings.EPSILON_SIGNS]),
        (True, [(text, s) for s in symbols for text in (s.capitalize(), s.upper(), s.lower())]),
    ]
    meanings: dict[str, list[_Meaning]] = {}
    for guessed, pairs in tiers:
        for text, symbol in [pair for pair in dict.fromkeys(pairs) if pair[0] not in meanings]:
            meanings.setdefault(text, []).append(_Meaning(symbol, guessed))
    return meanings


@analysis
def _lengths(grammar: Grammar) -> list[int]:
    return sorted({len(text) for text in _meanings(grammar)})


def _respellings(symbol: str) -> list[str]:
    """`<expr>` for `expr`, `A_1` for `A1`, and the other way round."""
    texts = [plain(symbol), re.sub(r"(?<=[^\W\d_])(?=\d)", "_", symbol)]
    texts.append(re.sub(r"(?<=\w)_(?=\d)", "", symbol))
    if re.fullmatch(r"<.+>", symbol) and re.search(r"\w", symbol):
        texts += [symbol[1:-1], symbol.replace("_", "-")]
    elif symbol[0].isalpha():
        texts.append(f"<{symbol}>")
    if symbol[1:].endswith("'"):
        texts.append(symbol.replace("'", "`"))
    if symbol.endswith("''"):
        texts.append(symbol[:-2] + '"')
    return [text for text in texts if text]


@analysis
def _productions(grammar: Grammar) -> dict[tuple[str, tuple[str, ...]], Production]:
    return {(p.left, p.right): p for p in reversed(grammar.productions)}


@analysis
def _unspaced(grammar: Grammar) -> dict[tuple[str, str], list[Production]]:
    found: dict[tuple[str, str], list[Production]] = {}
    for production in reversed(_productions(grammar).values()):
        found.setdefault((production.left, "".join(production.right)), []).append(production)
    return found


class Lexicon:
    """The grammar's symbols under all their spellings. Errors carry no place: see `at`."""

    at = staticmethod(at)

    def __init__(self, grammar: Grammar, warnings: list[str]) -> None:
        self.grammar = grammar
        self.warnings = warnings
        self.keep = symbols_of(grammar)
        self._meanings = _meanings(grammar)
        self._lengths = _lengths(grammar)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def find(self, text: str) -> str | None:
        """The symbol that the text surely is, or None. It neither guesses nor warns."""
        text = text.strip()
        meanings = self._meanings.get(text, ())
        if len(meanings) == 1 and not meanings[0].guessed:
            return meanings[0].symbol
        if not meanings and text.lower().replace(" ", "") in spellings.EPSILON_WORDS:
            # With ( E ) in the grammar, (E) is three symbols.
            return None if text[0] == "(" and "(" in self.keep else EPSILON
        return None

    def symbol(self, text: str) -> str:
        """One symbol of the grammar, `$` or `ε`."""
        text = text.strip()
        if found := self.find(text):
            return found
        meanings = [meaning.symbol for meaning in self._meanings.get(text, ())]
        if text in spellings.EPSILON_GUESSES:
            # Nobody writes e for the nonterminal E, but a word processor writes E for e.
            meanings = [EPSILON] if text.islower() else [*meanings, EPSILON]
        if len(meanings) > 1:
            raise InputError(f"{text} could be {' or '.join(meanings)}. Write the one you mean.")
        if not meanings:
            raise self._unknown(text)
        self.warn(f"{text} was read as {meanings[0]}.")
        return meanings[0]

    def symbols(self, text: str, keep_epsilon: bool = False) -> tuple[str, ...]:
        """A string of symbols, spaced or run together. It may hold `$`. An `ε` is left out."""
        if whole := self.find(text):
            found = [whole]
        elif text.strip() in spellings.EPSILON_GUESSES:
            found = [self.symbol(text)]
        else:
            found = [symbol for word in self._words(text) for symbol in self._split(word)]
        return tuple(symbol for symbol in found if keep_epsilon or symbol != EPSILON)

    def _words(self, text: str) -> Iterator[str]:
        for word in _WORD.findall(text):
            yield from [word] if word in self._meanings else word.split()

    def _split(self, word: str) -> tuple[str, ...]:
        if found := self.find(word):
            return (found,)
        if len(word) > MAX_RUN:
            raise LimitError(f"{excerpt(word)} runs on for more than {MAX_RUN:,} characters.")
        # The two likeliest readings of each prefix.
        best: dict[int, list[_Split]] = {0: [_Split((), ())]}
        reached = 0
        for start in range(len(word)):
            if start not in best:
                continue
            reached, before = start, best.pop(start)
            for end in (start + n for n in self._lengths if start + n <= len(word)):
                text = word[start:end]
                for symbol, guessed in self._meanings.get(text, ()):
                    guess = ((text, symbol),) if guessed else ()
                    quotes = text == f"'{symbol}'"
                    longer = [
                        _Split(s.guesses + guess, (*s.symbols, symbol), s.quotes + quotes)
                        for s in before
                    ]
                    best[end] = sorted(best.get(end, []) + longer, key=lambda s: s.cost)[:2]
        if len(word) not in best:
            if re.search(r"\{.+\}", word) and self.keep.isdisjoint("{}"):
                return self.symbols(re.sub("[{}]", " ", word), True)  # LaTeX's grouping.
            raise self._unknown(word, reached)
        first, *others = best[len(word)]
        for other in others:
            if other.symbols == first.symbols or other.cost[:2] > first.cost[:2]:
                continue
            one, two = excerpt(spell(first.symbols)), excerpt(spell(other.symbols))
            if other.cost == first.cost:
                raise InputError(
                    f"{excerpt(word)} could be {one} or {two}. Put spaces between the symbols."
                )
            self.warn(f"{excerpt(word)} was read as {one}, not as {two}.")
        for text, symbol in first.guesses:
            self.warn(f"{text} was read as {symbol}.")
        return first.symbols

    def _unknown(self, text: str, start: int = 0) -> InputError:
        if not text:
            return InputError("A symbol is missing.")
        known = (*self.grammar.lookaheads, *self.grammar.nonterminals)
        # The whole name around the character at which reading stopped.
        names = (m[0] for m in re.finditer(r"\w+'*|.", text) if m.end() > start)
        name = excerpt(next(names, text) if start else text)
        folded = {symbol.lower(): symbol for symbol in reversed(known)}
        close = difflib.get_close_matches(name.lower(), folded, n=1, cutoff=0.6)
        if close:
            advice = f"Did you mean {folded[close[0]]}?"
        else:
            advice = f"Its symbols are {excerpt(' '.join(known), 120)}"
        within = f" (in {excerpt(text)})" if name != excerpt(text) else ""
        return InputError(f"{name}{within} is not a symbol of the grammar. {advice}")

    def sides(self, text: str) -> tuple[str, str]:
        """The text on each side of a production's arrow."""
        text = text.strip()
        for arrow in (spellings.ARROW, *spellings.ARROWS, *spellings.WEAK_ARROWS):
            index = text.find(arrow, 1)
            if index > 0 and (arrow == spellings.ARROW or self.find(text[:index])):
                return text[:index].strip(), text[index + len(arrow) :].strip()
        raise InputError(f"{excerpt(text)} has no arrow. Write a production as A -> b C.")

    def numbered(self, left: str, right: Iterable[str]) -> Production:
        """The grammar's production with these sides, or else one numbered -1."""
        right = tuple(right)
        return _productions(self.grammar).get((left, right)) or Production(-1, left, right)

    def production(self, text: str) -> tuple[str, tuple[str, ...]]:
        """The two sides of a production, which the grammar need not have."""
        left, right = self.sides(text)
        production, _ = self._resolve(left, "", right)
        return production.left, production.right

    def item(self, text: str) -> Item:
        """An item without lookaheads. Its production is numbered -1 if the grammar lacks it."""
        left, right = self.sides(text)
        failure = InputError(f"{excerpt(text)} has no dot. Write an item as A -> b • C.")
        foreign: list[Item] = []
        for dot in spellings.DOTS:
            places = [match.start() for match in re.finditer(re.escape(dot), right)]
            items: dict[Item, None] = {}
            # A mark that is part of a symbol is the dot only if the rest is a true production.
            shared = bool(places) and any(dot in symbol for symbol in self.keep)
            if len(places) > (MAX_DOT_PLACES if shared else 1):
                raise InputError(f"{excerpt(text)} has more than one dot. Write one item a line.")
            for place in places:
                try:
                    item = Item(*self._resolve(left, right[:place], right[place + len(dot) :]))
                except InputError as error:
                    if not shared:
                        raise
                    failure = error if dot in spellings.DOTS[:2] else failure
                    continue
                if item.production.number >= 0 or not shared:
                    items[item] = None
                elif dot in spellings.DOTS[:2] and len(places) == 1:
                    foreign.append(item)
            if len(items) > 1:
                one, two, *_ = items
                raise InputError(f"{excerpt(text)} could be {one} or {two}. Write the dot as •.")
            if items:
                return next(iter(items))
        if foreign and self.numbered(*self.production(text)).number < 0:
            return foreign[0]
        raise failure

    def _resolve(self, left: str, before: str, after: str) -> tuple[Production, int]:
        """The production `left -> before after`, and how many of its symbols are in `before`."""
        name = self.find(left)
        if found := name and self._as_written(name, before, after):
            return found
        head, tail = self.symbols(before), self.symbols(after)
        right = head + tail
        grammar = self.grammar
        if right in ((grammar.start,), (grammar.start, END)) and self._names_rule_zero(left, right):
            self.warn(f"{left} was read as the augmented start symbol, {grammar.augmented_start}.")
            name = grammar.augmented_start
        name = name or self.symbol(left)
        if not grammar.is_nonterminal(name):
            raise InputError(f"{name} is not a nonterminal, so it cannot stand before an arrow.")
        if right == (END,) and self.numbered(name, ()).number >= 0:
            self.warn(f"{name} -> {(before + after).strip()} was read as {name} -> {EPSILON}.")
            head = right = ()
        return self.numbered(name, right), len(head)

    def _as_written(self, left: str, before: str, after: str) -> tuple[Production, int] | None:
        """The one production of the grammar that the text spells, however it is spaced."""
        head, words = before.split(), (*before.split(), *after.split())
        if exact := _productions(self.grammar).get((left, words)):
            return exact, len(head)
        breaks = set(_ends(words))
        fitting = [
            production
            for production in _unspaced(self.grammar).get((left, "".join(words)), ())
            if breaks.issubset(_ends(production.right))
        ]
        if len(fitting) > 1:
            raise InputError(
                f"{left} -> {excerpt(' '.join(words))} could be {fitting[0]} or {fitting[1]}. "
                "Put spaces between the symbols."
            )
        if not fitting:
            return None
        return fitting[0], [0, *_ends(fitting[0].right)].index(sum(map(len, head)))

    def _names_rule_zero(self, left: str, right: tuple[str, ...]) -> bool:
        """Whether `left` is the writer's own name for the augmented start symbol."""
        name = self.find(left)
        if name is None:
            return bool(re.fullmatch(r"[<$]?\w{1,20}['*]{0,3}>?", left))
        primed = name == self.grammar.start + "'" and name != self.grammar.augmented_start
        return primed and self.numbered(name, right).number < 0


def _ends(words: Iterable[str]) -> Iterator[int]:
    """Where each word ends, when they are run together."""
    end = 0
    for word in words:
        end += len(word)
        yield end
