"""Reads and writes whether a string is a viable prefix, and its valid items."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.engine.items import DOT, Item
from grader.notation.answers import Source
from grader.notation.derivations.answers import PrefixAnswer
from grader.notation.derivations.text import (
    Line,
    answer_lines,
    field_rows,
    json_object,
    json_text,
    titled_rows,
    without_bullet,
    written,
)
from grader.notation.document import Document, Lines
from grader.notation.items.item import Stated
from grader.notation.items.moves import Heading
from grader.notation.items.statements import Scanner, Unread
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.sets.names import truth_of, yes_or_no
from grader.notation.structured import form_section, read_json

VIABLE, ITEMS = "viable", "items"  # The sections of the form.
PREFIX_ROW, VIABLE_COLUMN = "Prefix", "Viable"

_LABELLED = re.compile(
    r"(?i)(?:is [^?]*viable[^?]*\?|(?:viable(?: prefix)?|answer)\??\s*[:=?-])\s*"
)
_WORD = re.compile(r"([^\s,.;:!]+)[\s,.;:!-]*")
_CLAIM = re.compile(
    r"(?i)(?:(?!->).)*?(?P<no>(?:\bnot?|n't|\bnon)[ -](?:an? |be an? )?|\b[iu]n)?"
    r"viable(?: prefix)?\b[\s,.;:!]*"
)
_TITLE = re.compile(
    r"(?i)(?:(?:and |with )?(?:the |its )?(?:valid )?(?:LR ?\(0\) )?(?:kernel |closure )?items?"
    r"(?: (?:valid )?(?:for|of) (?:(?!->)[^:])*?)?(?: are)?"
    r"|kernel|closure|(?:state |I_?)\d{1,4})\s*(?:[:=]|$)\s*"
)
_NOTHING = re.compile(r"(?i)(?:none|∅|\{ ?\}|(?:there are )?no (?:valid )?items?)\.?")
_REASON = re.compile(r"(?:(?!->).)*?[^\W\d]{2} [^\W\d]{2,}\b(?!'* ?->)|\(?(?:because|since|as)\b")
_FULL_STOP = re.compile(r"[•.](?:(?!->)[^•.])*\.$")  # After an item that has its dot.
_COLUMNS = {VIABLE: r"viable(?: prefix)?\??", ITEMS: r"(?:valid )?items?"}


def _truth(word: str) -> bool:
    if (truth := truth_of(word)) is None:
        raise InputError(f"{excerpt(word)} is neither yes nor no. Write one of those.")
    return truth


def _verdict(lexicon: Lexicon, text: str) -> tuple[list[bool], str]:
    """What the line's opening says of the prefix, and the rest of the line."""
    said = []
    if label := _LABELLED.match(text):
        text = text[label.end() :]
    if (word := _WORD.match(text)) and (truth := truth_of(word[1])) is not None:
        # T and F begin items too, and 1 numbers them.
        alone = word.end() == len(text) or (len(word[1]) > 1 and not lexicon.find(word[1]))
        if label or (alone and not _NOTHING.fullmatch(text)):
            said.append(truth)
            text = text[word.end() :]
    if claim := _CLAIM.match(text):
        said.append(not claim["no"])
        text = text[claim.end() :]
    return said, text


def _items(scanner: Scanner, text: str) -> Iterator[Item]:
    if "." not in scanner.lexicon.keep and _FULL_STOP.search(text):
        text = text.removesuffix(".")
    for statement in scanner.line(text) or ([Unread(text)] if re.search(r"\w", text) else []):
        if isinstance(statement, Stated):
            if statement.lookaheads:
                scanner.lexicon.warn("LR(0) items are asked for, so lookaheads are not marked.")
            yield statement.item
        elif isinstance(statement, Unread):
            raise InputError(
                f"{excerpt(statement.text)} is neither yes, no nor an item. Write an item as "
                "A -> b • C."
            )
        elif not isinstance(statement, Heading):
            scanner.lexicon.warn("Transitions are not asked for, so they are not marked.")


def _from_lines(lexicon: Lexicon, lines: Sequence[Line], said: list[bool]) -> PrefixAnswer:
    items: list[Item] = []
    scanner, says_none = Scanner(lexicon, False), False
    for number, text in lines:
        with at(line=number):
            claims, text = _verdict(lexicon, without_bullet(text).strip())
            said += claims
            if len(set(said)) > 1:
                raise InputError("The answer says both yes and no. Keep one.")
            text = text[title.end() :] if (title := _TITLE.match(text)) else text
            if _NOTHING.fullmatch(text):
                says_none = True
            # A reason for the verdict may quote an item without offering it.
            elif text and ((said and _REASON.match(text)) or (claims and "->" not in text)):
                lexicon.warn(f"The remark {excerpt(text)} is not marked.")
            elif text.strip("{}[]- "):
                items += _items(scanner, text)
    if says_none and not items:
        said.append(False)
    return PrefixAnswer(said[0] if said else None, tuple(items))


def read_prefix_answer(source: Source, grammar: Grammar, warnings: list[str]) -> PrefixAnswer:
    lexicon = Lexicon(grammar, warnings)
    if (sent := form_section(source, VIABLE)) is not None:
        if isinstance(sent, str):
            words = [sent]
        else:
            rows = field_rows(source, lexicon, _COLUMNS, VIABLE)
            words = [row.get(VIABLE, "") for _, row in rows]
        with at(row=PREFIX_ROW, column=VIABLE_COLUMN):
            said = [_truth(word) for word in words if word.strip()]
        return _from_lines(lexicon, answer_lines(source, lexicon, ITEMS), said)
    said = []
    if (data := read_json(source)) is not None:
        data = {ITEMS: data} if isinstance(data, list) else json_object(data, VIABLE, ITEMS)
        if (claim := data.get(VIABLE)) is not None:
            said.append(_truth(str(claim)))
        source = json_text(data.get(ITEMS) or [], ITEMS)
    elif table := titled_rows(source, lexicon, _COLUMNS):
        said = [_truth(row[VIABLE]) for _, row in table if row.get(VIABLE)]
        lines = [(n, line) for n, row in table for line in row.get(ITEMS, "").split("\n")]
        return _from_lines(lexicon, lines, said)
    return _from_lines(lexicon, answer_lines(source, lexicon), said)


def write_prefix_answer(items: Sequence[Item]) -> tuple[dict[str, Any], Document]:
    texts = [f"{r.left} -> {written((*r.right[:dot], DOT, *r.right[dot:]))}" for r, dot in items]
    verdict = f"Viable prefix: {yes_or_no(bool(items))}"
    return {VIABLE: bool(items), ITEMS: texts}, (Lines((verdict, *texts)),)
