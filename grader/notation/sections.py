"""Parts an answer that holds two things, such as a table and a trace, for each one's own reader."""

import json
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.notation.answers import Source
from grader.notation.grids import Grid, read_grids
from grader.notation.grids.rows import text_or_workbook
from grader.notation.grids.ruled import is_rule
from grader.notation.grids.sheets import is_workbook
from grader.notation.lexicon import excerpt
from grader.notation.markup import plain_lines, symbols_of
from grader.notation.structured import read_json

_OPENING = re.compile(r"\\begin\{(tabular[x*]?|longtable|array)\}|<table\b", re.IGNORECASE)


class Aside(NamedTuple):
    """The second thing in an answer, and how to tell it from the first."""

    section: str  # Its name in a form.
    keys: Collection[str]  # Its keys in a solution's JSON.
    lines: Callable[[Sequence[str]], Collection[int]]  # Picks its lines. A gap is an empty one.


def _form(value: object) -> str:
    return json.dumps({"form": {"": value}}) if value else ""


def _of_json(data: dict[str, Any], section: str, aside: Aside) -> tuple[str, str]:
    form = data.get("form")
    if not isinstance(form, dict):
        own = {key: value for key, value in data.items() if key.lower() in aside.keys}
        rest = {key: value for key, value in data.items() if key not in own}
        return json.dumps(rest) if rest else "", json.dumps(own) if own else ""
    for name in form:
        if name not in (section, aside.section):
            raise InputError(
                f"The form has no section {excerpt(name)!r}. "
                f"Its sections are {section} and {aside.section}."
            )
    return _form(form.get(section)), _form(form.get(aside.section))


def _of_grids(grids: Sequence[Grid], aside: Aside) -> tuple[str, str]:
    rows = [row for grid in grids for row in (*grid.rows, [])]
    picked = set(aside.lines([" ".join(row) for row in rows]))
    first, second = (
        _form([row for index, row in enumerate(rows) if row and (index in picked) == side])
        for side in (False, True)
    )
    return first, second


def _pieces(text: str) -> Iterator[tuple[str, bool]]:
    """The lines, and in one piece each table of LaTeX or HTML, with whether it is one."""
    read = 0
    while opening := _OPENING.search(text, read):
        closing = re.escape(f"\\end{{{opening[1]}}}" if opening[1] else "</table>")
        end = re.compile(closing, re.IGNORECASE).search(text, opening.end())
        stop = end.end() if end else len(text)
        yield from ((line, False) for line in text[read : opening.start()].splitlines(True))
        yield text[opening.start() : stop], True
        read = stop
    yield from ((line, False) for line in text[read:].splitlines(True))


def _of_text(text: str, grammar: Grammar, aside: Aside) -> tuple[str, str]:
    preamble, begin, body = text.partition("\\begin{document}")
    pieces = list(_pieces("\n" * preamble.count("\n") + body if begin else text))
    keep = symbols_of(grammar)
    lines: list[str] = []
    middles: list[int | None] = []  # The line that speaks for each piece. A border has none.
    for piece, is_table in pieces:
        if is_table:
            grids = read_grids(piece, grammar, [])
            own = ["", *(" ".join(row) for grid in grids for row in grid.rows), ""]
        elif piece.strip() and is_rule(piece.strip()):
            own = []
        else:
            own = [" ".join(line for _, line in plain_lines(piece.rstrip(), keep)).strip()]
        middles.append(len(lines) + len(own) // 2 if own else None)
        lines += own
    picked = set(aside.lines(lines))
    texts: tuple[list[str], list[str]] = [], []
    line = -1
    for (piece, _), middle in zip(pieces, middles, strict=True):
        line = line if middle is None else middle
        # A border goes with the line above it, unless it opens a table.
        side = (line + (middle is None and (line < 0 or not lines[line]))) in picked
        texts[side].append(piece)
        texts[not side].append("\n" * piece.count("\n"))
    return "".join(texts[0]), "".join(texts[1])


def _is_one_piece(source: Source) -> bool:
    """Whether no key or section of JSON tells the two things apart."""
    data = None if is_workbook(source) else read_json(source)
    if not isinstance(data, dict):
        return True
    return isinstance(data.get("form"), dict) and list(data["form"]) == [""]


def parted(
    source: Source, grammar: Grammar, warnings: list[str], section: str, aside: Aside
) -> tuple[str, str]:
    """The main thing, which a form calls `section`, and the aside. Lines keep their numbers."""
    text = text_or_workbook(source, warnings) if _is_one_piece(source) else source
    data = None if is_workbook(text) else read_json(text)
    if isinstance(data, dict) and not _is_one_piece(text):
        return _of_json(data, section, aside)
    if data is not None or isinstance(text, bytes):
        return _of_grids(read_grids(text, grammar, warnings, end_markers=True), aside)
    if text.count("\n") > limits.MAX_ROWS:
        raise LimitError(f"The answer has more than {limits.MAX_ROWS:,} lines, which is the limit.")
    return _of_text(text, grammar, aside)
