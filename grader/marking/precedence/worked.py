"""The steps from LEADING and TRAILING to the operator-precedence table."""

from collections.abc import Iterator
from itertools import product

from grader.engine.grammar import Grammar
from grader.engine.operators import SIDES, edge_sets, relations
from grader.marking.precedence.explain import (
    DECLARED_RULE,
    RELATION_RULE,
    SET_RULE,
    why_cell,
    why_member,
)
from grader.notation.document import Block, Heading, Paragraph, Table
from grader.notation.precedence import relations_table
from grader.notation.sets import braced

_MOST_ARGUED = 200  # Cells.


def precedence_steps(grammar: Grammar) -> Iterator[Block]:
    yield Heading(" and ".join(SIDES))
    yield Paragraph(SET_RULE)
    rows = []
    for side, left in product(SIDES, grammar.nonterminals):
        members = edge_sets(grammar)[side][left]
        why = "\n".join(why_member(grammar, side, left, symbol) for symbol in members)
        rows.append((f"{side}({left})", braced(grammar, members), why))
    yield Table(("Set", "Members", "Why"), tuple(rows))
    yield Heading("The relations")
    yield Paragraph(f"{RELATION_RULE} {DECLARED_RULE}" if grammar.precedence else RELATION_RULE)
    table = relations(grammar)
    pairs = [pair for pair in product(grammar.lookaheads, grammar.lookaheads) if pair in table]
    argued = tuple((*pair, why_cell(grammar, pair)) for pair in pairs[:_MOST_ARGUED])
    yield Table(("Row", "Column", "Why"), argued)
    if len(pairs) > _MOST_ARGUED:
        yield Paragraph(f"The other {len(pairs) - _MOST_ARGUED} cells follow in the same way.")
    yield Heading("The table")
    yield relations_table(grammar)
    if any(len(cell) > 1 for cell in table.values()):
        yield Paragraph("A cell holds two relations, so this is no operator-precedence grammar.")
