"""Properties of symbols: nullable, reachable, productive, cyclic and recursive."""

from collections.abc import Iterable, Iterator

from grader.engine.grammar import Grammar, analysis
from grader.engine.graphs import reach


def _deriving(grammar: Grammar, base: Iterable[str]) -> frozenset[str]:
    """`base`, and the nonterminals that derive a string of symbols from it."""
    found = set(base)
    waiting = list(reversed(grammar.productions))
    while True:
        rest = []
        for production in waiting:
            if found.issuperset(production.right):
                found.add(production.left)
            elif production.left not in found:
                rest.append(production)
        if len(rest) == len(waiting):
            return frozenset(found)
        waiting = rest


@analysis
def nullable(grammar: Grammar) -> frozenset[str]:
    """The nonterminals that derive ε."""
    return _deriving(grammar, ())


@analysis
def productive(grammar: Grammar) -> frozenset[str]:
    """The symbols that derive some string of terminals, the terminals included."""
    return _deriving(grammar, grammar.lookaheads)


@analysis
def reachable(grammar: Grammar) -> frozenset[str]:
    """The symbols that stand in some sentential form."""
    alternatives = grammar.alternatives
    return frozenset(
        reach(
            [grammar.augmented_start],
            lambda left: [s for rule in alternatives.get(left, ()) for s in rule.right],
        )
    )


def leading_symbols(grammar: Grammar, symbols: Iterable[str]) -> Iterator[str]:
    """The symbols of a string up to and including the first that is not nullable."""
    empty = nullable(grammar)
    for symbol in symbols:
        yield symbol
        if symbol not in empty:
            return


def _on_a_loop(grammar: Grammar, edges: dict[str, list[str]]) -> tuple[str, ...]:
    return tuple(
        left
        for left in grammar.nonterminals
        if left in edges and left in reach(edges[left], lambda symbol: edges.get(symbol, ()))
    )


@analysis
def cyclic(grammar: Grammar) -> tuple[str, ...]:
    """The nonterminals that derive themselves alone."""
    empty = nullable(grammar)
    edges: dict[str, list[str]] = {}
    for rule in grammar.rules:
        solid = [symbol for symbol in rule.right if symbol not in empty]
        if len(solid) <= 1:
            edges.setdefault(rule.left, []).extend(solid or rule.right)
    return _on_a_loop(grammar, edges)


def _recursive_at(grammar: Grammar, direction: int) -> tuple[str, ...]:
    edges: dict[str, list[str]] = {}
    for rule in grammar.rules:
        edges.setdefault(rule.left, []).extend(leading_symbols(grammar, rule.right[::direction]))
    return _on_a_loop(grammar, edges)


@analysis
def left_recursive(grammar: Grammar) -> tuple[str, ...]:
    """The nonterminals A with A ⇒+ A α."""
    return _recursive_at(grammar, 1)


@analysis
def right_recursive(grammar: Grammar) -> tuple[str, ...]:
    """The nonterminals A with A ⇒+ α A."""
    return _recursive_at(grammar, -1)


def defects(grammar: Grammar) -> list[str]:
    """Warnings for the author: useless symbols, cycles and repeated rules."""
    symbols = (*grammar.nonterminals, *grammar.terminals)
    warnings = [
        text.format(", ".join(names))
        for names, text in (
            (
                [s for s in symbols if s not in reachable(grammar)],
                "Unreachable from the start symbol: {}. FOLLOW counts reachable rules only.",
            ),
            (
                [s for s in symbols if s not in productive(grammar)],
                "Unproductive, deriving no string of terminals: {}.",
            ),
            (
                cyclic(grammar),
                "On a cycle, deriving itself: {}. A cyclic grammar is in no class.",
            ),
        )
        if names
    ]
    first_seen: dict[tuple[str, tuple[str, ...]], int] = {}
    for rule in grammar.rules:
        earlier = first_seen.setdefault((rule.left, rule.right), rule.number)
        if earlier != rule.number:
            warnings.append(f"Rule {rule.number} ({rule}) repeats rule {earlier}.")
    return warnings
