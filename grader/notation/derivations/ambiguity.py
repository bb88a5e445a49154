"""Reads a proof of ambiguity: a sentence, and two trees or derivations of it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from grader.engine.derivations import Symbols
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.engine.language import Ambiguity
from grader.engine.parsers.base import MAX_INPUT
from grader.notation.answers import Source
from grader.notation.derivations.answers import AmbiguityAnswer, Witness
from grader.notation.derivations.forms import ORDER_WORD, arrows, read_forms
from grader.notation.derivations.outlines import outline
from grader.notation.derivations.text import (
    Line,
    answer_lines,
    json_object,
    json_text,
    symbol_string,
    titled_rows,
    written,
)
from grader.notation.derivations.trees import tree_from_json, tree_from_lines
from grader.notation.document import Document, Lines
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.structured import form_section, read_json

SENTENCE, FIRST, SECOND = "sentence", "first", "second"  # The sections of the form.
_SPLITTING_WORK = 100_000  # Characters, over all the places at which two witnesses may part.

_SENTENCE = re.compile(
    r"(?i)\s*(?:(?:consider |take )?(?:the |an? )?(?:ambiguous )?(?:sentence|string|input|word)"
    r"(?: w)?(?:\s*[:=]| is:?|(?=\s)|$)|(?:let )?w\s*[:=])"
)
_WHAT = (
    rf"(?:(?:{ORDER_WORD}) )?(?:(?:parse |derivation |syntax )?tree|derivation|parse|way)|[lr]md"
)
_HEADING = re.compile(
    rf"(?i)\s*(?:(?:the )?(?:first|second|1st|2nd|another|other)(?: (?:{_WHAT}))?"
    rf"|(?:{_WHAT})(?: ?#?(?:[12AB]|II?)\b)?|(?:{ORDER_WORD}) ?[12]?)\s*(?:[:.)]|$)"
)
_ENUMERATOR = re.compile(r"\s*(?:\((?:[12ab]|ii?)\)|(?:[12ab]|ii?)[.):])(?=\s|$)")
_BETWEEN = re.compile(r"(?i)(?:^|\s)(?:and|or|vs\.?|versus)(?:\s|$)|^\s*[-=_]{3,}\s*$|(?<=[)\]]);")
_PROSE = re.compile(
    r"(?i)\b(?:ambiguous"
    r"|(?:two|2|both|different|distinct) (?:\S+ ){0,3}(?:trees|derivations|ways))\b"
)
_NAMED_IN_PROSE = re.compile(
    r"(?i)(?:^(?!.*\b(?:sentence|string|input|word|because|since)\b)"
    r"|.*\b(?:sentence|string|input|word|because|since):? )"
    r"(.+?),? (?:which )?(?:has|can|admits|is)\b"
)
_SIDE_BY_SIDE = {
    FIRST: rf"(?:first|1st)(?: (?:{_WHAT}))?|(?:{_WHAT}) ?#?(?:1|A|I)",
    SECOND: rf"(?:second|2nd)(?: (?:{_WHAT}))?|(?:{_WHAT}) ?#?(?:2|B|II)",
}


def _witness(lexicon: Lexicon, lines: Sequence[Line]) -> Witness:
    indents = {len(text) - len(text.lstrip()) for _, text in lines}
    is_column = len(lines) > 1 and len(indents) == 1 and bool(lexicon.find(lines[0][1]))
    is_column = is_column and not any(re.search("[─-╿]|--", text) for _, text in lines)
    arrow = arrows(lexicon, lines)
    if is_column or any(arrow.search(text) and not lexicon.find(text) for _, text in lines):
        return Witness(forms=read_forms(lexicon, lines))
    return Witness(tree_from_lines(lexicon, lines))


def _openings(lexicon: Lexicon, lines: Sequence[Line]) -> Iterator[int]:
    """The lines after the first that could begin a tree or a derivation."""
    start = re.escape(lexicon.grammar.start)
    opening = re.compile(rf"\s*(?:\d+[.)] )?(?:[(\[]\.? ?{start}(?!')|{start} ?(?:$|[(\[]|[=-]>))")
    return (index for index, (_, text) in enumerate(lines) if index and opening.match(text))


def _halves(lexicon: Lexicon, lines: list[Line]) -> list[list[Line]]:
    """With no heading between them, the second begins where the first is whole, or after a gap."""
    quiet, after_gap = Lexicon(lexicon.grammar, []), None
    size = sum(len(text) for _, text in lines)
    for index in list(_openings(lexicon, lines))[: _SPLITTING_WORK // size]:
        above, here = lines[index - 1][0], lines[index][0]
        if above is not None and here is not None and here > above + 1:
            after_gap = after_gap or index
        with suppress(InputError):
            end = _witness(quiet, lines[:index]).end
            if end is not None and not any(map(lexicon.grammar.is_nonterminal, end)):
                _witness(quiet, lines[index:])
                return [lines[:index], lines[index:]]
    return [lines[:after_gap], lines[after_gap:]] if after_gap else [lines]


def _sentence(lexicon: Lexicon, lines: Sequence[Line]) -> Symbols | None:
    text = " ".join(text for _, text in lines).strip()
    if not text:
        return None
    with at(line=lines[0][0]):
        return symbol_string(lexicon, text if "." in lexicon.keep else text.rstrip("."))


def _is_sentence(lexicon: Lexicon, line: Line) -> bool:
    with suppress(InputError):
        symbols = _sentence(Lexicon(lexicon.grammar, []), [line])
        return not any(map(lexicon.grammar.is_nonterminal, symbols or ()))
    return False


def _is_named(lexicon: Lexicon, text: str) -> bool:
    """Whether the line is a label and a sentence, and no more."""
    found = _SENTENCE.match(text)
    return found is not None and _is_sentence(lexicon, (None, text[found.end() :]))


def _blocks(lexicon: Lexicon, lines: Sequence[Line]) -> tuple[list[Line], list[list[Line]]]:
    """The sentence's line, and the other lines as headings and connecting words part them."""
    sentence: list[Line] = []
    blocks: list[list[Line]] = [[]]
    # Numbers head the two only if there are no more of them, as there are where steps are numbered.
    enumerated = sum(bool(_ENUMERATOR.match(text)) for _, text in lines) == 2
    for number, text in lines:
        if _PROSE.search(text) and not re.search("[=-]>", text) and not _is_named(lexicon, text):
            found = _NAMED_IN_PROSE.match(text.strip())
            if found and not sentence and _is_sentence(lexicon, (number, found[1])):
                sentence.append((number, found[1]))
            else:
                lexicon.warn(f"The remark {excerpt(text)} is not marked.")
            continue
        if (found := _SENTENCE.match(text)) and not sentence and not lexicon.find(found[0]):
            sentence += [(number, text[found.end() :])] if text[found.end() :].strip() else []
            continue
        found = _HEADING.match(text) or (_ENUMERATOR.match(text) if enumerated else None)
        if found and not lexicon.find(found[0]) and not _is_sentence(lexicon, (number, text)):
            blocks.append([])
            text = " " * found.end() + text[found.end() :]
        elif not sentence and not any(blocks) and _is_sentence(lexicon, (number, text)):
            sentence.append((number, text))
            continue
        found = _BETWEEN.search(text)
        if found and not lexicon.find(found[0]):
            blocks[-1].append((number, text[: found.start()]))
            blocks.append([])
            text = text[found.end() :]
        blocks[-1].append((number, text))
    filled = ([line for line in block if line[1].strip()] for block in blocks)
    return sentence, [block for block in filled if block]


