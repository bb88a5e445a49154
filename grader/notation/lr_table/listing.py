"""A table written state by state, as yacc and Bison list it."""

import re

from grader.engine.errors import InputError
from grader.notation.grids import warn_unread
from grader.notation.grids.headers import Row
from grader.notation.lexicon import Lexicon, at
from grader.notation.markup import plain_lines

_HEADING = re.compile(r"^ *state +(\d+):? *$", re.IGNORECASE | re.MULTILINE)
_ACTION = re.compile(r"\s*(\S+)\s+\[?((?:shift|reduce|go ?to|accept|error)\b[^][]*)\]?", re.I)
_DEFAULTS = ("$default", ".")


def listed_rows(text: str, lexicon: Lexicon) -> list[Row] | None:
    """A row for each `State 3`, or None if the text is no such listing."""
    if not _HEADING.search(text):
        return None
    rows: list[Row] = []
    unread: list[tuple[int | None, str]] = []
    for number, line in plain_lines(text, lexicon.keep):
        if heading := _HEADING.fullmatch(line):
            rows.append(Row(heading[1], [], number, 0))
        elif rows and (action := _ACTION.fullmatch(line)):
            with at(line=number):
                rows[-1].cells.append(_cell(action[1], action[2].strip(), lexicon))
        else:
            unread.append((number, line))
    if not any(row.cells for row in rows):
        return None
    warn_unread(unread, lexicon.warnings)
    return rows


def _cell(symbol: str, action: str, lexicon: Lexicon) -> tuple[str, str]:
    if symbol in _DEFAULTS and symbol not in lexicon.keep:
        if action.lower() != "accept":
            raise InputError(
                "A default action does not say under which terminals it stands. Write a line for "
                "each of them."
            )
        symbol = "$"
    return lexicon.symbol(symbol), "" if action.lower().startswith("error") else action
