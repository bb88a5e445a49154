"""Reads and writes whether a string is a viable prefix, and its valid items."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.engine.items import Item
from grader.notation.answers import Source
from grader.notation.derivations.answers import PrefixAnswer
from grader.notation.derivations.text import (
    Line,
    answer_lines,
    field_rows,
    json_object,
    json_text,
)
from grader.notation.document import Document, Lines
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
_NOTHING = re.compile(r"(?i)(?:none|∅|\{ ?\}|-|n/a|(?:there are )?no (?:valid )?items?)\.?")
_NUMBER = re.compile(r"\(?\d{1,3}[.):]\s+")


def _is_own(lexicon: Lexicon, text: str) -> bool:
    with suppress(InputError):
        return Lexicon(lexicon.grammar, []).item(text).production.number >= 0
    return False


def _bared(lexicon: Lexicon, text: str) -> str:
    """The item without the brackets and separators around it, which may also be its symbols."""
    text, texts = text.strip(), []
    opened = re.match(r"[{\[\s]*", text)
    openers = opened[0] if opened else ""
    text = text[len(openers) :]
    for _ in range(5):
        texts.append(text)
        text = re.sub(r"[,;}\]]$|(?<=\S)\.$", "", text).rstrip()
    own = (text for text in texts if _is_own(lexicon, text))
    ending = (t for t in texts if t[-1:] not in ",;}]" or t[-1:] in lexicon.keep)
    return next(own, None) or next(ending, text)


def _items(lexicon: Lexicon, line: str) -> Iterator[Item]:
    """Each item begins at the name before an arrow."""
    heads = [m.start() for m in re.finditer(r"(?<![^\s,;])[{\[]*[^\s,;{\[]+? ?->", line)]
    cuts = [0, *heads[1:], len(line)]
    for start, end in pairwise(cuts):
        text = _bared(lexicon, line[start:end])
        left, right = lexicon.sides(text)
        rights = right.split("|")
        if _is_own(lexicon, text) or not all(re.search("[•.]", part) for part in rights):
            yield lexicon.item(text)
        else:
            yield from (lexicon.item(f"{left} -> {part}") for part in rights)


def _truth(word: str) -> bool:
    if (truth := truth_of(word)) is None:
        raise InputError(f"{excerpt(word)} is neither yes nor no. Write one of those.")
    return truth


def _verdict(text: str) -> tuple[list[bool], str]:
    """What the line's opening says of the prefix, and the rest of the line."""
    said = []
    if label := _LABELLED.match(text):
        text = text[label.end() :]
    word = _WORD.match(text)
    truth = truth_of(word[1]) if word and not re.match(r"\S+ ?->", text) else None
    if word and truth is not None and (label or not _NOTHING.fullmatch(text)):
        said.append(truth)
        text = text[word.end() :]
    if claim := _CLAIM.match(text):
        said.append(not claim["no"])
        text = text[claim.end() :]
    return said, text


def _from_lines(lexicon: Lexicon, lines: Sequence[Line], said: list[bool]) -> PrefixAnswer:
    items: list[Item] = []
    for number, text in lines:
        with at(line=number):
            claims, text = _verdict(text.strip())
            said += claims
            if len(set(said)) > 1:
                raise InputError("The answer says both yes and no. Keep one.")
            for opening in (_TITLE, _NUMBER):
                text = text[found.end() :] if (found := opening.match(text)) else text
            if not text.strip("{}[] ") or _NOTHING.fullmatch(text):
                continue
            # A reason for the verdict may quote an item without offering it.
            prose = re.match(
                r"(?:(?!->).)*?[^\W\d]{2,} [^\W\d]{2,}(?! ?->)|\(?(?:because|since|as)\b", text
            )
            if (said and prose) or (claims and "->" not in text):
                lexicon.warn(f"The remark {excerpt(text)} is not marked.")
            else:
                items += _items(lexicon, text)
    return PrefixAnswer(said[0] if said else None, tuple(items))


def read_prefix_answer(source: Source, grammar: Grammar, warnings: list[str]) -> PrefixAnswer:
    lexicon = Lexicon(grammar, warnings)
    if (sent := form_section(source, VIABLE)) is not None:
        if isinstance(sent, str):
            words = [sent]
        else:
            rows = field_rows(source, lexicon, {VIABLE: VIABLE_COLUMN}, VIABLE)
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
    return _from_lines(lexicon, answer_lines(source, lexicon), said)


def write_prefix_answer(items: Sequence[Item]) -> tuple[dict[str, Any], Document]:
    texts = [str(item) for item in items]
    verdict = f"Viable prefix: {yes_or_no(bool(items))}"
    return {VIABLE: bool(items), ITEMS: texts}, (Lines((verdict, *texts)),)
