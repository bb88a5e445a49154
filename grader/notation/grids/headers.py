"""From grids to labelled rows: finds the header, and the symbol that heads each column."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from grader.engine.errors import InputError
from grader.notation.grids import warn_unread, words
from grader.notation.grids.cells import is_caption
from grader.notation.grids.grid import Grid
from grader.notation.lexicon import Lexicon, at, excerpt

_ROWS_ABOVE_A_HEADER = 60
_ACTION = re.compile(r"[srd]\W{0,2}\d|acc", re.IGNORECASE)


class Row(NamedTuple):
    label: str  # As typed. Blank if the row has none.
    cells: list[tuple[str, str]]  # The filled ones, each after the symbol of its column.
    line: int | None
    table: int  # Which header it is under, where a table comes in parts.


def _is_furniture(row: Sequence[str]) -> bool:
    """Whether the row holds only a title, or words such as State, ACTION and GOTO."""
    return all(cell in ("", words.MERGED) or is_caption(cell) for cell in row)


def _is_corner(cell: str) -> bool:
    return cell.lower() in words.CORNERS


class _Reader:
    def __init__(
        self, lexicon: Lexicon, is_label: Callable[[str], bool], terminals_only: bool
    ) -> None:
        self.lexicon = lexicon
        self.is_label = is_label
        self.terminals_only = terminals_only
        self.unread: list[tuple[int | None, str]] = []
        self.tables = 0

    def _heading(self, cell: str) -> str:
        """The cell without a prefix such as `ACTION:`."""
        if len(cell) > 3 and cell not in self.lexicon.keep:
            prefixed = words.GROUP_PREFIX.fullmatch(cell)
            if prefixed and self._find(text := prefixed[1] or prefixed[2] or prefixed[3]):
                return text
        return cell

    def _find(self, text: str) -> str | None:
        return self.lexicon.find(text) or self.lexicon.find(text.lower())

    def _symbols(self, row: Sequence[str]) -> set[str]:
        return {found for cell in row if cell and (found := self._find(self._heading(cell)))}

    def _labelled(self, row: Sequence[str]) -> bool:
        return self.is_label(next(cell for cell in row if cell))

    def _first_header(self, rows: Sequence[list[str]]) -> int | None:
        """The row with the most symbols, of those above the first row of the body."""
        best, most = None, 0
        for index, row in enumerate(rows[:_ROWS_ABOVE_A_HEADER]):
            filled = sum(map(bool, row[1:]))
            # Below one stray symbol in a title, S may still be the corner of the header.
            may_be_corner = most <= 1 and row[0] in words.CORNER_LETTERS
            if best is not None and row[0] and self.is_label(row[0]) and not may_be_corner:
                break
            count = len(self._symbols(row[1:]))
            in_body = row[0].isdigit() and row[0] not in self.lexicon.keep
            if count > most and 3 * count >= len(set(row[1:]) - {""}) and filled and not in_body:
                best, most = index, count
        return best

    def _repeats_header(self, row: Sequence[str], above: Sequence[str], corner: str) -> bool:
        if row[0] != corner and row[0] and self.is_label(row[0]):
            return False
        filled = [cell for cell in row[1:] if cell and not _is_corner(cell)]
        count = len(self._symbols(filled))
        if not row[0]:
            # It may also be the second line of the row above.
            goes_on = all(a or not cell for a, cell in zip(above, row, strict=True))
            if self.terminals_only and goes_on and not _is_furniture(above):
                return False
            return count == len(filled) > 0
        if self.terminals_only and self.is_label(row[0]):
            return False
        return 3 * count >= 2 * len(filled) > 0

    def grid(self, grid: Grid) -> Iterator[Row]:
        rows = grid.rows
        start = self._first_header(rows)
        for index in range(len(rows) if start is None else start):
            if start is None or not _is_furniture(rows[index]):
                self._skip(grid, index)
        if start is None:
            return
        corner = rows[start][0]
        starts = [start] + [
            index
            for index in range(start + 1, len(rows))
            if self._repeats_header(rows[index], rows[index - 1], corner)
        ]
        for header, end in zip(starts, [*starts[1:], len(rows)], strict=True):
            yield from self._table(grid, header, end)

    def _skip(self, grid: Grid, index: int) -> None:
        self.unread.append((grid.lines[index], " ".join(dict.fromkeys(grid.rows[index]))))

    def _body(self, grid: Grid, header: int, end: int) -> Iterator[int]:
        """The rows of the body: not the rest of the header, the next one's title, or a note."""
        for index in range(header + 1, end):
            row = grid.rows[index]
            if (row[0] and self.is_label(row[0])) or grid.lines[index] is None:
                yield index
                continue
            texts = set(row) - {""}
            edge = index == header + 1 or (end < len(grid.rows) and index >= end - 2)
            heads = any(words.GROUP.search(text) or _is_corner(text) for text in texts)
            alone = len(texts) == 1 and bool(row[0])
            if _is_furniture(row) and (heads or (edge and alone)):
                continue
            if alone:
                self._skip(grid, index)
            else:
                yield index

    def _header(self, grid: Grid, index: int, body: list[list[str]]) -> tuple[list[str], list[int]]:
        """The headings, and which of the columns hold row labels."""
        header = [self._heading(cell) for cell in grid.rows[index]]
        first = next(n for n, cell in enumerate(header) if cell or any(row[n] for row in body))
        for above in grid.rows[max(index - 2, 0) : index]:
            # A heading that spans the header's rows stands in the top one.
            for n in range(len(header)):
                if not header[n] and above[n] != words.MERGED:
                    known = _is_corner(above[n]) or self.lexicon.find(above[n])
                    header[n] = above[n] if known and above[n] not in header else ""
        labels = [n for n, h in enumerate(header) if _is_corner(h) and h not in self.lexicon.keep]
        # A corner that wraps over the rows may have put a word above some other column.
        labels = [n for n in labels if n == first or any(self.is_label(row[n]) for row in body)]
        if labels and (labels[0] == first or not header[first] or self._find(header[first])):
            return header, labels
        if self._lacks_corner(header, first):
            line = grid.lines[index]
            if grid.by_position:
                raise InputError(
                    f"Line {line}: the heading {header[first]} stands above the row labels. "
                    "Begin the header with a word such as State, and line the columns up.",
                    line=line,
                )
            self.lexicon.warn(
                "The header has no cell above the row labels, so each heading was moved one "
                "column to the right."
            )
            header.insert(first, "")
        return header, sorted({first, *labels})

    def _lacks_corner(self, header: list[str], first: int) -> bool:
        corner = header[first]
        symbol = self._find(corner) if corner else None
        if symbol is None or corner in words.CORNER_LETTERS:
            return False
        if self.terminals_only and self.lexicon.grammar.is_nonterminal(symbol):
            return False
        return symbol not in self._symbols(header[first + 1 :])

    def _column(self, heading: str, cells: list[tuple[str, int | None]], line: int | None) -> str:
        """The symbol that heads these filled cells, or "" for a column that is passed over."""
        if found := self.lexicon.find(heading):
            return found
        if not heading and cells:
            text, line = cells[0]
            with at(line=line):
                raise InputError(
                    f"{excerpt(text)} is in a column that has no heading. Give the column its "
                    "symbol, or check the row for a separator too many."
                )
        if not heading:
            return ""
        try:
            with at(line=line, column=excerpt(heading)):
                return self.lexicon.symbol(heading)
        except InputError:
            if cells and heading.lower() not in words.REMARKS:
                raise
        self.lexicon.warn(
            f"The column {excerpt(heading)} is not a symbol of the grammar, and was not read."
        )
        return ""

    def _is_lowered(self, heading: str, header: list[str]) -> bool:
        """Whether `e` heads the GOTO column of E, and is not ε."""
        is_nonterminal = self.lexicon.grammar.is_nonterminal(heading.upper())
        return is_nonterminal and not self.terminals_only and heading.upper() not in header

    def _lower_capitals(self, symbols: dict[int, str], body: list[list[str]]) -> None:
        """Reads `A` as the terminal `a` where a word processor must have capitalised it."""
        grammar = self.lexicon.grammar
        for n, symbol in symbols.items():
            small = symbol[:1].lower() + symbol[1:]
            if not grammar.is_nonterminal(symbol) or small not in grammar.terminals:
                continue
            cells = [row[n] for row in body if row[n]]
            actions = 2 * sum(bool(_ACTION.match(cell)) for cell in cells) > len(cells)
            if small not in symbols.values() and (self.terminals_only or actions):
                self.lexicon.warn(f"The heading {symbol} was read as the terminal {small}.")
                symbols[n] = small

    def _table(self, grid: Grid, index: int, end: int) -> Iterator[Row]:
        indexes = list(self._body(grid, index, end))
        lines = [grid.lines[n] for n in indexes]
        body = [grid.rows[n] for n in indexes]
        header, labels = self._header(grid, index, body)
        symbols = {}
        for n, heading in enumerate(header[: len(grid.rows[0])]):
            if n in labels:
                continue
            if found := self.lexicon.find(heading):
                symbols[n] = found
                continue
            cells = [(row[n], line) for row, line in zip(body, lines, strict=True) if row[n]]
            if n < labels[0] and not heading and all(text.isdigit() for text, _ in cells):
                if cells:
                    self.lexicon.warn("The numbers to the left of the row labels were not read.")
            elif self._is_lowered(heading, header):
                self.lexicon.warn(f"{heading} was read as {heading.upper()}.")
                symbols[n] = heading.upper()
            elif found := self._column(heading, cells, grid.lines[index]):
                symbols[n] = found
        self._lower_capitals(symbols, body)
        # Tables side by side each have their own labels.
        for label, stop in zip(labels, [*labels[1:], len(header)], strict=True):
            begin = 0 if label == labels[0] else label
            columns = [(n, symbol) for n, symbol in symbols.items() if begin <= n < stop]
            self.tables += 1
            for row, line in zip(body, lines, strict=True):
                filled = [(symbol, row[n]) for n, symbol in columns if row[n]]
                if filled or row[label]:
                    yield Row(row[label], filled, line, self.tables)


