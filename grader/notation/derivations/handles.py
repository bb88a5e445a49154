"""Reads and writes a handle: a production with its position, or the form with the handle marked."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from grader.engine.derivations import Rewrite, Symbols, find_rule
from grader.engine.errors import InputError
from grader.engine.grammar import Grammar, spell
from grader.engine.handles import occurrences
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.derivations.answers import HandleAnswer
from grader.notation.derivations.text import (
    answer_lines,
    field_rows,
    is_workbook,
    json_object,
    symbol_string,
    titled_rows,
    without_bullet,
    written,
)
from grader.notation.document import Document, Lines
from grader.notation.grids.ruled import is_rule
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.structured import form_section, read_json

ROW = "Handle"
PRODUCTION, POSITION = COLUMNS = ("Production", "Position")
_MOST_LINES, _MOST_CHARACTERS = 12, 2_000

_TITLES = {
    "production": r"(?:reducing )?(?:production|rule)|reduction",
    "position": r"position|pos\.?|index|at|place",
    "handle": r"handle",
    "form": r"(?:right[ -])?(?:sentential )?form",
}
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_RANGE = r"(?P<start>\d{1,4})(?: ?(?:-|\.\.\.?|…|to|through) ?(?P<end>\d{1,4}))?"
# What a clause says is told by the words that open it.
_OPENING = re.compile(
    r"(?i)(?<![^\s,;(])(?:"
    r"(?P<form>(?:(?:in|of) )?(?:the )?(?:right[ -])?(?:sentential )?form)"
    r"|(?P<after>(?:(?:at|in) )?(?:the )?(?:position:? )?(?:(?:just|right) )?(?:after|following))"
    r"|(?P<edge>at (?:the )?(?:very )?(?:start|beginning|end)(?: of the form)?)"
    r"|(?P<ending>(?:ending|ends) (?:at|in)(?: position| symbol)?)"
    r"|(?P<position>(?:(?:starting|beginning|starts|begins) )?"
    r"(?:(?:(?:at|in|from) )?(?:positions?|pos\.?|index|symbols?|posición|posição)|at(?= \d)))"
    r"|(?P<rule>(?:(?:reduced?|reducing) )?(?:(?:by|using|with|via) )?(?:the )?(?:production|rule)"
    r"|reduce(?:d? (?:by|using|with))?|by|using)"
    r"|(?P<string>(?:the )?(?:handle|answer))"
    r")(?![^\W\d])(?: is\b)?(?: ?:(?!=)| ?=(?= ?\d))?"
)
_OCCURRENCE = re.compile(
    rf"(?i)(?:[,;(] ?)?(?:\b(?:at|on|for) )?(?:\bthe )?"
    rf"\b({'|'.join(_ORDINALS)}|\d(?:st|nd|rd|th)|last|(?:left|right)[ -]?most)\b"
    r"(?: occurrence(?: of)?| one)?"
)
_TRAILING_PLACE = re.compile(rf"(?:\s*[,;:@]\s*|\s+|(?=[(\[]))[(\[]?{_RANGE}[)\]]?$")
_RULE_NUMBER = re.compile(r"(?i)[(\[]?([#rp]?)(\d{1,4})[)\]]?(?:[,;.]|[,;]? ?@? (\d{1,4}))?")
_STRING_AND_RULE = re.compile(r"((?:(?!->).)+)([,;(])\s*([^\s,;(]+ ?->.*)")
_SUBSCRIPTED = re.compile(r"((?:\S+ ?-> ?)?(\S+?))(_?[1-9])")  # The textbook's id₂.
_UNDERLINED = re.compile(
    r"\\(?:underline|boxed|fbox)\{((?:[^{}]|\{[^{}]*\}){1,300})\}"
    r"|<(?:u|b|mark|strong|ins)>(.{1,300}?)</(?:u|b|mark|strong|ins)>"
    r"|(?<!\*)\*\*(?=[^\s*])(.{1,300}?)(?<=\S)\*\*|__(?=\S)(.{1,300}?)(?<=\S)__"
)
_MARKS = tuple(zip("⟦[{<_|(", "⟧]}>_|)", strict=True))


class _Reader:
    """Gathers what the clauses say. Only the form and the grammar guide it, never the answer."""

    def __init__(self, lexicon: Lexicon, form: Symbols) -> None:
        self.lexicon, self.grammar, self.form = lexicon, lexicon.grammar, form
        self.answer = HandleAnswer()
        self.number: int | None = None  # A position as typed, which may be of either end.
        self.end: int | None = None
        self.occurrence: int | None = None
        self.announced = ""  # By a label that has nothing after it on its line.

    def _settle(self, **said: Any) -> None:
        for name, value in said.items():
            if getattr(self.answer, name) not in (None, value):
                raise InputError(
                    "This names more than one handle, or one in two ways that differ. Give one."
                )
        self.answer = replace(self.answer, **said)

    def _quietly(self, text: str) -> Symbols | None:
        with suppress(InputError):
            return symbol_string(Lexicon(self.grammar, []), text)
        return None

    def _markings(self, text: str) -> Iterator[tuple[int, Symbols]]:
        """Each way in which the text is the form with brackets around some of it."""
        if len(text) > 3 * len(spell(self.form)) + 20:
            return
        for opener, closer in _MARKS:
            opens, closes = (
                [n for n, c in enumerate(text) if c == m][:20] for m in (opener, closer)
            )
            for start, end in ((a, b) for a in opens for b in closes if a < b):
                parts = text[:start], text[start + 1 : end], text[end + 1 :]
                before, inside, after = map(self._quietly, parts)
                if before is None or inside is None or after is None:
                    continue
                if before + inside + after == self.form:
                    yield len(before), inside

    def _marked(self, text: str) -> bool:
        """Takes in the form with its handle in brackets, if that is what the text is."""
        found = list(dict.fromkeys(self._markings(text)))
        rights = {rule.right for rule in self.grammar.rules}
        found = [marking for marking in found if marking[1] in rights] or found[:1]
        if len(found) > 1:
            raise InputError("It is unclear which brackets mark the handle. Give its position.")
        for position, right in found:
            self._settle(right=right, position=position)
        return bool(found)

    def _is_whole(self, text: str) -> bool:
        """Whether the text is a rule or a right side as it stands."""
        with suppress(InputError):
            return find_rule(self.grammar, *Lexicon(self.grammar, []).production(text)) is not None
        symbols = self._quietly(text)
        return bool(text) and any(rule.right == symbols for rule in self.grammar.rules)

    def _bared(self, text: str) -> Iterator[str]:
        """The text with less and less of the punctuation around it."""
        yield text
        for _ in range(4):
            if len(text) > 2 and text[0] + text[-1] in ("()", "<>", "[]", "{}"):
                text = text[1:-1].strip()
            else:
                text = re.sub(r"^[-,;:]|(?:[-,;.(]|\band|\bwhich is)$", "", text).strip()
            yield text

    def _handle(self, text: str, names_rule: bool) -> None:
        if not text:
            return
        if not self._is_whole(text):
            if both := _STRING_AND_RULE.fullmatch(text):
                self._handle(both[1].strip(), names_rule)
                self._handle(both[3].removesuffix(")") if both[2] == "(" else both[3], True)
                return
            if any(map(self._marked, self._bared(text))):
                return
        text = re.sub("[⟦⟧]", " ", text).strip()
        indexed = _SUBSCRIPTED.fullmatch(text)
        if (
            indexed
            and self.lexicon.find(indexed[2])
            and self._quietly(indexed[2] + indexed[3]) is None
        ):
            self._occurrence(indexed[3][-1])
            text = indexed[1]
        if found := _OCCURRENCE.search(text):
            self._occurrence(found[1].lower())
            before, after = text[: found.start()].strip(), text[found.end() :].strip()
            for part in (before, after.removesuffix(")") if found[0][0] == "(" else after):
                self._handle(part.strip(), names_rule)
            return
        cited = _RULE_NUMBER.fullmatch(text)
        if cited and (names_rule or cited[1]) and not self._is_whole(text):
            self._numbered(int(cited[2]))
            self._position(cited[3] or "", False)
            return
        texts = list(self._bared(text))
        placed = [(t[: m.start()], m) for t in texts if (m := _TRAILING_PLACE.search(t))]
        readings = [*((t, None) for t in texts), *placed]
        if whole := next((r for r in readings if self._is_whole(r[0])), None):
            text, place = whole
        else:
            legible = (r for r in readings if self._quietly(r[0].rpartition("->")[2]) is not None)
            text, place = next(legible, (texts[-1], None))
        if place:
            self._range(place)
        if "->" in text or (re.match(r"\S+ ?(?:=>|:=)", text) and self._quietly(text) is None):
            left, right = self.lexicon.production(text)
            self._settle(left=left, right=right)
        elif text:
            self._settle(right=symbol_string(self.lexicon, text))

    def _numbered(self, number: int) -> None:
        if not 0 < number <= len(self.grammar.rules):
            raise InputError(
                f"There is no rule {number}: they are numbered from 1 to {len(self.grammar.rules)}."
            )
        rule = self.grammar.productions[number]
        self._settle(left=rule.left, right=rule.right)

    def _occurrence(self, word: str) -> None:
        if word[0].isdigit():
            self.occurrence = int(word[0]) - 1
        else:
            self.occurrence = _ORDINALS.index(word) if word in _ORDINALS else -(word[:4] != "left")

    def _range(self, found: re.Match[str]) -> None:
        if found["end"]:
            self._settle(position=int(found["start"]) - 1)
        elif self.number not in (None, int(found["start"])):
            raise InputError("This gives two positions. Give that of the handle's first symbol.")
        else:
            self.number = int(found["start"])

    def _position(self, text: str, is_end: bool) -> None:
        if not (found := re.match(rf"[,;]? ?[#(\[]?{_RANGE}(?:\.0+(?:E\+0+)?)?[)\]]?", text)):
            if text and not _OCCURRENCE.match(text):
                raise InputError(
                    f"{excerpt(text)} is not a position. Count the form's symbols from 1, and give "
                    "the number of the handle's first."
                )
            self._handle(text, False)
            return
        if is_end:
            self.end = int(found["start"])
        else:
            self._range(found)
        self._handle(text[found.end() :].lstrip(".,;:) "), False)

    def _after(self, text: str) -> None:
        strings = [s for t in self._bared(text) if (s := self._quietly(t))]
        ends = next(
            (
                [at + len(s) for at in found]
                for s in strings
                if (found := occurrences(self.form, s))
            ),
            [],
        )
        opening = next((s for s in strings if self.form[: len(s)] == s), None)
        if len(ends) != 1 and not opening:
            raise InputError(
                f"After {excerpt(text)} is not one place in the form. Give it as a number."
            )
        self._settle(position=len(opening) if opening else ends[0])

    def take(self, text: str, topic: str) -> None:
        topic, self.announced = topic or self.announced or "string", ""
        openings = [m for m in _OPENING.finditer(text) if not self.lexicon.find(m[0])]
        starts = [0, *(m.end() for m in openings)]
        ends = [*(m.start() for m in openings), len(text)]
        for opening, start, end in zip((None, *openings), starts, ends, strict=True):
            clause, said = text[start:end].strip(), opening.lastgroup if opening else topic
            if opening and not clause and end == len(text) and said != "edge":
                self.announced = said or ""
            elif said == "edge" and opening:
                if "end" in opening[0].lower():
                    self.end = len(self.form)
                else:
                    self._settle(position=0)
                self._handle(clause.lstrip(".,;:) "), False)
            elif said in ("position", "ending"):
                self._position(clause, said == "ending")
            elif said == "after":
                self._after(clause)
            elif said != "form":
                self._handle(clause, said == "rule")
            elif not self._marked(clause) and self.form not in map(
                self._quietly, self._bared(clause)
            ):
                self.lexicon.warn(f"The exercise sets the form, so {excerpt(clause)} is not used.")

    def _place(self, right: Symbols) -> int | None:
        places, number = occurrences(self.form, right), self.number
        if number is not None:
            # Some books give the handle's right end, and only a programmer counts from 0.
            other = 0 if number == 0 else number - len(right)
            if number - 1 in places or other not in places:
                return number - 1
            reading = "counting from 0" if number == 0 else "that of the handle's last symbol"
            self.lexicon.warn(f"The position {number} was read as {reading}.")
            return other
        if self.end is not None:
            return self.end - len(right)
        if self.occurrence is None:
            return places[0] if len(places) == 1 else None
        if not -len(places) <= self.occurrence < len(places):
            raise InputError(
                f"{spell(right)} stands {len(places)} times in the form. Give its position."
            )
        return places[self.occurrence]

    def finish(self) -> HandleAnswer:
        """What the grammar and the form leave no choice about need not be said."""
        left, right, position = self.answer.left, self.answer.right, self.answer.position
        if right is None:
            return HandleAnswer(position=position if self.number is None else self.number - 1)
        lefts = {rule.left for rule in self.grammar.rules if rule.right == right}
        if left is None and len(lefts) == 1:
            (left,) = lefts
        if position is None or self.number is not None:
            self._settle(position=self._place(right))
        return replace(self.answer, left=left)


def _clauses(source: Source, lexicon: Lexicon) -> Iterator[tuple[int | None, str, str]]:
    """Each piece of text with its line, and what it is about unless it says otherwise."""
    topics = {"production": "rule", "handle": "string", "position": "position", "form": "form"}
    if isinstance(form_section(source), list):
        rows = field_rows(source, lexicon, _TITLES)
    elif form_section(source) is None and (data := read_json(source)) is not None:
        said = json_object(data, "production", "handle", "position")
        if not all(isinstance(said.get(key), str | int | None) for key in topics):
            raise InputError("In the JSON, production must be a string, and position a number.")
        rows = [(None, {key: str(said[key]) for key in topics if said.get(key) is not None})]
    else:
        rows = titled_rows(source, lexicon, _TITLES) or []
    for number, row in rows:
        yield from ((number, row[key], topic) for key, topic in topics.items() if row.get(key))
    if rows or isinstance(form_section(source), list):
        return
    if not is_workbook(source) and form_section(source) is None and "**" not in lexicon.keep:
        text = decode(source, lexicon.warnings)
        source = _UNDERLINED.sub(lambda m: _underlined(lexicon, m), text)
    for number, text in answer_lines(source, lexicon):
        if "|" not in lexicon.keep and text.startswith("|"):
            text = "" if is_rule(text) else text.replace("|", " ")
        bare = without_bullet(text).strip()
        yield number, bare if _OPENING.match(bare) or "->" in bare else text.strip(), ""


def _underlined(lexicon: Lexicon, found: re.Match[str]) -> str:
    """Brackets for the emphasis, which would be lost as markup. That on a label is only markup."""
    text = next(filter(None, found.groups()))
    is_markup = _OPENING.match(text) or "->" in text or (text.isdigit() and not lexicon.find(text))
    return found[0] if is_markup else rf"\text{{ ⟦{text}⟧ }}"


def read_handle(
    source: Source, grammar: Grammar, warnings: list[str], form: Symbols
) -> HandleAnswer:
    lexicon = Lexicon(grammar, warnings)
    reader, clauses = _Reader(lexicon, form), list(_clauses(source, lexicon))
    if len(clauses) > _MOST_LINES or any(len(text) > _MOST_CHARACTERS for _, text, _ in clauses):
        raise InputError("This is too long for one handle. Write it as A -> b C at position 3.")
    for number, text, topic in clauses:
        with at(line=number):
            reader.take(text, topic)
    return reader.finish()


def write_handle(handles: Sequence[Rewrite]) -> tuple[dict[str, Any], Document]:
    """The first is the answer. The data lists them all."""
    found = [
        {"production": f"{rule.left} -> {written(rule.right)}", "position": at + 1}
        for at, rule in handles
    ]
    lines = tuple(f"{column}: {found[0][column.lower()]}" for column in COLUMNS)
    return {**found[0], "handles": found}, (Lines(lines),)
