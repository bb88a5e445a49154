"""A document as text, CSV, Markdown or LaTeX. Every table written here reads back as it was."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from grader.engine.errors import InputError
from grader.notation.document import Block, Document, Heading, Lines, Paragraph, Table
from grader.notation.grids.delimited import guard_formula
from grader.notation.grids.widths import display_width
from grader.notation.latex import PREAMBLE, latex_text

__all__ = ["FORMATS", "latex_text", "render"]


def _body(table: Table) -> list[tuple[str, ...]]:
    """The header and the rows, with short rows filled out."""
    rows = (table.header, *table.rows)
    width = max(map(len, rows))
    return [(*row, *[""] * (width - len(row))) for row in rows]


def _groups(table: Table, width: int) -> list[tuple[str, int]]:
    """The groups across the whole width. What they leave over is the row labels' column."""
    groups = [(title, span) for title, span in table.groups if span]
    spare = width - sum(span for _, span in groups)
    return [("", spare), *groups] if groups and spare > 0 else groups


def _flat(table: Table) -> list[tuple[str, ...]]:
    """All the rows, for formats without spans: a group's title stands over its first column."""
    rows = _body(table)
    groups = _groups(table, len(rows[0]))
    titles = tuple(cell for title, span in groups for cell in (title, *[""] * (span - 1)))
    return [titles, *rows] if titles else rows


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [
        max(display_width(line) for cell in set(column) for line in cell.split("\n"))
        for column in zip(*rows, strict=True)
    ]


def _barred(cells: Sequence[str], widths: Sequence[int], bar: str) -> str:
    padded = (c + " " * (w - display_width(c)) for c, w in zip(cells, widths, strict=True))
    return f"{bar} {f' {bar} '.join(padded)} {bar}"


def _text_table(table: Table) -> Iterator[str]:
    header, *rows = _body(table)
    widths = _widths([header, *rows])
    groups = _groups(table, len(header))
    edges = [0]
    spans = []
    for title, span in groups:
        edges.append(edges[-1] + span)
        room = sum(widths[edges[-2] : edges[-1]]) + 3 * (span - 1)
        widths[edges[-1] - 1] += max(display_width(title) - room, 0)
        spans.append(max(display_width(title), room))

    def rule(ends: str, at_edge: str, within: str) -> str:
        joints = [at_edge if n in edges else within for n in range(1, len(widths))] + [ends[1]]
        return ends[0] + "".join("─" * (w + 2) + j for w, j in zip(widths, joints, strict=True))

    def lines(row: Sequence[str]) -> Iterator[str]:
        for cells in zip_longest(*(cell.split("\n") for cell in row), fillvalue=""):
            yield _barred(cells, widths, "│")

    if groups:
        yield rule("┌┐", "┬", "─")
        yield _barred([title for title, _ in groups], spans, "│")
    yield rule("├┤" if groups else "┌┐", "┼", "┬")
    yield from lines(header)
    tall = any("\n" in cell for row in rows for cell in row)
    between = rule("├┤", "┼", "┼")
    for index, row in enumerate(rows):
        if tall or index == 0:
            yield between
        yield from lines(row)
    yield rule("└┘", "┴", "┴")


def _text(block: Block) -> str:
    if isinstance(block, Table):
        return "\n".join(_text_table(block))
    return "\n".join(block.lines) if isinstance(block, Lines) else block.text


def _csv(block: Block) -> str:
    rows = _flat(block) if isinstance(block, Table) else [(t,) for t in _text(block).split("\n")]
    out = io.StringIO()
    # With this terminator the writer quotes a cell that holds either kind of line end.
    writer = csv.writer(out, lineterminator="\r\n")
    writer.writerows([guard_formula(cell) for cell in row] for row in rows)
    return out.getvalue().replace("\r\n", "\n").removesuffix("\n")


