"""Tables with bars between their cells: Markdown, ASCII rules and box drawing."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from grader.notation.grids.delimited import restore_separator
from grader.notation.grids.grid import Grid, Layout, check_size
from grader.notation.grids.widths import edges

BOX_BAR = re.compile("[│┃║┆┇┊┋╎╏]")
_BOX_STROKE = re.compile("[─━═┄┅┈┉╌╍]")
_RULE = re.compile(r"[\s|+:=_\-–—\u2500-\u257f]+")
_STROKE = re.compile(r"--|==|__|——|[─━═┄┅┈┉╌╍]")
_SHORT_RULE = re.compile(r"\|?( ?:?-:? ?\|)+( ?:?-:? ?)?")
# A bar that is escaped, quoted or in a code span belongs to its cell.
_PIPE = re.compile(r"""\\\||'\|'|"\|"|\$\|\$|(?<![^\s|])`[^`|]*\|[^`|]*`(?![^\s|])|(\|)""")


class _Line(NamedTuple):
    number: int
    cells: list[str]
    band: int  # How many rules are above it.


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and _STROKE.search(line))


def _split(line: str, boxed: bool, symbols: Collection[str]) -> list[str]:
    if boxed:
        return BOX_BAR.split(line)
    if "|" not in symbols and "\\|" not in line:
        return line.split("|")
    bars = [found.start() for found in _PIPE.finditer(line) if found[1]]
    return [line[a + 1 : b].replace("\\|", "|") for a, b in pairwise([-1, *bars, len(line)])]


def _spanned(cells: list[str], columns: dict[int, int]) -> list[str]:
    """A short row whose bars all line up with the full rows' has merged cells."""
    ends = [columns.get(edge, 0) for edge in edges(cells)]
    if not all(ends) or ends[-1] != len(columns):
        return cells
    return [c for c, (a, b) in zip(cells, pairwise([0, *ends]), strict=True) for _ in range(b - a)]


def _without_borders(lines: list[_Line]) -> list[_Line]:
    # Without outer bars, a blank first cell is a blank corner, and most lines begin with a label.
    bordered = 2 * sum(not line.cells[0].strip() for line in lines) > len(lines)
    if not bordered:
        return lines
    return [
        line._replace(cells=line.cells[(not line.cells[0].strip()) : _last(line.cells)])
        for line in lines
    ]


def _last(cells: list[str]) -> int:
    return len(cells) - (not cells[-1].strip())


def _grid(lines: list[_Line], drawn: bool) -> Grid:
    """In a drawn table, a line without a label goes on the row above unless a rule parts them."""
    lines = _without_borders(lines)
    fullest = max((line.cells for line in lines), key=len)
    check_size(len(lines), len(fullest))
    columns = {edge: n for n, edge in enumerate(edges(fullest), 1)}
    body = [line for line in lines if line.band != lines[0].band]
    labelled = [line.band for line in body if line.cells and line.cells[0].strip()]
    rules_part_rows = drawn and len(labelled) == len(set(labelled))
    grid = Grid()
    previous = lines[0]
    for line in lines:
        cells = line.cells
        if 1 < len(cells) < len(fullest):
            cells = _spanned(cells, columns)
        goes_on = line.band == previous.band != lines[0].band and len(cells) == len(grid.rows[-1])
        if rules_part_rows and goes_on:
            grid.rows[-1] = [f"{a}\n{b}" for a, b in zip(grid.rows[-1], cells, strict=True)]
        else:
            grid.add(cells, line.number)
        previous = line
    return grid


def read_ruled(text: str, symbols: Collection[str]) -> Layout:
    """A table ends at a line of other text. Blank lines do not end it, but a new border does."""
    boxed = len(BOX_BAR.findall(text)) > 1
    layout = Layout([], [])
    lines: list[_Line] = []
    band = 0
    drawn = after_blank = False
    texts = text.split("\n")

    def finish() -> None:
        if lines:
            layout.grids.append(_grid(lines, drawn))
            if not boxed and "|" in symbols:
                restore_separator(layout.grids[-1], "|")
            lines.clear()

    for number, line in enumerate(texts, 1):
        if not line.strip():
            after_blank = True
            continue
        if is_rule(line) or (len(lines) == 1 and not band and _SHORT_RULE.fullmatch(line.strip())):
            if after_blank:
                finish()
            drawn = boxed or "+" in line
            band += bool(lines)
        elif _BOX_STROKE.search(line) and "┼" in line and lines:
            band += 1  # A rule that a tall cell's text runs through.
            lines.append(_Line(number, [re.split("[├┼]", line)[0].strip(" │")], band))
            band += 1
        elif len(cells := _split(line, boxed, symbols)) > 1:
            if after_blank and any(map(is_rule, texts[number : number + 1])):
                finish()
            band = band if lines else 0
            lines.append(_Line(number, cells, band))
        else:
            finish()
            layout.outside.append((number, line))
        after_blank = False
    finish()
    return layout
