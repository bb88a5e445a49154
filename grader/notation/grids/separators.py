"""Which character parts the cells of plain text, told by the header that it would give."""

import re
from collections import Counter

from grader.notation.grids.aligned import heads_a_column, read_aligned
from grader.notation.grids.cells import Cells
from grader.notation.grids.delimited import read_delimited
from grader.notation.grids.grid import Grid, Layout
from grader.notation.grids.ruled import read_ruled

_USUAL = "\t|;,"
_UNUSUAL = ":^~!&@/#*"
_SAMPLE_LINES = 40
_SAMPLE_WIDTH = 50_000
_DECLARED = re.compile(r"sep=([^\w\s\"])\n")  # Excel's own way to say it.
_LABEL = re.compile(r"[^\s,;|{}=]+(?: [^\s,;|{}=]+){0,4}")
_CORNER = re.compile(r"(?:[^\s{}=:]+(?: [^\s{}=:]+){0,4}:?)?")


def _read(text: str, separator: str, cells: Cells) -> Layout:
    if separator == "|" and '"|"|' not in text:
        return read_ruled(text, cells.symbols)
    return Layout([read_delimited(text, separator, cells.symbols)], [])


def _headings(row: list[str], cells: Cells) -> int:
    """How many of the row's cells are symbols or titles, or 0 unless it reads as a header."""
    corner, *rest = [cells.plain(cell) for cell in row] or [""]
    rest = [cell for cell in rest if cell]
    known = sum(cells.is_symbol(cell) or cells.is_title(cell) for cell in rest)
    labels = sum(cell in cells.symbols or bool(_LABEL.fullmatch(cell)) for cell in rest)
    if "->" in corner or not _CORNER.fullmatch(corner) or 4 * labels < 3 * len(rest):
        return 0
    return known if 2 * known >= len(rest) else 0


def _evidence(sample: list[str], separator: str, cells: Cells) -> tuple[int, bool]:
    """The headings that the separator gives, and whether it gives a table even without any."""
    holding = [line for line in sample if separator in line.lstrip(" ")]
    if not holding:
        return 0, False
    rows = [row for grid in _read("\n".join(sample), separator, cells).grids for row in grid.rows]
    split = [row for row in rows if len(row) > 1]
    best, at = max(((_headings(row, cells), -n) for n, row in enumerate(split)), default=(0, 0))
    filled = [row for row in split if sum(bool(cell.strip()) for cell in row) > 1]
    if separator == "\t":
        return best if filled else 0, 2 * len(filled) > len(sample)
    if separator == "|":
        bordered = sum(line.strip()[0] == line.strip()[-1] == "|" for line in holding)
        if bordered > 1:
            return best, True
    below = split[-at + 1 :]
    # A header alone is a table only if it is all there is.
    if best and 2 * len(below) < len(rows) - rows.index(split[-at]) - 1:
        best = 0
    if (best and not below and len(sample) > 2) or (separator in _UNUSUAL and best < 3):
        best = 0
    even = len(split) == len(sample) > 1 and len({len(row) for row in split}) == 1
    # A first line of nothing but headings, over even rows, outweighs a longer list in some cell.
    if even and separator in _USUAL and _headings(split[0], cells) == len(split[0]) - 1:
        best += _SAMPLE_WIDTH
    loose = even and len(split[0]) > 2 and separator in _USUAL
    return best, loose and not any(cells.is_statement(row[0] + " ") for row in split)


def _strays(grids: list[Grid]) -> int:
    """How many filled cells have nothing above them in the first rows, where the header is."""
    count = 0
    for grid in grids:
        header = max(grid.rows[:3], key=lambda row: sum(map(bool, row)), default=[])
        headed = {0, *(n for n, heading in enumerate(header) if heading)}
        bare = [n for n in range(max(map(len, grid.rows), default=0)) if n not in headed]
        count += sum(bool(row[n].strip()) for row in grid.rows[3:] for n in bare if n < len(row))
    return count


def _tabbed(text: str, cells: Cells) -> Layout:
    """Tabs part cells, unless long cells show that runs of them were typed only to line up."""
    layout = _read(text, "\t", cells)
    if "\t\t" in text and _strays(layout.grids):
        filled = [[c for c in row if c.strip()] for row in layout.grids[0].rows]
        ((width, count),) = Counter(map(len, filled)).most_common(1)
        if width == len(filled[0]) == max(map(len, filled)) and count >= len(filled) - 2:
            return Layout([Grid(filled, layout.grids[0].lines)], [])
    return layout


def read_separated(text: str, cells: Cells) -> Layout:
    """The tables of text that has no markup for them: none, if it is not laid out as one."""
    if declared := _DECLARED.match(text):
        return _read(text[declared.end() - 1 :], declared[1], cells)
    lines = (line for line in text.split("\n", 10 * _SAMPLE_LINES)[: 10 * _SAMPLE_LINES])
    sample = [line[:_SAMPLE_WIDTH] for line in lines if line.strip()][:_SAMPLE_LINES]
    tabs = {line.count("\t") for line in sample}
    evenly_tabbed = len(sample) > 1 and len(tabs) == 1 and "\t" in sample[0].strip()
    if evenly_tabbed and not re.search(r"\w ?[,;|]\t", sample[0]):
        return _tabbed(text, cells)
    for separators in (_USUAL, _UNUSUAL):
        present = [s for s in separators if any(s in line for line in sample)]
        headings = [s for s in present if s in cells.symbols and "\t" not in present]
        present = [
            s
            for s in present
            if s not in headings or not any(heads_a_column(s, t, cells) for t in sample[:4])
        ]
        # One that is on few lines is a terminal, or joins the actions of a conflict.
        common = [s for s in present if 2 * sum(s in line for line in sample) > len(sample)]
        if common == ["\t"] and sum("\t" in line.strip() for line in sample) * 2 > len(sample):
            return _tabbed(text, cells)
        found = {s: _evidence(sample, s, cells) for s in present}
        best = max(found, key=found.__getitem__, default="")
        if best and found[best][0]:
            return _tabbed(text, cells) if best == "\t" else _read(text, best, cells)
        if best and found[best][1]:
            aligned = read_aligned(text, cells) if best in cells.symbols else Layout([], [])
            return aligned if aligned.grids else _read(text, best, cells)
    return read_aligned(text, cells)
