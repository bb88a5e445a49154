"""Tables lined up with spaces, where a cell's position is the only clue to its column."""

import re
from bisect import bisect_right
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from grader.engine.errors import InputError
from grader.notation.cell_entries import EMPTY_MARKS
from grader.notation.grids.cells import Cells
from grader.notation.grids.grid import Grid, Layout, check_size
from grader.notation.grids.ruled import is_rule
from grader.notation.grids.widths import display_width
from grader.notation.grids.words import CORNERS
from grader.notation.lexicon import excerpt

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_JOINING = re.compile(r"-+>|→|::=|/|or|.+[,;]")
_LONGEST_LINE = 100_000
_LINES_ABOVE_A_HEADER = 60


class _Piece(NamedTuple):
    text: str
    start: int
    end: int


def _pieces(pattern: re.Pattern[str], line: str, offset: int = 0) -> list[_Piece]:
    pieces = []
    read = 0
    for found in pattern.finditer(line):
        start = offset + found.start() - read
        offset, read = start + display_width(found[0]), found.end()
        pieces.append(_Piece(found[0], start, offset))
    return pieces


def _symbol_header(line: str, cells: Cells, fewest: int = 2) -> list[_Piece]:
    """The headings, if the line is a corner and then mostly different grammar symbols."""
    words = _pieces(_WORD, line)
    known = [cells.is_symbol(word.text) for word in words]
    spaced_out = all(known[1:]) and len(_PHRASE.findall(line)) == len(words) > 2
    if not any(known) or (cells.is_statement(line) and not spaced_out):
        return []
    corner = len(_pieces(_PHRASE, line)[0].text.split()) if "  " in line.strip() else 1
    corner = min(corner, known.index(True))
    distinct = {w.text for w, symbol in zip(words, known, strict=True) if symbol}
    if len(distinct) < fewest or 3 * len(distinct) < 2 * (len(words) - max(corner, 1)):
        return []
    if corner > 1:
        words[:corner] = [
            _Piece(" ".join(w.text for w in words[:corner]), words[0].start, words[corner - 1].end)
        ]
    return words


def heads_a_column(symbol: str, line: str, cells: Cells) -> bool:
    """Whether the line is an aligned header, in which the symbol is a heading like the others."""
    alone = line.count(symbol) == 1 and symbol in line.split() and "  " in line.strip()
    return alone and bool(_symbol_header(line, cells))


def _word_header(line: str, cells: Cells) -> list[_Piece]:
    phrases = _pieces(_PHRASE, line)
    return phrases if len(phrases) > 1 and all(cells.is_title(p.text) for p in phrases) else []


def _names_groups(header: list[_Piece], cells: Cells) -> bool:
    """A corner such as `Non-terminal` holds a group's name, but heads the row labels."""
    cornered = header[0].text.lower() in CORNERS
    return cells.names_groups(" ".join(heading.text for heading in header[cornered:]))


def _with_corner(header: list[_Piece], below: Sequence[str]) -> list[_Piece]:
    """Adds a blank heading if the row labels stand to the left of the first one."""
    labels = [_pieces(_WORD, line)[0] for line in below]
    left = [label for label in labels if label.end <= header[0].start]
    if 2 * len(left) <= len(labels):
        return header
    return [_Piece("", min(p.start for p in left), max(p.end for p in left)), *header]


class _Columns:
    def __init__(self, header: list[_Piece], of_symbols: bool, symbols: Collection[str]) -> None:
        self.symbols = symbols
        self.header = header
        self.of_symbols = of_symbols
        self.ends = [heading.end for heading in header]

    def _under(self, piece: _Piece) -> range:
        first = last = bisect_right(self.ends, piece.start)
        while last < len(self.header) and self.header[last].start < piece.end:
            last += 1
        return range(first, last)

    def _column(self, piece: _Piece, number: int) -> int:
        under = self._under(piece)
        if len(under) == 1 or (under and self.header[under[0]].start == piece.start):
            return under[0]
        if under and self.header[under[-1]].end == piece.end:
            return under[-1]
        left, right = (under[0], under[-1]) if under else (under.start - 1, under.start)
        if left < 0 or right == len(self.header):
            return max(left, 0)
        to_left = piece.start - self.header[left].end
        to_right = self.header[right].start - piece.end
        if not self.of_symbols:
            return left if under or to_left <= to_right else right
        if not under and 2 * min(to_left, to_right) < max(to_left, to_right):
            return left if to_left < to_right else right
        first, second = (self.header[n].text or "the row labels" for n in (left, right))
        raise InputError(
            f"Line {number}: {excerpt(piece.text)} could be under {first} or under {second}. "
            "Line it up with its heading, or put a comma, a tab or | between all cells.",
            line=number,
        )

    def row(self, line: str, number: int) -> list[str]:
        phrases = _pieces(_PHRASE, line)
        if len(phrases) == len(self.header):
            return [phrase.text for phrase in phrases]
        words = line.split()
        if (
            self.of_symbols
            and len(words) == len(self.header)
            and _one_word_cells(line, self.symbols)
        ):
            return words
        row = [""] * len(self.header)
        for phrase in phrases:
            for column, text in self._placed(phrase, number):
                if row[column] and self.of_symbols and column:
                    raise InputError(
                        f"Line {number}: {excerpt(row[column])} and {excerpt(text)} are both "
                        f"nearest to the heading {self.header[column].text}. Line each up with "
                        "its own heading, or join them with / if they share a cell.",
                        line=number,
                    )
                row[column] = f"{row[column]} {text}".lstrip()
        return row

    def _placed(self, phrase: _Piece, number: int) -> list[tuple[int, str]]:
        """A phrase that runs under several headings is cut where a word reaches the next."""
        if len(self._under(phrase)) < 2:
            return [(self._column(phrase, number), phrase.text)]
        placed: dict[int, list[str]] = {}
        column = -1
        for word in _pieces(_WORD, phrase.text, phrase.start):
            if column < 0 or self._under(word):
                column = self._column(word, number)
            placed.setdefault(column, []).append(word.text)
        return [(column, " ".join(words)) for column, words in placed.items()]


