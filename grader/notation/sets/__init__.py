"""Reads and writes FIRST and FOLLOW sets, or LEADING and TRAILING."""

from collections.abc import Callable, Sequence
from typing import Any

from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar
from grader.engine.sets import in_order
from grader.notation.answers import SetsAnswer, Source
from grader.notation.document import Document, Table
from grader.notation.grids import Grid, read_grids
from grader.notation.markup import lines_of
from grader.notation.sets.lines import Line, read_lines
from grader.notation.sets.members import braced
from grader.notation.sets.names import NULLABLE, REFERENCE, yes_or_no
from grader.notation.sets.statements import Statements
from grader.notation.sets.tables import read_data, read_table
from grader.notation.sets.working import after_equals
from grader.notation.structured import read_json

__all__ = ["CORNER", "braced", "read_sets", "write_sets"]

CORNER = "Nonterminal"


def _row_as_line(row: Sequence[str]) -> str:
    """A name in one cell and its set in the next make a statement."""
    cells = [" ".join(cell.split()) for cell in row if cell.strip()]
    return "  ".join(
        f"{cell} =" if REFERENCE.fullmatch(cell) and after and after_equals(after) is None else cell
        for cell, after in zip(cells, [*cells[1:], ""], strict=False)
    )


class _Reading:
    def __init__(self, source: Source, grammar: Grammar, section: str) -> None:
        self._source, self._grammar, self._section = source, grammar, section

    def _grids(self, statements: Statements) -> list[Grid]:
        return read_grids(self._source, self._grammar, statements.warnings, self._section)

    def _lines(self, statements: Statements) -> list[Line]:
        return list(lines_of(self._source, self._grammar, statements.warnings))

    def tables(self, statements: Statements) -> bool:
        grids = self._grids(statements)
        others = [grid for grid in grids if not read_table(grid.rows, grid.lines, statements)]
        if len(others) == len(grids):
            return False
        if rest := [
            (n, _row_as_line(r)) for g in others for n, r in zip(g.lines, g.rows, strict=True)
        ]:
            read_lines(rest, statements)
        return True

    def lines(self, statements: Statements) -> bool:
        read_lines(self._lines(statements), statements)
        return True

    def rows(self, statements: Statements) -> bool:
        grids = self._grids(statements)
        rows = (pair for grid in grids for pair in zip(grid.lines, grid.rows, strict=True))
        read_lines(((line, _row_as_line(row)) for line, row in rows), statements)
        return bool(grids)


def read_sets(
    source: Source, grammar: Grammar, warnings: list[str], columns: Sequence[str], section: str = ""
) -> SetsAnswer:
    """The sets of the columns that are asked for, and what is said to be nullable."""
    reading = _Reading(source, grammar, section)
    data = read_json(source)
    ways: list[Callable[[Statements], bool]] = [reading.tables, reading.lines, reading.rows]
    if isinstance(data, dict) and "form" in data:
        ways = [reading.tables, reading.rows]
    elif data is not None:
        statements = Statements(grammar, warnings, columns)
        read_data(data, statements)
        return statements.answer()
    # A line of sets has commas and bars, so text that looks like a table need not be one.
    refusals: list[InputError] = []
    for way in ways:
        statements = Statements(grammar, [], columns)
        try:
            if way(statements):
                answer = statements.answer()
                warnings += statements.warnings
                return answer
        except LimitError:
            raise
        except InputError as refusal:
            refusals.append(refusal)
            if way == reading.tables and refusal.column:
                break
    if refusals:
        raise refusals[0]
    return SetsAnswer({})


def write_sets(answer: SetsAnswer, grammar: Grammar) -> tuple[dict[str, Any], Document]:
    data: dict[str, Any] = {
        column.lower(): {row: in_order(grammar, sets[row]) for row in grammar.nonterminals}
        for column, sets in answer.sets.items()
    }
    cells = {
        column: [braced(grammar, sets[row]) for row in grammar.nonterminals]
        for column, sets in answer.sets.items()
    }
    if answer.nullable:
        data[NULLABLE.lower()] = dict(answer.nullable)
        cells[NULLABLE] = [yes_or_no(answer.nullable[row]) for row in grammar.nonterminals]
    rows = tuple(zip(grammar.nonterminals, *cells.values(), strict=True))
    return data, (Table((CORNER, *cells), rows),)