def symbol_rows(
    grids: Sequence[Grid],
    lexicon: Lexicon,
    is_label: Callable[[str], bool],
    *,
    terminals_only: bool = False,
) -> list[Row] | None:
    """The body of every table whose columns are headed by symbols, or None if there is none.

    `is_label` tells the body's rows from titles and headers by their first cell. A row without a
    label is given that of the row above if it only adds to cells that are filled there.
    """
    reader = _Reader(lexicon, is_label, terminals_only)
    rows: list[Row] = []
    for row in (row for grid in grids for row in reader.grid(grid)):
        if row.label:
            rows.append(row)
        elif rows and row.line is not None and goes_on(rows[-1], row):
            lexicon.warn("A row without a label was read as more of the row above it.")
            rows[-1].cells.extend(row.cells)
        else:
            column, text = row.cells[0]
            with at(line=row.line, column=column):
                raise InputError(
                    f"{excerpt(text)} is in a row that has no label. Name it in its first cell."
                )
    if not reader.tables:
        return None
    warn_unread(reader.unread, lexicon.warnings)
    return rows


def goes_on(above: Row, row: Row) -> bool:
    """Whether the row could be a second line of the one above it."""
    filled = {symbol for symbol, _ in above.cells}
    return above.table == row.table and all(symbol in filled for symbol, _ in row.cells)
