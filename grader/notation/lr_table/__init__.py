"""Reads and writes ACTION and GOTO tables."""

from typing import Any

from grader.engine.errors import InputError
from grader.engine.grammar import EPSILON, Grammar, Production
from grader.notation.answers import Entry, LRTableAnswer, Source
from grader.notation.document import Document, Table
from grader.notation.grids.headers import Row
from grader.notation.grids.rows import table_rows, text_or_workbook
from grader.notation.lexicon import Lexicon, at, excerpt
from grader.notation.lr_table.actions import ActionReader, Written
from grader.notation.lr_table.listing import listed_rows
from grader.notation.rule_numbers import rule_numbering, take_rule_list
from grader.notation.state_names import state_name

_Cells = dict[str, dict[str, tuple[Written, ...]]]
_POPPED = 3  # Symbols of a right side that are enough to tell a rule from its neighbours.


def table_groups(grammar: Grammar) -> tuple[tuple[str, int], ...]:
    return ("", 1), ("ACTION", len(grammar.lookaheads)), ("GOTO", len(grammar.nonterminals))


def write_lr_table(answer: LRTableAnswer, grammar: Grammar) -> tuple[dict[str, Any], Document]:
    columns = (*grammar.lookaheads, *grammar.nonterminals)
    table = {
        state: {symbol: list(map(str, row[symbol])) for symbol in columns if symbol in row}
        for state, row in answer.rows.items()
    }
    rows = tuple(
        (state, *("/".join(row.get(symbol, ())) for symbol in columns))
        for state, row in table.items()
    )
    return {"table": table}, (Table(("State", *columns), rows, table_groups(grammar)),)


def read_lr_table(source: Source, grammar: Grammar, warnings: list[str]) -> LRTableAnswer:
    lexicon = Lexicon(grammar, warnings)
    source, listed = take_rule_list(text_or_workbook(source, warnings), lexicon)
    rows = listed_rows(source, lexicon) if isinstance(source, str) else None
    if rows is None:
        rows = table_rows(source, lexicon, lambda label: state_name(label) is not None)
    named = _named(rows, lexicon)
    cells = _written(named, lexicon)
    _check_bare_numbers(named, cells, lexicon)
    numbers = _rule_numbers(cells, listed, lexicon)
    meant: dict[tuple[tuple[Written, ...], bool], tuple[Entry, ...]] = {}

    def entries(cell: tuple[Written, ...], symbol: str) -> tuple[Entry, ...]:
        key = cell, symbol in grammar.alternatives
        if key not in meant:
            meant[key] = tuple(dict.fromkeys(_entry(action, key[1], numbers) for action in cell))
        return meant[key]

    return LRTableAnswer(
        {
            state: {symbol: entries(cell, symbol) for symbol, cell in row.items()}
            for state, row in cells.items()
        }
    )


def _entry(action: Written, is_goto: bool, numbers: dict[int, int]) -> Entry:
    if action.kind in ("move", "bare"):
        return Entry("goto" if is_goto else "shift", action.state)
    rule = numbers[action.number] if action.kind == "reduce" else action.number
    return Entry("reduce", production=rule) if rule else Entry("accept")


def _named(rows: list[Row], lexicon: Lexicon) -> list[tuple[str, Row]]:
    """Each row after its state's name. Only a table that comes in parts may name a state twice."""
    named: dict[tuple[str, int], Row] = {}
    for row in rows:
        name = state_name(row.label)
        earlier = named.setdefault((name or "", row.table), row)
        if name is not None and earlier is row:
            continue
        with at(line=row.line, row=excerpt(name or row.label)):
            if name is None:
                raise InputError(
                    f"{excerpt(row.label)} is not the name of a state. Use a number, such as 3 "
                    "or I3, or a letter."
                )
            if earlier.cells != row.cells:
                raise InputError(
                    f"Two different rows are called {name}. Give each state its own name, and "
                    "write the actions of a conflict in one cell, as in s4/r2."
                )
        lexicon.warn(f"The row of state {name} is written twice, and was read once.")
    return [(name, row) for (name, _), row in named.items()]


def _written(named: list[tuple[str, Row]], lexicon: Lexicon) -> _Cells:
    cells: _Cells = {name: {} for name, _ in named}
    with_e = any(row.label[0] in "eE" and row.label[1:2].isdigit() for _, row in named)
    reader = ActionReader(lexicon, cells.keys(), with_e)
    known: dict[str, tuple[Written, ...]] = {}
    for name, row in named:
        own = cells[name]
        for symbol, text in row.cells:
            if text not in known and (usual := reader.usual(text)):
                known[text] = (usual,)
            elif text not in known:
                with at(line=row.line, row=name, column=symbol):
                    known[text] = tuple(reader.cell(text))
            if known[text]:
                own[symbol] = (
                    tuple(dict.fromkeys(own[symbol] + known[text]))
                    if symbol in own
                    else known[text]
                )
    return cells


def _check_bare_numbers(named: list[tuple[str, Row]], cells: _Cells, lexicon: Lexicon) -> None:
    """Under a terminal, a bare number is a shift only in a table that marks no shift otherwise."""
    alternatives = lexicon.grammar.alternatives
    actions = {
        action: (state, symbol)
        for state, row in reversed(cells.items())
        for symbol, cell in row.items()
        if symbol not in alternatives and symbol != EPSILON
        for action in cell
    }
    bare = [action for action in actions if action.kind == "bare" and action.state.isdigit()]
    if not bare:
        return
    kinds = {action.kind for action in actions}
    if "move" not in kinds and not kinds.isdisjoint(("reduce", "production")):
        lexicon.warn("The bare numbers under terminals were read as shifts.")
        return
    number, (state, symbol) = bare[-1].state, actions[bare[-1]]
    line = next(row.line for name, row in named if name == state)
    with at(line=line, row=state, column=symbol):
        raise InputError(
            f"{number} under a terminal could be s{number} or r{number}. Write the one you mean, "
            "or move it if it is a goto."
        )


def _rule_numbers(cells: _Cells, listed: dict[int, int], lexicon: Lexicon) -> dict[int, int]:
    sources: dict[tuple[str, str], set[str]] = {}
    uses: dict[tuple[str, int], None] = {}
    accepts = False  # Whether accept is written as such, and so not as a reduction by rule 0.
    for state, row in cells.items():
        for symbol, cell in row.items():
            for action in cell:
                if action.kind == "reduce":
                    uses[state, action.number] = None
                elif action.kind == "accept":
                    accepts = True
                elif action.state:
                    sources.setdefault((action.state, symbol), set()).add(state)

    def fits(state: str, rule: Production) -> bool:
        """Whether popping the right side can uncover a state that has a goto on the left side."""
        if rule.number == 0 and accepts:
            return False
        uncovered = {state}
        for symbol in reversed(rule.right[-_POPPED:]):
            uncovered = {s for top in uncovered for s in sources.get((top, symbol), ())}
        whole = rule.number > 0 and len(rule.right) <= _POPPED
        return any(not whole or rule.left in cells[below] for below in uncovered)

    return rule_numbering(lexicon, listed, uses, fits)
