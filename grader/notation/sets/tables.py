"""Sets in a table, with the nonterminals down the side or across the top, and in JSON."""

import json
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from grader.engine.errors import InputError
from grader.notation.lexicon import at
from grader.notation.sets.names import (
    FIRST,
    FOLLOW,
    NULLABLE,
    REFERENCE,
    RELATIONS,
    columns_titled,
    yes_or_no,
)
from grader.notation.sets.statements import Statements
from grader.notation.sets.working import Name, after_equals, name_of

Rows = Sequence[Sequence[str]]

# What a solution holds besides its answer.
ENVELOPE = ("kind", "grammar", "options", "warnings")


def _column(cell: str) -> str | None:
    titled = columns_titled(cell)
    return titled[0] if len(titled) == 1 and "=" not in cell else None


def _header(row: Sequence[str]) -> dict[int, str]:
    """The columns of sets by their position; empty if the row is no header."""
    if [cell.strip() for cell in row[1:]] == ["P", "S"] and row[0].strip() not in ("P", "S"):
        return {1: FIRST, 2: FOLLOW}
    named = {index: column for index, cell in enumerate(row) if cell and (column := _column(cell))}
    if not named or any(re.match(rf"\s*[={{{RELATIONS}]", cell) for cell in filter(None, row)):
        return {}
    if 0 not in named:
        return named
    # A header that has lost its blank corner.
    filled = sum(bool(cell.strip()) for cell in row)
    return {i + 1: column for i, column in named.items()} if len(named) == filled > 1 else {}


def _rejoined(row: Sequence[str]) -> list[str]:
    """Mends the sets that were cut at their commas, as in CSV without quotes."""
    cells: list[str] = []
    for cell in row:
        if cells and cells[-1].startswith("{") and "}" not in cells[-1]:
            cells[-1] += "," + cell
        else:
            cells.append(cell.strip())
    return cells


def _read_row(
    row: Sequence[str], line: int | None, header: Sequence[str], statements: Statements
) -> None:
    columns = _header(header)
    cells = list(row) if "{" in statements.grammar.terminals else _rejoined(row)
    if len(columns) == 1 and max(columns) == len(header) - 1 < len(cells) - 1:
        cells[max(columns) :] = [", ".join(filter(None, cells[max(columns) :]))]
    before = [index for index, cell in enumerate(cells[: min(columns)]) if cell]
    known = [index for index in before if cells[index] in statements.grammar.alternatives]
    if not before:
        with at(line=line):
            raise InputError("A row of sets has no nonterminal. Write it in the first column.")
    label_at = (known or before)[0 if known else -1]
    label = re.split("->|::=", cells[label_at])[0].rstrip()
    # A row for one of several rules gives FIRST of that rule alone.
    several = len(statements.grammar.alternatives.get(label, ())) > 1
    one_rule = several and "->" in cells[label_at] and "|" not in cells[label_at]
    for index, cell in enumerate(cells):
        title = header[index].strip() if index < len(header) else ""
        if index in columns:
            if (own := REFERENCE.match(cell)) and name_of(own) == (columns[index], label):
                cell = after_equals(cell[own.end() :]) or cell
            if not cell and columns[index] == NULLABLE and any(cells[min(columns) :]):
                cell = "" if statements.grammar.conventions.nullable_column else "no"
            argument = cells[label_at] if columns[index] == FIRST and one_rule else label
            statements.add_cell(Name(columns[index], argument), cell, line)
        elif cell and index != label_at and (title or index < label_at):
            statements.warnings.append(f"The column {title or index + 1} is not marked.")
        elif cell and index != label_at:
            with at(line=line, row=label):
                raise InputError(
                    f"{cell[:40]!r} stands under no heading. Put each set in one cell, in braces."
                )


