"""How %left, %right, %nonassoc and %prec decide between a shift and a reduction."""

from typing import Literal, NamedTuple

from grader.engine.grammar import Associativity, Grammar, Production, analysis

Outcome = Literal["shift", "reduce", "error"]


class Ruling(NamedTuple):
    production: Production
    outcome: Outcome
    reason: str


@analysis
def declared_levels(grammar: Grammar) -> dict[str, tuple[int, Associativity]]:
    """Each declared symbol's level, where higher binds tighter, and its associativity."""
    return {
        symbol: (height, level.associativity)
        for height, level in enumerate(grammar.precedence)
        for symbol in level.symbols
    }


def precedence_symbol(grammar: Grammar, production: Production) -> str | None:
    """The symbol whose precedence a rule has: that of %prec, or else its last terminal."""
    terminals = [symbol for symbol in production.right if not grammar.is_nonterminal(symbol)]
    return production.prec or (terminals[-1] if terminals else None)


def rule_on(grammar: Grammar, production: Production, lookahead: str) -> Ruling | None:
    """Whether to reduce by the production or shift the lookahead; None if nothing decides."""
    levels, own = declared_levels(grammar), precedence_symbol(grammar, production)
    if own is None or own not in levels or lookahead not in levels:
        return None
    height, associativity = levels[lookahead]
    if levels[own][0] > height:
        return Ruling(production, "reduce", f"{own} binds tighter than {lookahead}")
    if levels[own][0] < height:
        return Ruling(production, "shift", f"{lookahead} binds tighter than {own}")
    subject = f"{own} is" if own == lookahead else f"{own} and {lookahead} share a level that is"
    if associativity == "left":
        return Ruling(production, "reduce", f"{subject} left-associative")
    if associativity == "right":
        return Ruling(production, "shift", f"{subject} right-associative")
    if associativity == "nonassoc":
        return Ruling(production, "error", f"{subject} non-associative")
    return None
