"""An item with its lookaheads, as solutions and reports write it."""

from grader.engine.grammar import Grammar
from grader.engine.items import Item
from grader.engine.sets import in_order


def item_text(grammar: Grammar, item: Item, lookaheads: frozenset[str]) -> str:
    """`A -> a • B, c / d`. A lookahead that could pass for a separator is quoted."""
    symbols = [f"'{s}'" if s in (",", "/") else s for s in in_order(grammar, lookaheads)]
    return f"{item}, {' / '.join(symbols)}" if symbols else str(item)
