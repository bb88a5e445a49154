"""The table-driven LR parser (Aho et al., algorithm 4.44), under any names for its states."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.parsers.base import ACCEPT, ERROR, Configuration, Move, Parser
from grader.engine.tables import ActionKind, Cell, lr_table

# An entry is its kind, the state of a shift or goto, and the production of a reduce.
Row = Mapping[str, Sequence[tuple[ActionKind, str, int]]]
NO_STATE = "?"  # Pushed where GOTO has no entry, which takes a wrong table or a wrong move.


class LRParser(Parser):
    def __init__(self, grammar: Grammar, row: Callable[[str], Row | None], first: str) -> None:
        super().__init__(grammar)
        self.row = row
        self.first = first

    def start(self, tokens: Sequence[str]) -> Configuration:
        return Configuration((), tuple(tokens), (self.first,))

    def goto(self, state: str, symbol: str) -> str:
        entries = (self.row(state) or {}).get(symbol, ())
        return next((to for kind, to, _ in entries if kind in ("shift", "goto")), NO_STATE)

    def walk(self, symbols: Sequence[str]) -> tuple[str, ...]:
        """The states that go with a stack of symbols."""
        states = [self.first]
        for symbol in symbols:
            states.append(self.goto(states[-1], symbol))
        return tuple(states)

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        moves = []
        productions = self.grammar.productions
        for kind, state, number in (self.row(at.states[-1]) or {}).get(at.lookahead, ()):
            if kind == "accept":
                moves.append(ACCEPT)
            elif kind != "reduce":
                moves.append(Move("shift", symbol=at.lookahead, state=state))
            elif 0 < number < len(productions) and len(productions[number].right) < len(at.states):
                rule = productions[number]
                exposed = at.states[-1 - len(rule.right)]
                moves.append(
                    Move("reduce", rule, rule.left, self.goto(exposed, rule.left), exposed)
                )
        return tuple(moves) or (ERROR,)

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        if move.kind == "shift":
            popped, symbol, rest = 0, at.lookahead, at.input[1:]
        elif move.kind == "reduce" and move.production is not None:
            popped, symbol, rest = len(move.production.right), move.production.left, at.input
        else:
            return None
        if popped >= len(at.states):
            return None
        states = at.states[: len(at.states) - popped]
        symbols = at.symbols[: max(len(at.symbols) - popped, 0)]
        state = move.state or self.goto(states[-1], symbol)
        return Configuration((*symbols, symbol), rest, (*states, state))

    def cell(self, at: Configuration) -> tuple[str, str]:
        return at.states[-1], at.lookahead


def parser_row(row: Mapping[str, Cell], name: Callable[[int], str] = str) -> Row:
    return {
        symbol: [
            (kind, name(target), 0) if kind in ("shift", "goto") else (kind, "", target)
            for kind, target in cell
        ]
        for symbol, cell in row.items()
    }


class TableParser(LRParser):
    """Runs the grammar's own table. Its states are called by their numbers."""

    def __init__(self, grammar: Grammar, method: Method) -> None:
        super().__init__(grammar, self._row, "0")
        self.table = lr_table(grammar, method)
        self._rows: dict[str, Row] = {NO_STATE: {}}

    def _row(self, state: str) -> Row:
        if state not in self._rows:
            self._rows[state] = parser_row(self.table.rows[int(state)])
        return self._rows[state]
