"""From any container to the rows of a trace."""

import re
from collections.abc import Sequence
from typing import Any

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import END
from grader.engine.parsers.base import MAX_STEPS
from grader.notation.answers import Source
from grader.notation.grids import Grid, read_grids
from grader.notation.grids.rows import text_or_workbook
from grader.notation.lexicon import Lexicon, at
from grader.notation.markup import plain, plain_lines
from grader.notation.structured import read_json
from grader.notation.traces.columns import Row, has_content, headed_rows, header_of, unheaded_rows
from grader.notation.traces.loose import is_spaced, loose_grid

_LONGEST_ROW = 4_000  # Characters.
_LONGEST_TRACE = 300_000


def _check_size(rows: Sequence[tuple[int | None, str]]) -> None:
    if len(rows) > 2 * MAX_STEPS or sum(len(text) for _, text in rows) > _LONGEST_TRACE:
        raise LimitError(
            f"The trace is past the limit of {2 * MAX_STEPS:,} lines and {_LONGEST_TRACE:,} "
            "characters. Send only the moves on this input."
        )
    for line, text in rows:
        if len(text) > _LONGEST_ROW:
            with at(line=line):
                raise LimitError(
                    f"A step has more than {_LONGEST_ROW:,} characters, which is the limit."
                )


def _loose(lines: list[tuple[int, str]], tokens: Sequence[str], lexicon: Lexicon) -> list[Grid]:
    _check_size(lines)
    return [loose_grid(lines, tokens, lexicon)]


def _cell(value: Any, lexicon: Lexicon) -> str:
    parts = value if isinstance(value, list) else [] if value is None else [value]
    if not all(isinstance(part, str | int) for part in parts):
        raise InputError("In JSON, each part of a step is a string or a list of symbols.")
    return plain(" ".join(map(str, parts)), lexicon.keep | {END})


def records_grid(steps: Any, lexicon: Lexicon) -> Grid:
    """JSON's steps: objects with a key for each column, or the actions alone."""
    if not isinstance(steps, list) or not all(isinstance(step, dict | str) for step in steps):
        raise InputError('In JSON, "steps" is a list of objects with "stack", "input", "action".')
    records = [step if isinstance(step, dict) else {"action": step} for step in steps]
    keys = list(dict.fromkeys(key for record in records for key in record)) or ["action"]
    grid = Grid()
    grid.add(keys, None)
    for record in records:
        grid.add([_cell(record.get(key), lexicon) for key in keys], None)
    return grid


def _without_math(grid: Grid) -> Grid:
    """Dollars at both ends of a cell are LaTeX's, unless its column began as the stack `$`."""
    for index, column in enumerate(zip(*grid.rows, strict=True)):
        if END not in column[:2]:
            for row, cell in zip(grid.rows, column, strict=True):
                if len(cell) > 2 and cell[0] == cell[-1] == END:
                    row[index] = cell[1:-1].strip()
    return grid


def _without_bullets(text: str, lexicon: Lexicon) -> str:
    """Keeps a dot or a terminal such as `+` from passing for a bullet, unless all lines have it."""
    marks = {line.lstrip()[:1] for line in text.split("\n")} - {""}
    if len(marks) == 1:
        return text
    text = re.sub(r"(?m)^( *)([•·]) ", r"\1 \2", text)
    return re.sub(
        r"(?m)^( *)([-*+])(?= )", lambda m: m[1] + "\\" * (m[2] in lexicon.keep) + m[2], text
    )


def grids_in(source: Source, tokens: Sequence[str], lexicon: Lexicon) -> list[Grid]:
    data = read_json(source)
    if isinstance(data, dict) and "form" not in data:
        return [records_grid(data.get("steps") if data else [], lexicon)]
    if isinstance(data, list) and not any(isinstance(row, list) for row in data):
        return [records_grid(data, lexicon)]
    source = text_or_workbook(source, lexicon.warnings)
    lines = []
    if isinstance(source, str) and read_json(source) is None:
        lines = plain_lines(_without_bullets(source, lexicon), lexicon.keep | {END})
    if is_spaced(lines, lexicon) and "\\begin{" not in str(source):
        return _loose(lines, tokens, lexicon)
    warnings: list[str] = []
    grids = read_grids(source, lexicon.grammar, warnings, end_markers=True)
    if lines and all(grid.by_position and header_of(grid, lexicon) is None for grid in grids):
        return _loose(lines, tokens, lexicon)
    lexicon.warnings += warnings
    return [_without_math(grid) for grid in grids]


def trace_rows(grids: Sequence[Grid], tokens: Sequence[str], lexicon: Lexicon) -> list[Row]:
    """A trace may go on over several tables."""
    _check_size([(n, "".join(row)) for g in grids for n, row in zip(g.lines, g.rows, strict=True)])
    headed = [(grid, header_of(grid, lexicon)) for grid in grids]
    rows: list[Row] = []
    if all(header is None for _, header in headed):
        rows = [row for grid in grids if grid.rows for row in unheaded_rows(grid, tokens, lexicon)]
    else:
        for grid, header in headed:
            if header is not None:
                rows += headed_rows(grid, header, lexicon)
            else:
                place = f" on line {grid.lines[0]}" if grid.lines[0] else ""
                lexicon.warn(f"The table{place} has no trace's headings, so it is not marked.")
    return [row for row in rows if has_content(row)]