def _labels_first(rows: Rows, statements: Statements) -> Rows:
    """Moves the column of nonterminals to the front, if it stands after a column of sets."""
    if len(rows) < 2 or not rows[0] or not _column(rows[0][0]):
        return rows
    for index, title in enumerate(rows[0]):
        cells = (row[index].strip() if index < len(row) else "" for row in rows[1:])
        if not _column(title) and all(map(statements.grammar.is_nonterminal, cells)):
            return [[row[index], *row[:index], *row[index + 1 :]] for row in rows]
    return rows


def read_table(rows: Rows, lines: Sequence[int | None], statements: Statements) -> bool:
    """False, with nothing read, if no row or column names the sets."""
    rows = _labels_first(rows, statements)
    if not any(map(_header, rows)):
        if any(REFERENCE.match(row[0]) and "=" in "".join(row) for row in rows if row):
            return False
        rows, lines = list(zip_longest(*rows, fillvalue="")), []
        if not rows or not _header(rows[0]) or any(REFERENCE.match(c) for c in rows[0][:1]):
            return False
        if len({*_header(rows[0]).values()}) < len(_header(rows[0])) or _column(rows[0][0]):
            return False
    header: Sequence[str] = ()
    for row, line in zip_longest(rows, lines):
        if _header(row):
            header = row
        elif header and any(cell.strip() for cell in row[1:]):
            _read_row(row, line, header, statements)
        elif (text := " ".join(row).strip()) and text not in statements.grammar.alternatives:
            statements.warnings.append(f"“{text[:60]}” holds no set, and is not marked.")
    return True


def _add_value(name: Name, value: Any, statements: Statements) -> None:
    if isinstance(value, bool):
        statements.add_members(name, yes_or_no(value))
    elif isinstance(value, str):
        statements.add_cell(name, value, None)
    elif isinstance(value, list) and all(type(member) in (str, int) for member in value):
        members = ("','" if member == "," else str(member) or "ε" for member in value)
        statements.add_members(name, ", ".join(members))
    elif value is not None:
        with at(row=name.argument, column=name.column):
            raise InputError(f'A set is a list such as ["a"], not {json.dumps(value)[:40]}.')


def read_data(data: Any, statements: Statements) -> None:
    """By column and then nonterminal, the other way round, or as a list of rows."""
    grammar = statements.grammar
    if isinstance(data, list):
        data = dict(map(_record, data))
    for key, value in data.items():
        is_row = key in grammar.alternatives and not (key.islower() and _column(key))
        if reference := REFERENCE.fullmatch(key):
            _add_value(name_of(reference), value, statements)
        elif not is_row and (column := _column(key)):
            if column == NULLABLE and isinstance(value, list):
                value = {str(row): row in value for row in (*grammar.nonterminals, *value)}
            if not isinstance(value, dict):
                raise InputError(f'"{key}" must give each nonterminal its set: {{"A": ["a"]}}.')
            for row, members in value.items():
                _add_value(Name(column, row), members, statements)
        elif isinstance(value, dict) and value and all(map(_column, value)):
            for title, members in value.items():
                _add_value(Name(_column(title) or title, key), members, statements)
        elif key in ENVELOPE and (not is_row or "options" in data):
            continue
        elif len(statements.columns) == 1 and not isinstance(value, dict):
            _add_value(Name(statements.columns[0], key), value, statements)
        elif is_row:
            raise InputError(f'Say which set of {key} is which: {{"first": {{"{key}": [...]}}}}.')
        else:
            statements.warnings.append(f'The key "{key[:40]}" is not marked.')
    if data and not statements and not any(map(_column, data)):
        raise InputError(f'The JSON has no key "{statements.columns[0].lower()}".')


def _record(record: Any) -> tuple[str, dict[str, Any]]:
    labels = [v for k, v in record.items() if not _column(k)] if isinstance(record, dict) else []
    if len(labels) != 1 or not isinstance(labels[0], str):
        raise InputError('Each entry of the list must be like {"nonterminal": "A", "first": []}.')
    return labels[0], {key: value for key, value in record.items() if _column(key)}
