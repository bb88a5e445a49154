"""LR parse tables. A cell holds every action that belongs in it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grader.engine import limits
from grader.engine.automata import METHOD_TITLES, Automaton, Method, automaton
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, analysis
from grader.engine.lookaheads import lr1_cores
from grader.engine.precedence import Ruling, rule_on
from grader.engine.sets import members

ActionKind = Literal["shift", "goto", "reduce", "accept"]


class Action(NamedTuple):
    kind: ActionKind
    target: int = 0  # The state of a shift or goto, the production of a reduce.

    def __str__(self) -> str:
        if self.kind == "accept":
            return "acc"
        return {"shift": "s", "goto": "", "reduce": "r"}[self.kind] + str(self.target)


ACCEPT = Action("accept")
Cell = tuple[Action, ...]  # A shift first, then reductions by rule number.


class Conflict(NamedTuple):
    """A cell with more than one action before declared precedence is applied."""

    state: int
    symbol: str
    actions: Cell
    remaining: Cell  # What precedence leaves: nothing after %nonassoc.
    rulings: tuple[Ruling, ...]

    @property
    def kind(self) -> Literal["shift/reduce", "reduce/reduce"]:
        return "shift/reduce" if self.actions[0].kind == "shift" else "reduce/reduce"

    @property
    def settled(self) -> bool:
        return len(self.remaining) < 2


@dataclass(frozen=True, eq=False)
class LRTable:
    """ACTION and GOTO together. A row holds its filled cells only."""

    automaton: Automaton
    rows: list[dict[str, Cell]]
    conflicts: list[Conflict]  # By state and then column, the settled ones included.

    @property
    def columns(self) -> tuple[str, ...]:
        grammar = self.automaton.grammar
        return (*grammar.lookaheads, *grammar.nonterminals)


def settle(grammar: Grammar, state: int, symbol: str, actions: Cell) -> Conflict:
    """Applies declared precedence as yacc does: to each reduction in turn, while a shift stands."""
    remaining = list(actions)
    rulings = []
    for action in actions[1:]:
        if not remaining or remaining[0].kind != "shift":
            break
        ruling = rule_on(grammar, grammar.productions[action.target], symbol)
        if ruling is None:
            continue
        rulings.append(ruling)
        if ruling.outcome == "error":
            remaining.clear()
        else:
            remaining.remove(action if ruling.outcome == "shift" else actions[0])
    return Conflict(state, symbol, actions, tuple(remaining), tuple(rulings))


def _check_cells(grammar: Grammar, method: Method, states: int) -> None:
    size = states * (len(grammar.lookaheads) + len(grammar.nonterminals))
    if size > limits.MAX_TABLE_CELLS:
        raise LimitError(
            f"The grammar's {METHOD_TITLES[method]} table has {size:,} cells or more; "
            f"the limit is {limits.MAX_TABLE_CELLS:,}. Use a smaller grammar."
        )


@analysis
def lr_table(grammar: Grammar, method: Method) -> LRTable:
    if method in ("lalr", "clr"):
        # Refuses before the lookaheads, which are most of the work.
        _check_cells(grammar, method, len(lr1_cores(grammar)))
    machine = automaton(grammar, method)
    _check_cells(grammar, method, len(machine))
    # Every transition into a state is on the same symbol, so they can share one cell.
    entering: list[Cell] = [
        (Action("goto" if machine.accessing_symbol(n) in grammar.alternatives else "shift", n),)
        for n in range(len(machine))
    ]
    reducing: list[Cell] = [
        (ACCEPT,),
        *((Action("reduce", rule.number),) for rule in grammar.rules),
    ]
    columns: dict[int, tuple[str, ...]] = {}
    rows, conflicts = [], []
    for state, reductions in enumerate(machine.reductions):
        row = {symbol: entering[n] for symbol, n in machine.transitions(state).items()}
        clashes = set()
        for production, bits in sorted(reductions):
            if bits not in columns:
                columns[bits] = members(grammar, bits)
            cells = dict.fromkeys(columns[bits], reducing[production])
            for symbol in row.keys() & cells.keys():
                cells[symbol] = row[symbol] + cells[symbol]
                clashes.add(symbol)
            row.update(cells)
        for symbol in sorted(clashes, key=grammar.lookaheads.index):
            conflicts.append(settle(grammar, state, symbol, row[symbol]))
            row[symbol] = conflicts[-1].remaining
            if not row[symbol]:
                del row[symbol]
        rows.append(row)
    return LRTable(machine, rows, conflicts)
