"""Item sets as a table of states, and as JSON."""

from typing import Any

from grader.engine.grammar import Grammar
from grader.engine.items import Item
from grader.engine.sets import in_order
from grader.notation.answers import ItemsAnswer
from grader.notation.document import Document, Table


def item_text(grammar: Grammar, item: Item, lookaheads: frozenset[str]) -> str:
    """`A -> a • B, c / d`. A lookahead that could pass for a separator is quoted."""
    symbols = [f"'{s}'" if s in (",", "/") else s for s in in_order(grammar, lookaheads)]
    return f"{item}, {' / '.join(symbols)}" if symbols else str(item)


def write_items(answer: ItemsAnswer, grammar: Grammar) -> tuple[dict[str, Any], Document]:
    states: dict[str, Any] = {}
    rows = []
    for name, state in answer.states.items():
        items = [item_text(grammar, item, las) for item, las in state.items.items()]
        states[name] = {"items": items, "goto": dict(state.transitions)}
        moves = (f"{symbol}: {target}" for symbol, target in state.transitions.items())
        rows.append((name, "\n".join(items), "\n".join(moves)))
    return {"states": states}, (Table(("State", "Items", "Goto"), tuple(rows)),)
