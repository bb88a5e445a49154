"""One written item: its core, its lookaheads, and the punctuation around it.

Commas, bars and brackets may be terminals too, so each way to cut the text is tried, and the
grammar decides between them.
"""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON
from grader.engine.items import DOT, Item
from grader.engine.limits import Budget
from grader.notation.lexicon import Lexicon, excerpt

_PAIRS = {"[": "]", "(": ")", "{": "}", "<": ">"}
_CUTS = re.compile(r"[,;\[{\t]|  ")
_SEPARATORS = "/|,;"
_QUOTED = re.compile(r"""'[^'\s]+'|"[^"\s]+\"""")
_EPSILON_AND_DOT = re.compile(r"^(?P<dot>[•.] ?)?[^\s•.]+ ?(?(dot)|[•.])$")
_STEPS = 1_500_000


class Stated(NamedTuple):
    item: Item
    lookaheads: frozenset[str]
    past_epsilon: bool | None = None  # Where ε is written out: whether the dot is after it.


class _Core(NamedTuple):
    item: Item
    past_epsilon: bool | None
    warnings: list[str]


class ItemReader:
    def __init__(self, lexicon: Lexicon, lookaheads: bool) -> None:
        self.lexicon, self.wants_lookaheads = lexicon, lookaheads
        self._budget = Budget(_STEPS, "Reading the items", "Write one item a line.")
        self._cores: dict[tuple[str, str], _Core | InputError] = {}
        self._lists: dict[str, frozenset[str] | None] = {}
        self._known: dict[tuple[str, tuple[str, ...]], list[Stated]] = {}

    def read(self, left: str, rights: tuple[str, ...]) -> list[Stated]:
        """The items of the first of these spellings of a right side that is the grammar's."""
        if (left, rights) not in self._known:
            self._known[left, rights] = self._read(left, rights)
        return self._known[left, rights]

    def _read(self, left: str, rights: tuple[str, ...]) -> list[Stated]:
        for true, complete in product((True, False), repeat=2):
            for right in rights:
                if found := self._one(left, right, true, complete):
                    return [found]
                if several := self._alternatives(left, right, true, complete):
                    return several
        raise self._failure(left, rights[-1])

    def _failure(self, left: str, right: str) -> InputError:
        for head, tail in self._cuts(right):
            if isinstance(self._core(left, head), _Core):
                for word in re.split(r"[\s/|,;]+", tail.strip("[]{}()")):
                    self.lexicon.symbols(word)
        head = right if "," in self.lexicon.keep else right.partition(",")[0]
        core = self._core(left, head.strip())
        if isinstance(core, InputError):
            return core
        return InputError(f"{excerpt(right)} cannot be read. Write an item as A -> b • C, d / e.")

    def _core(self, left: str, right: str) -> _Core | InputError:
        if (left, right) not in self._cores:
            # Symbols that are run together are slow to split, and no real item has hundreds.
            self._budget.spend(5 + sum(len(w) ** 2 for w in right.split()) // 50 + len(right) // 4)
            quiet = Lexicon(self.lexicon.grammar, [])
            try:
                item = quiet.item(f"{left} -> {right}")
            except LimitError:
                raise
            except InputError as error:
                self._cores[left, right] = error
            else:
                spelled = None if item.production.right else _EPSILON_AND_DOT.match(right)
                past = not spelled["dot"] if spelled else None
                self._cores[left, right] = _Core(item, past, quiet.warnings)
        return self._cores[left, right]

    def _cuts(self, right: str) -> Iterator[tuple[str, str]]:
        """Each way to part the core from the lookaheads, the shortest core first."""
        for cut in _CUTS.finditer(right):
            self._budget.spend(1 + len(right) // 200)
            head = right[: cut.start()]
            tail = right[cut.start() if cut[0] in _PAIRS else cut.end() :].strip()
            if head.strip() and tail:
                yield head, tail

    def _one(self, left: str, right: str, true: bool, complete: bool) -> Stated | None:
        """`true` asks for a rule of the grammar, and `complete` for lookaheads as the kind has."""
        with_lookaheads = self.wants_lookaheads == complete
        found: dict[tuple[Item, frozenset[str]], tuple[str, _Core]] = {}
        for head, tail in self._cuts(right) if with_lookaheads else [(right, "")]:
            core = self._core(left, head.strip())
            if isinstance(core, _Core) and (core.item.production.number >= 0 or not true):
                lookaheads = self._lookaheads(tail) if tail else frozenset()
                if lookaheads is not None:
                    found.setdefault((core.item, lookaheads), (head, core))
        if not found:
            return None
        # In spaced text a comma that touches the core ends it, and a terminal stands apart.
        touching = [key for key, (head, _) in found.items() if " " in head and head[-1] != " "]
        by_core = {item: (item, lookaheads) for item, lookaheads in reversed(found)}
        item, lookaheads = touching[0] if touching else by_core[next(reversed(found))[0]]
        if len(by_core) > 1 and not touching and true:
            other = next(other for other in by_core if other != item)
            self.lexicon.warn(f"{left} -> {excerpt(right)} was read as {item}, not as {other}.")
        core = found[item, lookaheads][1]
        for warning in core.warnings:
            self.lexicon.warn(warning)
        return Stated(item, lookaheads, core.past_epsilon)

    def _alternatives(self, left: str, right: str, true: bool, complete: bool) -> list[Stated]:
        """`A -> • a | • b, c`, where lookaheads at the end serve the alternatives without any."""
        dot = DOT if DOT in right else "."
        parts: list[str] = []
        for part in right.split("|"):
            if dot in part or not parts:
                parts.append(part)
            else:
                parts[-1] += "|" + part
        found: list[Stated] = []
        for part in map(str.strip, reversed(parts)) if len(parts) > 1 else ():
            stated = self._one(left, part, true, complete)
            if stated is None and found and (bare := self._one(left, part, true, not complete)):
                stated = bare._replace(lookaheads=found[0].lookaheads)
            if stated is None:
                return []
            found.insert(0, stated)
        return found

    def _lookaheads(self, text: str) -> frozenset[str] | None:
        if text not in self._lists:
            self._budget.spend(1 + len(text) // 50)
            inside = text[1:-1].strip() if _PAIRS.get(text[0]) == text[-1] else ""
            # Brackets around a list are its own, unless they are listed themselves: ( / ).
            readings = (self._listed(form) for form in (text, inside) if form)
            found = next(filter(None, readings), None)
            self._lists[text] = found or self._run_together(inside or text)
        return self._lists[text]

    def _listed(self, text: str) -> frozenset[str] | None:
        """Symbols with one kind of separator between each two, or with spaces alone."""
        find = self.lexicon.find
        if symbol := find(text):
            return frozenset([symbol])
        for separator in filter(text.__contains__, _SEPARATORS):
            between = re.escape(separator)
            word = re.compile(rf"({_QUOTED.pattern}|\S+?)\s*(?:{between}\s*(?=\S)|$)")
            symbols, read = [], 0
            while (match := word.match(text, read)) and (symbol := find(match[1])):
                symbols.append(symbol)
                read = match.end()
            if read == len(text):
                return frozenset(symbols)
        spaced = [find(word) for word in text.split()]
        bracketed = _PAIRS.get(text[0]) == text[-1] and "," in text
        return frozenset(filter(None, spaced)) if all(spaced) and not bracketed else None

    def _run_together(self, text: str) -> frozenset[str] | None:
        """The last resort: mixed separators, or none, and spellings that need a warning."""
        separators = "".join(s for s in _SEPARATORS if s not in self.lexicon.keep)
        if not self.lexicon.keep.isdisjoint(set(text) & set(",;/|[]{}")):
            return None
        quiet = Lexicon(self.lexicon.grammar, [])
        words = re.split(rf"[\s{separators}]+", text)
        try:
            symbols = [s for word in words if word for s in quiet.symbols(word, True)]
        except InputError:
            return None
        for warning in quiet.warnings:
            self.lexicon.warn(warning)
        return frozenset(symbols) if symbols and text[-1] not in separators else None


def over_epsilon(item: Item, past: bool) -> Item:
    """The item of an answer that takes ε for a symbol."""
    return Item(item.production._replace(number=-1, right=(EPSILON,)), int(past))