# Entities stand where a backslash would read as LaTeX, or is not honoured by every renderer.
_ENTITIES = {"<": "&lt;", "&": "&amp;", "\\": "&#92;", "]": "&#93;", "~": "&#126;", "\n": "<br>"}
_MARKDOWN_SPECIAL = re.compile(r"[<\\\n*_`|$~]|&(?=[\w#])|\](?=[(\[:])")
_BLOCK_OPENING = re.compile(r"^(\d*)([#>+=.)-])(?!\d)")


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(lambda found: _ENTITIES.get(found[0], "\\" + found[0]), text)


def _markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"## {_markdown_text(block.text)}"
    if isinstance(block, Paragraph):
        return _BLOCK_OPENING.sub(r"\1\\\2", _markdown_text(block.text))
    if isinstance(block, Lines):
        text = _text(block)
        fence = "`" * (max(map(len, ["``", *re.findall("`+", text)])) + 1)
        return f"{fence}\n{text}\n{fence}"
    rows = [[_markdown_text(cell) for cell in row] for row in _flat(block)]
    # One tall cell should not widen every row.
    widths = [min(max(width, 3), 40) for width in _widths(rows)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(_barred(row, widths, "|") for row in rows)


_POINTS_A_CHARACTER = 6
_COLUMN_PADDING = 13
_WRAP_AT = 48
_MARGIN = 50
_A4_WIDTH = 597
_WIDEST_PAGE = 14_000


def _column_points(table: Table) -> list[int]:
    return [_POINTS_A_CHARACTER * (min(width, _WRAP_AT) + 2) for width in _widths(_body(table))]


def _latex_table(table: Table) -> Iterator[str]:
    header, *rows = _body(table)
    kinds = [
        rf">{{\raggedright\arraybackslash}}p{{{points}pt}}"
        if any("\n" in cell or len(cell) > _WRAP_AT for cell in column)
        else "l"
        for points, column in zip(
            _column_points(table), zip(header, *rows, strict=True), strict=True
        )
    ]

    def line(row: Sequence[str]) -> str:
        cells = (r" \newline ".join(map(latex_text, cell.split("\n"))) for cell in row)
        return " & ".join(cells) + r" \\ \hline"

    yield rf"\begin{{longtable}}[l]{{|{'|'.join(kinds)}|}}"
    yield r"\hline"
    if groups := _groups(table, len(header)):
        cells = (rf"\multicolumn{{{span}}}{{|c|}}{{{latex_text(t)}}}" for t, span in groups)
        yield " & ".join(cells) + r" \\ \hline"
    yield line(header) + r" \endhead"
    yield from map(line, rows)
    yield r"\end{longtable}"


def _latex(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\subsection*{{{latex_text(block.text)}}}"
    if isinstance(block, Paragraph):
        return latex_text(block.text)
    if isinstance(block, Lines):
        lines = map(latex_text, _text(block).split("\n"))
        return "\n".join((r"\begin{alltt}", *lines, r"\end{alltt}"))
    return "\n".join(_latex_table(block))


def _latex_opening(document: Document) -> str:
    """The preamble, with a page as wide as the widest block."""
    needed = [_A4_WIDTH - 2 * _MARGIN]
    for block in document:
        if isinstance(block, Table):
            needed.append(sum(points + _COLUMN_PADDING for points in _column_points(block)))
        elif isinstance(block, Lines):
            needed += (_POINTS_A_CHARACTER * len(line) for line in block.lines)
    width = min(max(needed) + 2 * _MARGIN, _WIDEST_PAGE)
    page = rf"\geometry{{paperwidth={width}pt,paperheight=845pt,margin={_MARGIN}pt}}"
    return "\n".join((*PREAMBLE, page, r"\begin{document}"))


_WRITERS: dict[str, Callable[[Block], str]] = {
    "text": _text,
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
}
FORMATS = tuple(_WRITERS)


def render(document: Document, format: str) -> str:
    """The document in that format, ending in a line break. LaTeX is a whole file."""
    if format not in _WRITERS:
        raise InputError(f"There is no format {format!r}. Choose one of {', '.join(FORMATS)}.")
    parts = [_WRITERS[format](block) for block in document]
    if format == "latex":
        parts = [_latex_opening(document), *parts, r"\end{document}"]
    return "\n\n".join(parts) + "\n"
