"""Reads the stack of an LR parser: `0 E 1`, `0E1`, `0 1`, `01`, `S0S1` or `$ E`."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from grader.engine.errors import InputError
from grader.engine.grammar import END
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.spellings import END_MARKERS
from grader.notation.state_names import state_name
from grader.notation.traces.stacks import (
    Symbols,
    above_marker,
    is_symbols,
    symbols_in,
    unpunctuated,
)

Style = Literal["interleaved", "states", "run-together", "symbols"]

_PREFIXED = re.compile(r"(?:[ISqs]_?\d+[ ,]*)+")
_STATE = re.compile(r"(?:[ISqs]_?|_)?(?:0|[1-9]\d{0,5})")
_PAIR = r"\((?:(\S|[^\s,()]{2,100}), ?)?(\d{1,6})\)"
_PAIRS = re.compile(rf"(?:{_PAIR} ?)+")  # (0)(id, 5)


class LRStack(NamedTuple):
    symbols: Symbols | None = None
    states: Symbols | None = None

    def words(self) -> list[str]:
        pairs = zip(self.symbols or (), (self.states or ())[1:], strict=False)
        return [*(self.states or ())[:1], *(word for pair in pairs for word in pair)]


class StackReader:
    """Reads one column. Where digits run together, the line before shows where they part."""

    def __init__(self, lexicon: Lexicon, cells: Sequence[str]) -> None:
        self.lexicon = lexicon
        self.longest = max(map(len, lexicon.keep)) + 4  # With quotes, or as an end marker.
        self.style = self._style([self._bare(cell) for cell in cells])

    def _bare(self, text: str) -> str:
        text = " ".join(text.split())
        if _PAIRS.fullmatch(text):
            text = " ".join(" ".join(pair) for pair in re.findall(_PAIR, text)).strip()
        markers = (m for m in END_MARKERS if text.startswith(m) and self.lexicon.find(m) == END)
        return text.removeprefix(max(markers, key=len, default="")).strip()

    def _style(self, cells: Sequence[str]) -> Style:
        if all(_PREFIXED.fullmatch(cell) for cell in cells):
            return "states"
        fits: dict[Style, int] = dict.fromkeys(("interleaved", "states", "symbols"), 0)
        has_symbols = False
        for cell in cells[:60]:
            if words := self._alternating(cell, []):
                fits["interleaved"] += 1
                has_symbols |= len(words) > 1
            names = _state_words(cell)
            # Beside numbers, a letter that the grammar has is a symbol and not a state.
            mixed = re.search(r"\d", cell) and any(
                map(self.lexicon.find, filter(str.isalpha, names))
            )
            fits["states"] += bool(cell) and not mixed and all(map(state_name, names))
            fits["symbols"] += is_symbols(cell, self.lexicon)
        if not has_symbols and fits["states"] >= fits["interleaved"]:
            del fits["interleaved"]
        style = max(fits, key=fits.__getitem__)
        spaced = any(len(_state_words(cell)) > 1 and "(" not in cell for cell in cells)
        return "run-together" if style == "states" and not spaced else style

    def read(self, text: str, before: LRStack, depth: int | None) -> LRStack:
        """`depth` is the number of states that the rest of the trace suggests."""
        if self.style == "symbols":
            return LRStack(above_marker(symbols_in(text, self.lexicon)))
        text = self._bare(text)
        if self.style == "interleaved":
            words = self._alternating(text, before.words())
            return LRStack(tuple(words[1::2]), tuple(words[::2])) if words else self._loose(text)
        if re.fullmatch(r"[0-9 ]+", text) and (
            self.style == "run-together" or re.match(r"0\d", text)
        ):
            return LRStack(None, _parted(text.replace(" ", ""), before.states or (), depth))
        names = [state_name(word) or _not_a_state(word) for word in _state_words(text)]
        return LRStack(None, tuple(names))

    def _alternating(self, text: str, before: Sequence[str]) -> list[str] | None:
        """State, symbol, state and so on; None if the text is no such thing."""
        text = unpunctuated(text, self.lexicon)
        words = text.split()
        found = [
            self.lexicon.find(word)
            if place % 2
            else None
            if re.match(r"0\d", word)
            else state_name(word)
            for place, word in enumerate(words)
        ]
        spaced = len(words) > 1 or not re.search(r"\d\D", text)
        if spaced and len(words) % 2 and all(found):
            return [word for word in found if word]
        ends = [0]
        for word in before:
            start = len(text) - len(text[ends[-1] :].lstrip())
            if not text.startswith(word, start):
                break
            ends.append(start + len(word))
        dead: set[tuple[int, int]] = set()
        for kept in reversed(range(len(ends))):
            if (rest := self._rest(text, ends[kept], kept % 2, dead)) is not None:
                return [*before[:kept], *rest]
        return None

    def _rest(
        self, text: str, start: int, turn: int, dead: set[tuple[int, int]]
    ) -> list[str] | None:
        """Depth first, the longest word first. `turn` is 1 where a symbol comes next."""
        waiting: list[tuple[int, int, tuple[str, ...]]] = [(start, turn, ())]
        while waiting:
            start, turn, words = waiting.pop()
            start += text[start : start + 1] == " "
            if start == len(text) and turn:
                return list(words)
            if (start, turn) in dead:
                continue
            dead.add((start, turn))
            piece = text[start : start + (self.longest if turn else 8)].partition(" ")[0]
            for size in range(1, len(piece) + 1):
                word = piece[:size]
                meaning = self.lexicon.find(word) if turn else _STATE.fullmatch(word) and word
                if meaning:
                    name = meaning if turn else word.lstrip("ISqs_")
                    waiting.append((start + size, 1 - turn, (*words, name)))
        return None

    def _loose(self, text: str) -> LRStack:
        """A stack that lacks a state or a symbol is legible, and so is marked."""
        symbols: list[str] = []
        states: list[str] = []
        for word in unpunctuated(text, self.lexicon).split():
            is_symbol = self.lexicon.find(word) and (
                len(states) > len(symbols) or not word.isdigit()
            )
            for piece in [word] if is_symbol else re.findall(r"(?:\b[Iq]_?)?[0-9]+|[^0-9]+", word):
                if not is_symbol and piece[-1].isdigit() and (name := state_name(piece)):
                    states.append(name)
                else:
                    symbols += self.lexicon.symbols(piece)
        return LRStack(tuple(symbols), tuple(states))


def _state_words(text: str) -> list[str]:
    if _PREFIXED.fullmatch(text):
        return re.findall(r"[ISqs]_?\d+", text)
    if re.fullmatch(r"(?:\d|\(\d+\))+", text) and "(" in text:
        return re.findall(r"\(\d+\)|\d", text)
    return re.findall(r"[^\s,\[\]|]+", text)


def _not_a_state(word: str) -> str:
    raise InputError(f"{excerpt(word)} is not the name of a state. Write states as 0 4 12.")


def _parted(digits: str, before: Symbols, depth: int | None) -> Symbols:
    """Only the top state is new, so the others are as wide as they were on the line before."""

    def cut(count: int) -> Symbols:
        states, rest = [], digits
        for width in [*map(len, before), *[1] * count][:count]:
            states.append(rest[:width])
            rest = rest[width:]
        return (*states, rest)

    def is_plausible(states: Symbols) -> bool:
        return (
            re.fullmatch(r"[1-9]\d{0,2}" if len(states) > 1 else r"0|[1-9]\d?", states[-1])
            is not None
        )

    shared = 0
    while shared < len(before) and cut(shared + 1)[:-1] == before[: shared + 1]:
        shared += 1
    if depth and is_plausible(cut(depth - 1)):
        return cut(depth - 1)
    for count in (shared, shared - 1):
        if count >= 0 and is_plausible(cut(count)) and len(cut(count)[-1]) < 3:
            return cut(count)
    return (*cut(shared)[:-1], *cut(shared)[-1])
