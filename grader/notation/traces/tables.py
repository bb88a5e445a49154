"""From any container to the rows of a trace."""

from collections.abc import Sequence
from typing import Any

from grader.engine.errors import InputError, LimitError
from grader.engine.parsers.base import MAX_STEPS
from grader.notation.answers import Source
from grader.notation.grids import Grid, read_grids
from grader.notation.lexicon import Lexicon
from grader.notation.markup import lines_of, plain
from grader.notation.structured import read_json
from grader.notation.traces.columns import Row, has_content, headed_rows, header_of, unheaded_rows
from grader.notation.traces.loose import loose_grid


def _cell(value: Any, lexicon: Lexicon) -> str:
    parts = value if isinstance(value, list) else [] if value is None else [value]
    if not all(isinstance(part, str | int) for part in parts):
        raise InputError("In JSON, each part of a step is a string or a list of symbols.")
    return plain(" ".join(map(str, parts)), lexicon.keep | {"$"})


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


def grids_in(source: Source, tokens: Sequence[str], lexicon: Lexicon) -> list[Grid]:
    data = read_json(source)
    if isinstance(data, dict) and "form" not in data:
        return [records_grid(data.get("steps"), lexicon)]
    if isinstance(data, list) and not any(isinstance(row, list) for row in data):
        return [records_grid(data, lexicon)]
    grids = read_grids(source, lexicon.grammar, lexicon.warnings, end_markers=True)
    if grids or data is not None:
        return grids
    lines = lines_of(source, lexicon.grammar, lexicon.warnings)
    return [loose_grid(lines, tokens, lexicon)] if lines else []


def trace_rows(grids: Sequence[Grid], tokens: Sequence[str], lexicon: Lexicon) -> list[Row]:
    """A trace may go on over several tables."""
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
    if len(rows) > 2 * MAX_STEPS:
        raise LimitError(f"The trace has more than {2 * MAX_STEPS:,} lines, which is the limit.")
    return [row for row in rows if has_content(row)]