def _one_word_cells(line: str, symbols: Collection[str]) -> bool:
    """Whether the words are whole cells, as when every empty one is written as a dash."""
    words = line.split()
    dashed = any(word.lower() in EMPTY_MARKS and word not in symbols for word in words)
    if "  " in line.strip() and not dashed:
        return False
    return not any(_JOINING.fullmatch(word) for word in words) and not any(
        a.lower() in ("shift", "reduce", "goto") and b.isdigit() for a, b in pairwise(words)
    )


def _table(
    header: list[_Piece], of_symbols: bool, lines: list[tuple[int, str]], cells: Cells
) -> Grid:
    body = lines[1:]
    header = _with_corner(header, [line for _, line in body])
    check_size(len(lines), len(header))
    grid = Grid([[heading.text for heading in header]], [lines[0][0]], by_position=True)
    short = [n for n, line in body if 1 < len(line.split()) < len(header)]
    if of_symbols and len(short) > 1 and not any("  " in line.strip() for _, line in body):
        raise InputError(
            f"Line {short[0]} has fewer cells than the header, and only single spaces between "
            "them, so their columns cannot be told. Write - in each empty cell, or put a comma, "
            "a tab or | between all cells.",
            line=short[0],
        )
    columns = _Columns(header, of_symbols, cells.symbols)
    for number, line in body:
        grid.add(columns.row(line, number), number)
    return grid


def _opens_a_table(line: str, cells: Cells) -> list[_Piece]:
    """A later header, told from a row by its corner: blank, or a word that labels no row."""
    corner = line.split()[0]
    if line.startswith("  ") or cells.is_title(corner):
        header = _symbol_header(line, cells, fewest=1)
        if all(cells.is_symbol(heading.text) for heading in header[1:]) and not corner.isdigit():
            return header
    return []


def read_aligned(text: str, cells: Cells, tab: int = 8) -> Layout:
    """The tables under lines that read as headers, if there are any."""
    lines = [
        (number, line.expandtabs(tab))
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not is_rule(line)
    ]
    if any(len(line) > _LONGEST_LINE for _, line in lines):
        return Layout([], [])
    for start, (_, line) in enumerate(lines[:_LINES_ABOVE_A_HEADER]):
        if header := _symbol_header(line, cells):
            return _symbol_tables(lines, start, header, cells)
        # ACTION and GOTO above the symbols are words too.
        below = lines[start + 1 : start + 3]
        if (header := _word_header(line, cells)) and not (
            _names_groups(header, cells) and any(_symbol_header(t, cells) for _, t in below)
        ):
            return Layout([_table(header, False, lines[start:], cells)], lines[:start])
    return Layout([], [])


def _symbol_tables(
    lines: list[tuple[int, str]], start: int, header: list[_Piece], cells: Cells
) -> Layout:
    layout = Layout([], lines[:start])
    table = [lines[start]]
    for number, line in lines[start + 1 :]:
        parted = number > table[-1][0] + 1
        if parted and len(table) > 1 and (later := _opens_a_table(line, cells)):
            layout.grids.append(_table(header, True, table, cells))
            header, table = later, [(number, line)]
        elif cells.names_groups(line) or (parted and cells.is_prose(line)):
            layout.outside.append((number, line))
        else:
            table.append((number, line))
    layout.grids.append(_table(header, True, table, cells))
    return layout
