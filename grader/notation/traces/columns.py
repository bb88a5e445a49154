"""Finds the columns of a trace: by their headings, or failing that by what they hold."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from grader.engine.errors import InputError
from grader.notation.grids import Grid
from grader.notation.lexicon import Lexicon, excerpt
from grader.notation.relations import RELATION_SIGNS
from grader.notation.traces.stacks import input_of, is_symbols, symbols_in
from grader.notation.traces.words import NOTHING, VERB, Role, role_of

_ROWS_ABOVE_A_HEADER = 4
_STEP = re.compile(r"\(?(\d{1,5})[).:]?")
_CELL_ACTION = re.compile(r"[sdr] ?[_(]?\d+\)?(?:$|[ ,(:])", re.I)
_WORKING: set[Role | None] = {"stack", "states", "symbols", "input", "action"}


class Row(NamedTuple):
    line: int | None
    cells: dict[Role, str]


def is_action(text: str) -> bool:
    if re.fullmatch(r"[$#]\S*|\S*[$#]", text):
        return False  # With the terminals a and c, acc$ is an input.
    return bool(VERB.search(text) or _CELL_ACTION.match(text) or "->" in text)


def header_of(grid: Grid, lexicon: Lexicon) -> int | None:
    """The index of the row that heads a trace."""
    for index, row in enumerate(grid.rows[:_ROWS_ABOVE_A_HEADER]):
        titles = [cell for cell in dict.fromkeys(row) if cell]
        roles = [None if re.search(r"->|\$", title) else role_of(title) for title in titles]
        if len(titles) == 1 and any(len(set(below) - {""}) > 1 for below in grid.rows[index:]):
            continue  # A title across the table.
        symbols = sum(bool(lexicon.find(title)) for title in titles)
        named = len(_WORKING.intersection(roles))
        if named >= min(2, len(titles)) > 0 or (named and "step" in roles and symbols < 2):
            return index
    return None


def _rows(grid: Grid, first: int, roles: Sequence[Role]) -> list[Row]:
    rows = []
    for line, texts in zip(grid.lines[first:], grid.rows[first:], strict=True):
        cells: dict[Role, str] = {}
        for role, text in zip(roles, texts, strict=False):
            if text.strip() != cells.get(role):
                cells[role] = " ".join(f"{cells.get(role, '')} {text}".split())
        if texts != grid.rows[first - 1] or not first:  # A header may be repeated on a new page.
            rows.append(Row(line, cells))
    return rows


def headed_rows(grid: Grid, header: int, lexicon: Lexicon) -> list[Row]:
    roles: list[Role] = []
    has_actions = "action" in map(role_of, grid.rows[header])
    for index, title in enumerate(grid.rows[header]):
        column = [row[index] for row in grid.rows[header + 1 :]]
        role = role_of(title) or ("step" if not index and _counts(column) else "other")
        if role == "other" and not title and all(c in RELATION_SIGNS for c in column if c):
            role = "relation"
        remarks_act = role == "other" and not has_actions
        if remarks_act and 2 * sum(map(is_action, column)) > sum(map(bool, column)):
            role = "action"
        if role == "action" and "action" in roles and _counts(column):
            role = "step"
        if role == "action" and not index and len(grid.rows[header]) > 1 and _counts(column):
            role = "step"
        if role == "stack" and "stack" in roles:
            role = "symbols"
        if role == "other" and any(column):
            name = f"The column {excerpt(title)}" if title else "A column with no heading"
            lexicon.warn(f"{name} is not marked.")
        roles.append(role)
    return _rows(grid, header + 1, roles)


def _counts(column: Sequence[str]) -> bool:
    """Whether the cells number the steps. One may be out of turn, where a line was lost."""
    numbers = [int(found[1]) for cell in column if (found := _STEP.fullmatch(cell))]
    steps = sum(b == a + 1 for a, b in pairwise(numbers))
    return len(numbers) == len(column) > 0 and numbers[0] < 3 and 3 * steps >= 2 * (len(column) - 1)


def _as_input(text: str, lexicon: Lexicon) -> tuple[str, ...] | None:
    with suppress(InputError):
        return input_of(symbols_in(text, Lexicon(lexicon.grammar, [])))
    return None


def unheaded_rows(grid: Grid, tokens: Sequence[str], lexicon: Lexicon) -> list[Row]:
    """A first row of mere words is a header in some other language."""
    worded = all(re.fullmatch(r"[^\W\d]{3,}[\w ]*|", c) and not is_action(c) for c in grid.rows[0])
    first = int(worded and len(grid.rows) > 1 and not any(map(lexicon.find, grid.rows[0])))
    columns = dict(enumerate(zip(*grid.rows[first:], strict=True)))
    roles: dict[int, Role] = {}
    endings = {tuple(tokens[n:]) for n in range(len(tokens) + 1)}

    def claim(role: Role, fits: dict[int, float]) -> None:
        free = {index: fit for index, fit in fits.items() if index not in roles}
        # One word such as accept is enough, where the other actions are numbers or letters.
        if free and max(free.values()) >= (1 if role == "action" else (len(grid.rows) - first) / 2):
            roles[max(reversed(free), key=free.__getitem__)] = role

    if len(columns) > 1 and _counts(columns[0]) and (len(columns[0]) > 1 or columns[0] != ("0",)):
        roles[0] = "step"

    def acts(cell: str) -> bool:
        """A terminal may be called done, so a stack may hold a verb."""
        return is_action(cell) and bool(VERB.fullmatch(cell) or not is_symbols(cell, lexicon))

    claim("action", {i: sum(map(acts, cells)) for i, cells in columns.items()})
    if len(columns) - len(roles) > 1:
        claim("relation", {i: sum(c in RELATION_SIGNS for c in cs) for i, cs in columns.items()})
        inputs = {i: [_as_input(cell, lexicon) for cell in cs] for i, cs in columns.items()}
        fits = {
            index: sum(map(endings.__contains__, read)) + (read[0] == tuple(tokens)) * len(read) / 2
            for index, read in inputs.items()
        }
        # A column that begins as the end marker alone is a stack, unless the input is empty.
        claim("input", {i: fit for i, fit in fits.items() if inputs[i][0] != () or not tokens})
    rest = [index for index in columns if index not in roles]
    action = next((index for index, role in roles.items() if role == "action"), len(columns))
    if rest and rest[-1] > action and all(c.isdigit() or not c for c in columns[rest[-1]]):
        roles[rest.pop()] = "goto"
    if len(rest) > 2 or (len(rest) == 2 and not any(columns[i][0][:1].isdigit() for i in rest)):
        raise InputError(
            "The columns of the trace cannot be told apart. Head them Stack, Input and Action.",
            line=grid.lines[0],
        )
    rest.sort(key=lambda index: not columns[index][0][:1].isdigit())
    stacks: tuple[Role, ...] = ("stack", "symbols")
    roles.update(zip(rest, stacks, strict=False))
    return _rows(grid, first, [roles[index] for index in columns])


def has_content(row: Row) -> bool:
    return any(not NOTHING.fullmatch(text) for role, text in row.cells.items() if role != "step")
