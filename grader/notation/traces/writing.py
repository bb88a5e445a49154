"""Writes a run of a parser as the textbook does."""

from typing import Any

from grader.engine.grammar import END, Production, quoted
from grader.engine.parsers.base import Configuration, Move, Run, accepts
from grader.notation.document import Table
from grader.notation.traces.lines import ACTION, INPUT, RELATION, STACK, STEP, TOP_DOWN, Family


def _spelled(symbol: str) -> str:
    return quoted(symbol) if " " in symbol else symbol


def _rule_text(rule: Production) -> str:
    return str(rule._replace(right=tuple(map(_spelled, rule.right))))


def columns(family: Family) -> tuple[str, ...]:
    return (STACK, RELATION, INPUT, ACTION) if family == "precedence" else (STACK, INPUT, ACTION)


def stack_text(at: Configuration, family: Family) -> str:
    symbols = [_spelled(symbol) for symbol in at.symbols]
    if at.states:
        pairs = zip(symbols, at.states[1:], strict=False)
        return " ".join((at.states[0], *(word for pair in pairs for word in pair)))
    return " ".join((*reversed(symbols), END) if family in TOP_DOWN else (END, *symbols))


def input_text(at: Configuration) -> str:
    return " ".join((*map(_spelled, at.input), END))


def move_text(move: Move) -> str:
    symbol = _spelled(move.symbol or "")
    if move.production is not None:
        rule = _rule_text(move.production)
        return f"reduce by {rule}" if move.kind == "reduce" else f"output {rule}"
    if move.kind in ("skip", "pop"):
        return f"error, {move.kind} {symbol}".strip()
    return f"{move.kind} {symbol if move.kind == 'match' else move.state or ''}".strip()


def trace_table(steps: Run, family: Family) -> Table:
    rows = []
    for number, (at, move) in enumerate(steps, 1):
        cells = {
            STACK: stack_text(at, family),
            RELATION: move.relation or "",
            INPUT: input_text(at),
            ACTION: move_text(move),
        }
        rows.append((str(number), *(cells[column] for column in columns(family))))
    return Table(tuple(map(str.capitalize, (STEP, *columns(family)))), tuple(rows))


def trace_data(steps: Run, family: Family) -> dict[str, Any]:
    table = trace_table(steps, family)
    recovered = any(move.kind in ("skip", "pop") for _, move in steps)
    return {
        "accepted": accepts(steps) and not recovered,
        "steps": [dict(zip(columns(family), row[1:], strict=True)) for row in table.rows],
    }
