"""CSV with any separator, and TSV."""

import csv
import io
import re
from collections.abc import Collection, Iterator

from grader.notation.grids.grid import Grid

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_QUOTED_SYMBOL = re.compile(r"'[^'\s]+'(?![^\s,])")


def guard_formula(cell: str) -> str:
    """The cell with an apostrophe before it, if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def _unguarded(cell: str) -> str:
    cell = cell.lstrip(" ")
    guarded = cell.startswith("'") and _FORMULA.match(cell) and not _QUOTED_SYMBOL.match(cell)
    return cell[1:] if guarded else cell


def _quoted_records(text: str, separator: str) -> Iterator[tuple[list[str], int]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    for row in reader:
        yield row, line
        line = reader.line_num + 1


def _grid(records: Iterator[tuple[list[str], int]]) -> Grid:
    grid = Grid()
    for row, line in records:
        if any(row):
            grid.add(row, line)
    return grid


def _line_records(text: str, separator: str) -> Iterator[tuple[list[str], int]]:
    """For text typed by hand, where a quotation mark that closes no cell is just a character."""
    between = re.escape(separator)
    cell = re.compile(rf'{between}(?: *"((?:[^"]|"")+)" *(?={between}|$)|([^{between}]*))')
    for number, line in enumerate(text.split("\n"), 1):
        if '"' in line:
            yield (
                [q.replace('""', '"') or bare for q, bare in cell.findall(separator + line)],
                number,
            )
        else:
            yield line.split(separator), number


def read_delimited(text: str, separator: str, symbols: Collection[str]) -> Grid:
    grid = None
    if '"' in text:
        try:
            grid = _grid(_quoted_records(text, separator))
        except csv.Error:
            grid = None
    if grid is None or ('"' in symbols and _swallows_cells(grid, separator, symbols)):
        grid = _grid(_line_records(text, separator))
    if "'" in text:
        grid.rows = [[c if c in symbols else _unguarded(c) for c in row] for row in grid.rows]
    if separator in symbols:
        restore_separator(grid, separator)
    return grid


def _swallows_cells(grid: Grid, separator: str, symbols: Collection[str]) -> bool:
    """Whether two bare `"` terminals were taken for the quotes around one cell."""
    uneven = len(grid.rows) == 1 or len(set(map(len, grid.rows))) > 1
    cells = (cell for row in grid.rows for cell in row)
    return uneven and separator not in symbols and any(separator in c and "\n" in c for c in cells)


def restore_separator(grid: Grid, separator: str) -> None:
    """Mends a header in which the separator is also a terminal, typed without quotes.

    It then shows as two blank cells, in a row that is one cell longer than all below it.
    """
    for index, row in enumerate(grid.rows[:4]):
        below = max(map(len, grid.rows[index + 1 :]), default=0)
        cells = [cell.strip() for cell in row]
        gaps = [n for n in range(1, len(row) - 1) if not cells[n] and not cells[n + 1]]
        if len(row) == below + 1 and len(gaps) == 1 and separator not in cells:
            row[gaps[0] : gaps[0] + 2] = [separator]


def single_column(text: str) -> str:
    """Lines that were written as a CSV file of one column, without their quotes."""
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if re.fullmatch(r'"(?:[^"]|"")*"', line) and re.search('[,"]', line[1:-1]):
            line = line[1:-1].replace('""', '"')
        lines[index] = _unguarded(line) if line.startswith("'") else line
    return "\n".join(lines)
