"""FIRST and FOLLOW (Aho et al., section 4.4.2).

Inside the engine a set of lookaheads is an integer whose bit i stands for `grammar.lookaheads[i]`.
"""

from collections.abc import Iterable, Sequence

from grader.engine.grammar import END, EPSILON, Grammar, analysis
from grader.engine.graphs import propagate
from grader.engine.symbols import nullable, reachable


def members(grammar: Grammar, bits: int) -> tuple[str, ...]:
    """The lookaheads in a bit set, in column order."""
    lookaheads = grammar.lookaheads
    found = []
    while bits:
        lowest = bits & -bits
        found.append(lookaheads[lowest.bit_length() - 1])
        bits ^= lowest
    return tuple(found)


@analysis
def first_bits(grammar: Grammar) -> dict[str, int]:
    """FIRST, less ε, of every symbol and of `$`."""
    empty = nullable(grammar)
    bits = dict.fromkeys(grammar.alternatives, 0)
    bits.update((symbol, 1 << index) for index, symbol in enumerate(grammar.lookaheads))
    flows: dict[str, list[str]] = {}
    for production in grammar.productions:
        for symbol in production.right:
            flows.setdefault(symbol, []).append(production.left)
            if symbol not in empty:
                break
    propagate(bits, flows)
    return bits


@analysis
def suffix_firsts(grammar: Grammar) -> list[list[tuple[int, bool]]]:
    """For production p and position i: FIRST of `right[i:]`, less ε, and whether it is nullable."""
    first, empty = first_bits(grammar), nullable(grammar)
    table = []
    for production in grammar.productions:
        bits, vanishes = 0, True
        suffixes = [(bits, vanishes)]
        for symbol in reversed(production.right):
            if symbol in empty:
                bits |= first[symbol]
            else:
                bits, vanishes = first[symbol], False
            suffixes.append((bits, vanishes))
        table.append(suffixes[::-1])
    return table


@analysis
def follow_bits(grammar: Grammar) -> dict[str, int]:
    """FOLLOW of every nonterminal. Unreachable rules are in no derivation, so they add nothing."""
    bits = dict.fromkeys(grammar.alternatives, 0)
    bits[grammar.augmented_start] = first_bits(grammar)[END]
    flows: dict[str, list[str]] = {}
    live = reachable(grammar)
    for production, suffixes in zip(grammar.productions, suffix_firsts(grammar), strict=True):
        if production.left not in live:
            continue
        for position, symbol in enumerate(production.right, 1):
            if symbol in bits:
                following, vanishes = suffixes[position]
                bits[symbol] |= following
                if vanishes:
                    flows.setdefault(production.left, []).append(symbol)
    propagate(bits, flows)
    return bits


def first_of(grammar: Grammar, symbols: Iterable[str]) -> frozenset[str]:
    """FIRST of a string of symbols, with ε if it is nullable."""
    first, empty = first_bits(grammar), nullable(grammar)
    bits = 0
    for symbol in symbols:
        bits |= first[symbol]
        if symbol not in empty:
            return frozenset(members(grammar, bits))
    return frozenset((*members(grammar, bits), EPSILON))


@analysis
def first_sets(grammar: Grammar) -> dict[str, frozenset[str]]:
    """FIRST of each nonterminal, with ε for a nullable one under every convention."""
    return {symbol: first_of(grammar, [symbol]) for symbol in grammar.nonterminals}


@analysis
def follow_sets(grammar: Grammar) -> dict[str, frozenset[str]]:
    bits = follow_bits(grammar)
    return {symbol: frozenset(members(grammar, bits[symbol])) for symbol in grammar.nonterminals}


@analysis
def _ranks(grammar: Grammar) -> dict[str, int]:
    order: Sequence[str] = (*grammar.lookaheads, EPSILON, *grammar.alternatives)
    return {symbol: rank for rank, symbol in enumerate(order)}


def in_order(grammar: Grammar, symbols: Iterable[str]) -> list[str]:
    """Symbols in the order they are shown in: terminals, `$`, ε, nonterminals, then strangers."""
    ranks = _ranks(grammar)
    return sorted(symbols, key=lambda symbol: (ranks.get(symbol, len(ranks)), symbol))