def _from_text(source: Source, lexicon: Lexicon) -> tuple[Symbols | None, list[Witness]]:
    if (rows := titled_rows(source, lexicon, _SIDE_BY_SIDE)) and len(rows[0][1]) > 1:
        columns = (
            [(n, line) for n, row in rows for line in row[name].split("\n") if line]
            for name in _SIDE_BY_SIDE
        )
        return None, [_witness(lexicon, column) for column in columns]
    sentence, blocks = _blocks(lexicon, answer_lines(source, lexicon))
    blocks = _halves(lexicon, blocks[0]) if len(blocks) == 1 else blocks
    return _sentence(lexicon, sentence), [_witness(lexicon, block) for block in blocks]


def _from_json(data: object, lexicon: Lexicon) -> tuple[Symbols | None, list[Witness]]:
    data = json_object(data, SENTENCE, "trees", "derivations")
    trees, derivations = data.get("trees", []), data.get("derivations", [])
    if not isinstance(trees, list) or not isinstance(derivations, list):
        raise InputError("In the JSON, trees and derivations must be lists.")
    texts = [
        *(t for t in trees if isinstance(t, str)),
        *(json_text(d, "a derivation") for d in derivations),
    ]
    witnesses = [Witness(tree_from_json(lexicon, t)) for t in trees if not isinstance(t, str)]
    witnesses += [_witness(lexicon, answer_lines(text, lexicon)) for text in texts]
    return _sentence(lexicon, [(None, json_text(data.get(SENTENCE, ""), SENTENCE))]), witnesses


def _from_form(source: Source, lexicon: Lexicon) -> tuple[Symbols | None, list[Witness]]:
    witnesses = []
    for section in (FIRST, SECOND):
        try:
            witnesses.append(_witness(lexicon, answer_lines(source, lexicon, section)))
        except InputError as error:
            raise type(error)(f"In the {section} tree: {error}", line=error.line) from None
    return _sentence(lexicon, answer_lines(source, lexicon, SENTENCE)), witnesses


def read_ambiguity(source: Source, grammar: Grammar, warnings: list[str]) -> AmbiguityAnswer:
    lexicon = Lexicon(grammar, warnings)
    if form_section(source, FIRST) is not None:
        sentence, witnesses = _from_form(source, lexicon)
    elif (data := read_json(source)) is not None:
        sentence, witnesses = _from_json(data, lexicon)
    else:
        sentence, witnesses = _from_text(source, lexicon)
    if len(witnesses) > 2:
        lexicon.warn(f"There are {len(witnesses)} trees or derivations. The first two are marked.")
    first, second, *_ = (*witnesses, Witness(), Witness())
    if any(len(string or ()) > MAX_INPUT for string in (sentence, first.end, second.end)):
        raise LimitError(f"The sentence may have at most {MAX_INPUT} tokens. Find a shorter one.")
    return AmbiguityAnswer(sentence, first, second)


def write_ambiguity(proof: Ambiguity) -> tuple[dict[str, Any], Document]:
    sentence, first, second = proof
    lines = (
        f"Sentence: {written(sentence)}",
        *("", "First tree:", *outline(first)),
        *("", "Second tree:", *outline(second)),
    )
    return {SENTENCE: written(sentence), "trees": [first.to_dict(), second.to_dict()]}, (
        Lines(lines),
    )
