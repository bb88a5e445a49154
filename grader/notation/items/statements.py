"""Cuts lines into items, headings and transitions."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grader.engine.errors import InputError, LimitError
from grader.engine.items import DOT
from grader.notation import spellings
from grader.notation.grids.cells import is_caption
from grader.notation.items.item import ItemReader, Stated
from grader.notation.items.moves import CLOSURE, GOTO, Heading, Move, heading_in, moves_in
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.state_names import state_name

_LEFT = re.compile(r"(?:<[^<>\s]+>|[$]?[^\W\d][\w-]*['*\"]*)$")
_EDGE_BEFORE = re.compile(r"(?:^|\s)-+[ (]?$|\w-+\(?$")
_RULE_LABEL = re.compile(r"\s*(?:\(\d+\)|\d+[.)]?)\s+")
_ACTION = r"(?i:acc(?:ept)?|reduce|r ?\d)\b"
_SUCCESSOR = re.compile(
    rf"(?:(?P<apart>\t|  )\s*|\s)\(?(?P<word>(?:=>|->|(?i:shift|{GOTO})) ?)?"
    r"(?P<name>(?i:state )?[A-Za-z]?_?\d+|I_?[A-Z])\)?$"
)
_REMARK = re.compile(
    rf"(?:\t|  |\s(?=\()|\s//|\s=>|\s--)\s*\(?(?:{_ACTION}|(?i:kernel|core|{CLOSURE})\b)[^\t]*$"
)
# Where the items of a line end, and a heading or a transition begins.
_AFTER_ITEMS = re.compile(
    rf"(?<=\}})\)?\s*=|(?<=[)\]])\s*= ?(?=\{{)|(?<=\s)\((?={GOTO} ?\(|(?i:from) )|"
    rf"(?<=[\s}}\];,])(?:{GOTO} ?\(|(?:I_?|(?i:state) I?)\d+ ?[:=]|{CLOSURE} ?\()"
)
_NEXT_SET = re.compile(r"(?<=\})[,;]? {0,9}\S{0,40} ?[=:]? ?\{$")
_COMMENT = re.compile(r"\s(?://|\s#|\s--) ?[^\W\d]{3}[^•]*$")
_PREFIXED = re.compile(r"(?:I_?|(?i:state)[ =:I]+)\d")
_SECTION = re.compile(rf"\s*(?i:kernel|core|items?|{CLOSURE}|{GOTO}s?|transitions?) ?:")
_ACTION_LINE = re.compile(rf"\s*(?:\S+\s+)?\[?{_ACTION}[^•]*")
_RULE = re.compile(r"[\s=_+\u2500-\u257f-]+")
_WIDE_GAP = re.compile(r"\s{2,}")
_CLOSERS = {"[": "]", "(": ")", "<": ">"}
_LONGEST_LEFT = 120
_LONGEST_ITEM = 10_000


class Successor(NamedTuple):
    """The state written beside the item before it."""

    name: str


class Unread(NamedTuple):
    text: str


Statement = Stated | Successor | Heading | Move | Unread


class Scanner:
    def __init__(self, lexicon: Lexicon, lookaheads: bool) -> None:
        self.lexicon = lexicon
        self.items = ItemReader(lexicon, lookaheads)
        self._left = ""  # That of the last item, for a line that opens with a bar.
        self._prefixed = False  # Once states are called I3, a number before an item counts items.
        self._known: dict[str, list[Statement]] = {}

    def line(self, text: str) -> list[Statement]:
        text = _WIDE_GAP.sub(lambda gap: "\t" if "\t" in gap[0] else "  ", text.strip())
        unlabelled = text[label.end() :] if (label := _RULE_LABEL.match(text)) else text
        self._prefixed = self._prefixed or bool(_PREFIXED.match(text))
        if self._prefixed and re.search("->.*[•.]", unlabelled[:200]):
            text = unlabelled
        if self._left and unlabelled.startswith("|") and re.search("[•.]", unlabelled):
            text = f"{self._left} -> {unlabelled[1:]}"
        if text not in self._known:
            self._known[text] = list(self._statements(text))
        found = self._known[text]
        lefts = [s.item.production.left for s in found if isinstance(s, Stated)]
        self._left = lefts[-1] if lefts else self._left
        return found

    def _statements(self, text: str) -> Iterator[Statement]:
        if _RULE.fullmatch(text):
            return
        if section := _SECTION.match(text):
            text = text[section.end() :].strip()
        if DOT not in text and (moves := self._moves(text)):
            yield from moves
            return
        starts = self._starts(text)
        if not starts and (arrowed := self._with_arrow(text)):
            text, starts = arrowed, self._starts(arrowed)
        if not starts:
            yield from self._between(text, alone=True)
            return
        opener = _opener(text[: starts[0][0]])
        yield from self._between(text[: starts[0][0]].rstrip().removesuffix(opener))
        for (start, arrow), (end, _) in zip(starts, [*starts[1:], (len(text), 0)], strict=True):
            tail = text[arrow + 2 : end].strip()
            # A mark that stands apart before a wide gap is the item's own.
            parted = end < len(text) and not re.search(r" [,;](?:  |\t)$", text[end - 4 : end])
            following = _opener(tail) if end < len(text) and opener else ""
            left = text[start:arrow].strip()
            yield from self._item(left, tail.removesuffix(following), opener, parted)
            opener = following

    def _moves(self, text: str) -> list[Move] | None:
        """`goto(I0, a) = I3` may also head the items of I3, so alone it is left to `_between`.

        `A -> 1.` and `A -> 1` lead to no state where they can be meant as an item.
        """
        left, _, right = text.partition("->")
        rules = self.lexicon.grammar.alternatives.get(left.strip(), ())
        if ("." in right and rules) or any("".join(rule.right) == right.strip() for rule in rules):
            return None
        moves = moves_in(text, self.lexicon)
        if moves and len(moves) == 1 and moves[0].source and re.match(GOTO, text):
            return None
        return moves

    def _starts(self, text: str) -> list[tuple[int, int]]:
        """Where each item's left side begins, and where its arrow does."""
        starts: list[tuple[int, int]] = []
        for arrow in re.finditer("->", text):
            last = starts[-1][1] + 2 if starts else 0
            _check_length(text[last : arrow.start()])
            floor = max(arrow.start() - _LONGEST_LEFT, last)
            before = text[floor : arrow.start()].rstrip()
            start = self._left_side(before)
            if start is None or _EDGE_BEFORE.search(before[:start]):
                continue
            is_terminal = "->" in self.lexicon.keep and not before[:start].endswith(("[", "; "))
            # In A -> • B -> I3 the second arrow leads to a state.
            to_state = starts and _SUCCESSOR.fullmatch(text, arrow.start() - 1)
            if not (starts and is_terminal) and not to_state:
                starts.append((floor + start, arrow.start()))
        return starts

    def _left_side(self, before: str) -> int | None:
        word = len(before) - len(before.split()[-1]) if before else 0
        match = _LEFT.search(before, word)
        for start in range(word, match.start() + 1 if match else len(before)):
            if self.lexicon.grammar.is_nonterminal(self.lexicon.find(before[start:]) or ""):
                return start
        return match.start() if match else None

    def _with_arrow(self, text: str) -> str | None:
        """`A : a . B` and the like, which is an item only if it has a dot."""
        label = _RULE_LABEL.match(text)
        for body in (text, text[label.end() :]) if label else (text,):
            for arrow in spellings.WEAK_ARROWS:
                left, found, right = body.partition(arrow)
                name = left.strip(" [")
                known = (
                    name == "$accept"
                    or self.lexicon.find(name) in self.lexicon.grammar.alternatives
                )
                if found and known and re.search("[•._]", right) and "->" not in right:
                    return f"{left} -> {right}"
        return None

    def _between(self, text: str, alone: bool = False) -> Iterator[Statement]:
        """Text that holds no item: a whole line if `alone`."""
        if not text.strip():
            return
        _check_length(text)
        heading = heading_in(text, self.lexicon)
        if heading is not None:
            if heading.names or heading.entered_by or "{" in text:
                yield heading
        elif moves := moves_in(text, self.lexicon, loose=alone):
            yield from moves
        elif alone and _ACTION_LINE.fullmatch(text):
            self._passed_over()
        elif DOT in text or (self.lexicon.find(text.split()[0]) and " ." in text):
            raise InputError(f"{excerpt(text)} has no arrow. Write an item as A -> b • C.")
        elif not alone or re.match(rf"{GOTO} ?\(", text) or _PREFIXED.match(text):
            raise InputError(
                f"{excerpt(text)} is neither an item, the name of a state nor a transition. Write "
                "them as A -> b • C, as I3: and as goto(I3, a) = I4."
            )
        elif not is_caption(" ".join(text.split())) or re.search(r"\d(?!\))", text):
            yield Unread(text)

    def _passed_over(self) -> None:
        self.lexicon.warn("The remarks beside the items, such as accept or reduce, are not marked.")

    def _item(self, left: str, tail: str, opener: str, more: bool) -> Iterator[Statement]:
        _check_length(tail)
        after = ""
        if comment := _COMMENT.search(tail):
            self._passed_over()
            tail = tail[: comment.start()]
        if found := self._end_of_items(tail) or (_NEXT_SET.search(tail) if more else None):
            tail, after = tail[: found.start()], tail[found.start() :]
        tail = tail.strip()
        if remark := _REMARK.search(tail):
            self._passed_over()
            tail = tail[: remark.start()].rstrip()
        successor = None
        if (beside := _SUCCESSOR.search(tail)) and self._is_successor(beside):
            tail, successor = tail[: beside.start()].rstrip(), state_name(beside["name"])
        yield from self.items.read(left, _spellings(tail, opener, more and not after))
        if successor:
            yield Successor(successor)
        yield from self._between(after)

    def _end_of_items(self, tail: str) -> re.Match[str] | None:
        """In a grammar that has them, `} =` and `) = {` are terminals."""
        for found in _AFTER_ITEMS.finditer(tail):
            marks = tail[found.start() - 1 : found.end()]
            if (
                "=" not in self.lexicon.keep
                or self.lexicon.keep.isdisjoint("{}")
                or "=" not in marks
            ):
                return found
        return None

    def _is_successor(self, beside: re.Match[str]) -> bool:
        if beside["word"] and not self.lexicon.find(beside["word"]):
            return True
        try:
            Lexicon(self.lexicon.grammar, []).symbols(beside["name"])
        except InputError:
            return bool(beside["apart"]) or not beside["name"].isdigit()
        return beside["apart"] == "\t" and not beside.string[: beside.start()].endswith(",")


