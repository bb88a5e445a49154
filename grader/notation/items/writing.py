"""Item sets as a table of states, and as JSON."""

from typing import Any

from grader.engine.grammar import Grammar
from grader.notation.answers import ItemsAnswer
from grader.notation.document import Document, Table
from grader.notation.item_text import item_text


def write_items(answer: ItemsAnswer, grammar: Grammar) -> tuple[dict[str, Any], Document]:
    states: dict[str, Any] = {}
    rows = []
    for name, state in answer.states.items():
        items = [item_text(grammar, item, las) for item, las in state.items.items()]
        states[name] = {"items": items, "goto": dict(state.transitions)}
        moves = (f"{symbol}: {target}" for symbol, target in state.transitions.items())
        rows.append((name, "\n".join(items), "\n".join(moves)))
    return {"states": states}, (Table(("State", "Items", "Goto"), tuple(rows)),)
