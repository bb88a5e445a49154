"""Tables that name each cell instead of laying it out: JSON objects, and `M[A, a] = ...` lines."""

import re
from collections.abc import Iterator
from typing import Any

from grader.engine.errors import InputError
from grader.notation.grids import warn_unread, words
from grader.notation.grids.cells import is_caption
from grader.notation.grids.grid import check_size
from grader.notation.grids.headers import Row
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.markup import plain

_PARTS = ("table", "rows", "action", "goto")
_LONGEST_CHAIN = 100
_STATEMENT = re.compile(
    r"\s*(?:[^\W\d]{1,12} ?)?[\[(] ?([^\s,\]]{1,100}) ?(?:,|\] ?\[) ?(\S{1,100}?) ?[\])]"
    r" {0,9}(?::?=|:)(.*)"
)
STATEMENT_OPENING = re.compile(r"[\[(][^\n]{3,200}[\])] {0,9}(?::?=|:)")


def json_text(value: object, lexicon: Lexicon) -> str:
    """A string or a number as plain text, or a list of them with one on each line."""
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(entry, str | int | float | None) for entry in values):
        raise InputError("This must be a string, or a list of strings.")
    texts = (
        str(int(v) if isinstance(v, float) and v.is_integer() else v)
        for v in values
        if v is not None
    )
    return plain("\n".join(texts), lexicon.keep).strip()


def labelled_objects(value: object, what: str) -> Iterator[tuple[str, Any]]:
    """The entries of an object, or of a list of objects that hold their own labels."""
    if not isinstance(value, dict | list):
        raise InputError(f"In the JSON, {what} must be an object with a key for each row.")
    check_size(len(value), 1)
    if isinstance(value, dict):
        yield from value.items()
        return
    for index, entry in enumerate(value):
        keys = entry if isinstance(entry, dict) else ()
        key = next((k for k in keys if k.lower() in (*words.CORNERS, "name", "row")), None)
        if key is None:
            yield str(index), entry
        else:
            yield str(entry[key]), {k: v for k, v in entry.items() if k != key}


def _json_cells(label: str, cells: object, lexicon: Lexicon) -> Iterator[tuple[str, str]]:
    if not isinstance(cells, dict):
        with at(row=excerpt(label)):
            raise InputError("In the JSON, a row must be an object with a key for each column.")
    for key, value in cells.items():
        nested = isinstance(value, dict) and key.lower() in (*_PARTS, "cells")
        for column, cell in value.items() if nested else [(key, value)]:
            with at(row=excerpt(label), column=excerpt(column)):
                if text := json_text(cell, lexicon):
                    yield lexicon.symbol(column), text


def json_rows(data: dict[str, Any] | list[Any], lexicon: Lexicon) -> list[Row]:
    """`{"table": {ROW: {COLUMN: CELL}}}`, the same as `action` and `goto`, or the rows alone."""
    keys = [key for key in data if key.lower() in _PARTS] if isinstance(data, dict) else []
    parts = [(key, data[key]) for key in keys if isinstance(data, dict)] or [("the table", data)]
    if keys and "kind" not in data and (others := [key for key in data if key not in keys]):
        lexicon.warn(f"These keys of the JSON were not read: {excerpt(', '.join(others))}")
    return [
        Row(label, list(_json_cells(label, cells, lexicon)), None, number)
        for number, (key, part) in enumerate(parts)
        for label, cells in labelled_objects(part, key)
    ]


def stated_rows(lines: list[tuple[int, str]], lexicon: Lexicon) -> list[Row] | None:
    """A row for each line such as `ACTION[0, a] = s3`, or None unless most lines are such."""
    found = [(number, _STATEMENT.fullmatch(text)) for number, text in lines]
    if 2 * sum(bool(match) for _, match in found) <= len(lines):
        return None
    rows: list[Row] = []
    unread: list[tuple[int | None, str]] = []
    for (number, match), line in zip(found, lines, strict=True):
        if match:
            # In `M[A, a] = M[A, b] = entry`, the entry belongs to each.
            chain = [match]
            while len(chain) < _LONGEST_CHAIN and (link := _STATEMENT.fullmatch(chain[-1][3])):
                chain.append(link)
            for link in chain:
                with at(line=number):
                    cell = lexicon.symbol(link[2]), chain[-1][3].strip()
                rows.append(Row(link[1], [cell], number, len(rows)))
        elif not is_caption(line[1]):
            unread.append(line)
    warn_unread(unread, lexicon.warnings)
    return rows
