"""From a file to grids of cells. The container is told by its content, never by a file name.

Nothing here knows what the cells mean: `headers` takes the next step, and each reader the last.
"""

import re
from itertools import pairwise

from grader.engine import limits
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grids.cells import Cells, is_caption
from grader.notation.grids.grid import Grid, Layout, table_of_strings
from grader.notation.grids.html import HTML_TABLE, read_html
from grader.notation.grids.ruled import BOX_BAR, is_rule, read_ruled
from grader.notation.grids.separators import read_separated
from grader.notation.grids.sheets import is_workbook, read_workbook
from grader.notation.grids.stacked import read_stacked
from grader.notation.grids.tabular import is_tabular, read_tabular
from grader.notation.lexicon import excerpt
from grader.notation.structured import form_section, read_json

__all__ = ["FENCE", "Grid", "Layout", "read_grids", "read_layout", "warn_unread"]

FENCE = re.compile(r"^ {0,3}(?:```+|~~~+) ?[\w+-]* *$", re.MULTILINE)
_QUOTE = re.compile(r"^ {0,3}>(?: ?>)*(?: |$|(?=\|))", re.MULTILINE)
_MOST_QUOTED = 3
_MOST_GROWTH = 20
_ALWAYS_READ = 200_000  # Characters.


def _unwrapped(text: str, cells: Cells) -> str:
    """The text without code fences and the marks of a block quote."""
    if "```" in text or "~~~" in text:
        text = FENCE.sub("", text)
    if ">" in text:
        unquoted, count = _QUOTE.subn("", text)
        # Where > is a terminal, it labels one row.
        if count > (">" in cells.symbols):
            text = unquoted
    return text.replace("｜", "|").replace("\xa0", " ").replace("\u3000", "  ")


def _has_bars_and_rule(text: str) -> bool:
    if "|" not in text:
        return False
    lines = text.split("\n")
    return any(
        is_rule(line) and ("|" in line or "+" in line) and "|" in above
        for above, line in pairwise(lines)
    )


def _text_layout(text: str, cells: Cells) -> Layout:
    if text.count("\n") > 4 * limits.MAX_ROWS:
        raise LimitError(
            f"The answer has more than {4 * limits.MAX_ROWS:,} lines, which is the limit."
        )
    text = _unwrapped(text, cells)
    if "<" in text and HTML_TABLE.search(text):
        return read_html(text)
    if is_tabular(text):
        return read_tabular(text, cells.symbols)
    # Trees are drawn with bars too, but not with bars after text.
    if re.search(rf"[^\s│┃║] *{BOX_BAR.pattern}", text) or _has_bars_and_rule(text):
        return read_ruled(text, cells.symbols)
    if "，" in text or "；" in text:
        text = text.replace("，", ",").replace("；", ";")
    layout = read_separated(text, cells)
    return layout if layout.grids else read_stacked(text, cells)


def _layout(source: Source, cells: Cells, warnings: list[str], section: str) -> Layout:
    if isinstance(source, bytes) and is_workbook(source):
        return Layout(read_workbook(source), [])
    text = decode(source, warnings)
    data = read_json(text)
    if data is None:
        return _text_layout(text, cells)
    if isinstance(data, list):
        return Layout([table_of_strings(data, "A table in JSON")], [])
    value = form_section(text, section)
    if isinstance(value, str):
        return _text_layout(decode(value, warnings), cells)
    if value is None:
        return Layout([], [])
    return Layout([table_of_strings(value, f"The form's {section or 'only'} section")], [])


def _check_growth(grids: list[Grid], size: int) -> None:
    """Merged cells are repeated and short rows are filled up, so a small file can cost much."""
    characters = sum(len(row) + sum(map(len, row)) for grid in grids for row in grid.rows)
    if characters > max(_MOST_GROWTH * size, _ALWAYS_READ):
        raise LimitError(
            f"Merged or empty cells make the table more than {_MOST_GROWTH} times as long as its "
            "file, which is the limit. Unmerge them, or send only the answer."
        )


def read_layout(
    source: Source,
    grammar: Grammar,
    warnings: list[str],
    section: str = "",
    *,
    end_markers: bool = False,
) -> Layout:
    """The tables, and the plain lines around them that are more than a table's title.

    With `end_markers`, the dollars of a cell such as `$a$` are end markers and not LaTeX's.
    """
    cells = Cells(grammar, end_markers)
    raw = _layout(source, cells, warnings, section)
    grids = [grid for grid in map(cells.tidy, raw.grids) if grid.rows]
    _check_growth(grids, len(source))
    outside = [(n, text) for n, line in raw.outside if (text := cells.plain(line))] if grids else []
    for grid in grids:
        above = [entry for entry in outside if entry[0] <= (grid.lines[0] or 0)][-1:]
        if above and is_caption(title := above[0][1].strip("#*_ ")):
            grid.title = title
            outside.remove(above[0])
    return Layout(grids, outside)


def warn_unread(lines: list[tuple[int | None, str]], warnings: list[str]) -> None:
    """Says that these numbered lines are no part of the table."""
    for number, text in lines[:_MOST_QUOTED]:
        place = f"Line {number}" if number else "A row"
        warnings.append(f"{place} is not part of the table, and was not read: {excerpt(text)}")
    if len(lines) > _MOST_QUOTED:
        warnings.append(f"{len(lines) - _MOST_QUOTED:,} more such lines were not read.")


def read_grids(
    source: Source,
    grammar: Grammar,
    warnings: list[str],
    section: str = "",
    *,
    end_markers: bool = False,
) -> list[Grid]:
    """Every table of the source, or of that section of a form. Text around them is a warning."""
    layout = read_layout(source, grammar, warnings, section, end_markers=end_markers)
    warn_unread([*layout.outside], warnings)
    return layout.grids
