"""The grid of cells that every container is read into, and the limits on its size."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.engine import limits
from grader.engine.errors import InputError, LimitError

MAX_COLUMNS = 2 * limits.MAX_SYMBOLS


@dataclass
class Grid:
    """Rows of cells, and the line on which each row begins, where the source has lines.

    As `read_grids` returns it, the cells are plain text with `\\n` between their lines, the rows
    are equally long, and no row or column is blank. A merged cell is repeated across its span.
    """

    rows: list[list[str]] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    title: str = ""  # The heading just above it, or the name of its sheet.
    by_position: bool = False  # Only spaces told the columns apart.

    def add(self, row: list[str], line: int | None) -> None:
        check_size(len(self.rows) + 1, len(row))
        self.rows.append(row)
        self.lines.append(line)


class Layout(NamedTuple):
    """The tables of an answer, and its numbered lines that are in none of them."""

    grids: list[Grid]
    outside: list[tuple[int, str]]


class Span(NamedTuple):
    text: str
    across: int = 1
    down: int = 1


def check_size(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, limits.MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, limits.MAX_TABLE_CELLS, "cells"),
    ):
        if count > limit:
            raise LimitError(
                f"The table has more than {limit:,} {what}, which is the limit. "
                "Send only the answer."
            )


def spread(rows: Iterable[tuple[Sequence[Span], int]]) -> Grid:
    """Lays out numbered rows as HTML does: a cell from above takes its place in the rows below."""
    grid = Grid()
    hanging: dict[int, Span] = {}
    for spans, line in rows:
        cells = dict(hanging)
        column = 0
        for span in spans:
            while column in cells:
                column += 1
            check_size(len(grid.rows) + 1, column + span.across)
            cells.update(dict.fromkeys(range(column, column + span.across), span))
        hanging = {c: s._replace(down=s.down - 1) for c, s in cells.items() if s.down > 1}
        width = max(cells, default=-1) + 1
        grid.add([cells[c].text if c in cells else "" for c in range(width)], line)
    return grid


def table_of_strings(value: object, what: str) -> Grid:
    """A grid from JSON: a list of rows, each a list of strings or numbers."""
    if not isinstance(value, list) or not all(
        isinstance(row, list) and all(isinstance(cell, str | int | float | None) for cell in row)
        for row in value
    ):
        raise InputError(f"{what} must be a list of rows, each a list of strings.")
    grid = Grid()
    for row in value:
        grid.add(["" if cell is None else str(cell) for cell in row], None)
    return grid


def blanked(found: re.Match[str]) -> str:
    """Nothing but the match's line breaks, so that later lines keep their numbers."""
    return "\n" * found[0].count("\n")


def lines_outside(text: str) -> list[tuple[int, str]]:
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
