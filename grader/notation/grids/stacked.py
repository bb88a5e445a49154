"""A table with one cell a line, which is how some web pages copy."""

from grader.engine.errors import InputError
from grader.notation.grids.cells import Cells
from grader.notation.grids.grid import Grid, Layout
from grader.notation.state_names import state_name

_LINES_ABOVE_THE_SYMBOLS = 6
_FEWEST_SYMBOLS = 3


def read_stacked(text: str, cells: Cells) -> Layout:
    """The table under a run of different symbols with `$` among them, if there is such a run."""
    lines = [line.strip() for line in text.rstrip().split("\n")]
    top = lines[: _LINES_ABOVE_THE_SYMBOLS + 1]
    start = next((n for n, line in enumerate(top) if cells.is_symbol(line)), len(lines))
    end = start
    while end < len(lines) and cells.is_symbol(lines[end]) and lines[end] not in lines[start:end]:
        end += 1
    # The run takes in the first label of an LL(1) table, where a state's name would end it.
    if end == len(lines) or state_name(cells.plain(lines[end])) is None:
        end -= 1
    if end - start < _FEWEST_SYMBOLS or not any(map(cells.is_end_marker, lines[start:end])):
        return Layout([], [])
    grid = Grid([["", *lines[start:end]]], [start + 1])
    width = end - start + 1
    for first in range(end, len(lines), width):
        label = cells.plain(lines[first])
        is_row = label in cells.symbols or (state_name(label) and label[0] not in "sS")
        if not is_row:
            raise InputError(
                f"Line {first + 1}: the table has one cell a line, but some empty cells are lost, "
                "so the columns cannot be told. Write one row a line, with a tab, a comma or | "
                "between all cells.",
                line=first + 1,
            )
        grid.add(lines[first : first + width], first + 1)
    above = [(n, line) for n, line in enumerate(lines[:start], 1) if not cells.is_title(line)]
    return Layout([grid], [entry for entry in above if entry[1]])
