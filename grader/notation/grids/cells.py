"""Cells as plain text, and what a cell looks like before its table is understood."""

import re

from grader.engine.grammar import END, Grammar
from grader.notation.grids import words
from grader.notation.grids.grid import Grid, check_size
from grader.notation.lexicon import Lexicon
from grader.notation.markup import plain

_WHOLE_NUMBER = re.compile(r"[0-9]+\.0+")
# More says nothing new inside a cell, and would slow every pattern that skips spaces.
_WIDE_GAP = re.compile(r"([ \t]{80})[ \t]+")
_WORD = r"[^\W\d_][\w'./\\-]*:?"
_TITLE = re.compile(rf"(?:{_WORD}|#)(?: ?\([\w ]{{1,20}}\)\w*)?(?: (?:{_WORD}|\(\w+\))){{0,4}}")
_CAPTION = re.compile(r"(?:[^\W_]|[ #:.,'/()-]){3,100}")
_ACTION = re.compile(r"\b[a-z]_?\d+\b", re.IGNORECASE)
_STATEMENT = re.compile(r"->|→|::=|\S \{|=\s*[{\[]|\)\s*[=:]|^\s*\S+:\s|^\s*\S+ = ")


def is_caption(text: str) -> bool:
    """Whether the text only names or introduces a table, so that nothing is lost without it."""
    text = text.strip()
    named = re.search(r"[^\W\d_]{3}", text)
    return bool(named and _CAPTION.fullmatch(text) and not _ACTION.search(text))


class Cells:
    def __init__(self, grammar: Grammar, end_markers: bool = False) -> None:
        self._lexicon = Lexicon(grammar, [])
        self.symbols = self._lexicon.keep
        self._keep = self.symbols | {END} if end_markers else self.symbols
        self._plain = {"": ""}

    def plain(self, cell: str) -> str:
        text = self._plain.get(cell)
        if text is None:
            text = self._plain[cell] = self._cleaned(cell.strip())
        return text

    def _cleaned(self, text: str) -> str:
        if text in self.symbols or (text.isascii() and text.isalnum()):
            return text
        if _WHOLE_NUMBER.fullmatch(text) and "." not in self.symbols:
            return text.partition(".")[0]
        text = _WIDE_GAP.sub(r"\1", text.replace("\r", "\n"))
        lines = plain(text, self._keep).split("\n")
        return "\n".join(stripped for line in lines if (stripped := line.strip()))

    def tidy(self, grid: Grid) -> Grid:
        """The grid in plain text, with equally long rows and no blank row or column."""
        tidied = Grid(title=grid.title, by_position=grid.by_position)
        for cells, line in zip(grid.rows, grid.lines, strict=True):
            row = [cell and self.plain(cell) for cell in cells]
            if any(row):
                tidied.rows.append(row)
                tidied.lines.append(line)
        width = max(map(len, tidied.rows), default=0)
        check_size(len(tidied.rows), width)
        for row in tidied.rows:
            row += [""] * (width - len(row))
        used = [n for n, column in enumerate(zip(*tidied.rows, strict=True)) if any(column)]
        if len(used) < width:
            tidied.rows = [[row[n] for n in used] for row in tidied.rows]
        return tidied

    def is_symbol(self, cell: str) -> bool:
        text = self.plain(cell)
        return bool(self._lexicon.find(text) or self._lexicon.find(text.lower()))

    def is_end_marker(self, cell: str) -> bool:
        return self._lexicon.find(self.plain(cell)) == END

    def is_title(self, cell: str) -> bool:
        """Whether the cell is a few words, such as `Stack` or `FIRST(X)`, and not a symbol."""
        text = self.plain(cell)
        return (
            bool(_TITLE.fullmatch(text)) and not _ACTION.search(text) and text not in self.symbols
        )

    def is_statement(self, line: str) -> bool:
        """Whether the line is a production or a set, whose commas and bars part no cells."""
        return any(found[0].strip() not in self.symbols for found in _STATEMENT.finditer(line))

    def is_prose(self, line: str) -> bool:
        first, *rest = line.split()
        return "  " not in line.strip() and self.is_title(first) and len(first) > 2 and bool(rest)

    def names_groups(self, line: str) -> bool:
        """Whether the line is words such as ACTION and GOTO, which stand above the symbols."""
        found = words.GROUP.search(line)
        return bool(found and found[0] not in self.symbols and is_caption(" ".join(line.split())))