def _check_length(text: str) -> None:
    if len(text) > _LONGEST_ITEM:
        raise LimitError(
            f"{excerpt(text)} runs on for more than {_LONGEST_ITEM:,} characters, which is the "
            "limit. Write one item a line."
        )


def _opener(before: str) -> str:
    """The bracket that opens an item, unless it belongs to `closure(`."""
    before = before.rstrip()
    return before[-1:] if before[-1:] in _CLOSERS and not re.search(r"\w\($", before[-2:]) else ""


def _ends_in_punctuation(text: str) -> bool:
    """A full stop is one only where it cannot be the item's dot."""
    is_stop = text.endswith(".") and (DOT in text or text.endswith(("}.", "].")))
    return len(text) > 1 and (is_stop or text[-1] in ",;:|})")


def _spellings(tail: str, opener: str, more: bool) -> tuple[str, ...]:
    """The right side with and without each mark after it that may be punctuation or a terminal."""
    forms = [tail.strip()]
    while len(forms) < 6 and _ends_in_punctuation(forms[-1]):
        forms.append(forms[-1][:-1].rstrip())
    if opener:
        closed = [form[:-1].rstrip() for form in forms if form.endswith(_CLOSERS[opener])]
        forms = closed or forms
    elif more and len(forms) > 1 and tail.rstrip()[-1] in ",;":
        forms[:2] = forms[1], forms[0]
    # A last resort that has lost its dot would give the wrong complaint.
    return tuple(form for form in forms if re.search("[•.]", form)) or (forms[0],)
