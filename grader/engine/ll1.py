"""The predictive parsing table (Aho et al., algorithm 4.31)."""

from grader.engine.grammar import Grammar, Production, analysis
from grader.engine.sets import follow_bits, members, suffix_firsts


def predict_bits(grammar: Grammar, production: Production) -> int:
    """The lookaheads on which the production is chosen: FIRST, and FOLLOW if it is nullable."""
    bits, vanishes = suffix_firsts(grammar)[production.number][0]
    return bits | follow_bits(grammar)[production.left] if vanishes else bits


@analysis
def ll1_table(grammar: Grammar) -> dict[str, dict[str, tuple[Production, ...]]]:
    """A row for each nonterminal, holding its filled cells only."""
    rows: dict[str, dict[str, tuple[Production, ...]]] = {n: {} for n in grammar.nonterminals}
    for rule in grammar.rules:
        row = rows[rule.left]
        for symbol in members(grammar, predict_bits(grammar, rule)):
            row[symbol] = (*row.get(symbol, ()), rule)
    return rows


def ll1_conflicts(grammar: Grammar) -> list[tuple[str, str, tuple[Production, ...]]]:
    """The cells that hold more than one production, as (nonterminal, lookahead, productions)."""
    return [
        (nonterminal, symbol, row[symbol])
        for nonterminal, row in ll1_table(grammar).items()
        for symbol in grammar.lookaheads
        if len(row.get(symbol, ())) > 1
    ]
