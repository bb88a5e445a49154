"""Argues from the grammar for LEADING, TRAILING and the precedence relations."""

from grader.engine.grammar import END, Grammar, Production
from grader.engine.graphs import reach
from grader.engine.operators import (
    EQUALS,
    LEADING,
    TRAILING,
    YIELDS,
    Ground,
    Pair,
    edge,
    grounds,
    relations,
    ruling,
)
from grader.marking.names import listed

SET_RULE = (
    "LEADING of a nonterminal holds the terminals that can be the first terminal of what it "
    "derives, and TRAILING the last. One nonterminal may stand beyond that terminal, and passes "
    "on its own set."
)
RELATION_RULE = (
    "A terminal yields to LEADING of a nonterminal that follows it. TRAILING of a nonterminal "
    "takes precedence over a terminal that follows it. Terminals of one right side with at most "
    "a nonterminal between them are equal. The end marker stands on both sides of the start symbol."
)
DECLARED_RULE = "Where that gives two relations, declared precedence and associativity choose one."


def _outermost(grammar: Grammar, side: str, left: str) -> dict[str, Production]:
    rules = {edge(rule, side)[0]: rule for rule in reversed(grammar.alternatives[left])}
    return {symbol: rule for symbol, rule in rules.items() if grammar.is_nonterminal(symbol)}


def _has_on_edge(grammar: Grammar, side: str, left: str, terminal: str) -> Production | None:
    for rule in grammar.alternatives[left]:
        if next((s for s in edge(rule, side) if not grammar.is_nonterminal(s)), None) == terminal:
            return rule
    return None


def why_member(grammar: Grammar, side: str, left: str, symbol: str) -> str:
    """Why the symbol is, or is not, in LEADING or TRAILING of the nonterminal."""
    end, place = ("begins", "first") if side == LEADING else ("ends", "last")
    parents = reach([left], lambda nonterminal: _outermost(grammar, side, nonterminal))
    for holder in parents:
        if rule := _has_on_edge(grammar, side, holder, symbol):
            clauses = [f"{symbol} is the {place} terminal of rule {rule.number} ({rule})"]
            while (parent := parents[holder]) is not None:
                number = _outermost(grammar, side, parent)[holder].number
                clauses.insert(0, f"{parent} {end} with {holder} (rule {number})")
                holder = parent
            return f"{symbol} is in {side}({left}) because {listed(clauses, most=8)}."
    if symbol not in grammar.terminals:
        return f"{symbol} is not in {side}({left}): the set holds only terminals of the grammar."
    return (
        f"{symbol} is not in {side}({left}): it is the {place} terminal of no rule for "
        f"{listed(parents, word='or')}."
    )


def _why_ground(grammar: Grammar, pair: Pair, ground: Ground) -> str:
    (left, right), (relation, rule, nonterminal) = pair, ground
    where = f"rule {rule.number} ({rule})" if rule.number else f"{END} {grammar.start} {END}"
    claim = f"{left} {relation} {right}"
    if relation == EQUALS:
        return f"{claim}: at most a nonterminal stands between them in {where}."
    if relation == YIELDS:
        why = why_member(grammar, LEADING, nonterminal, right)
        return f"{claim}: {nonterminal} follows {left} in {where}, and {why}"
    why = why_member(grammar, TRAILING, nonterminal, left)
    return f"{claim}: {right} follows {nonterminal} in {where}, and {why}"


def why_cell(grammar: Grammar, pair: Pair) -> str:
    """Why the cell holds what it does."""
    left, right = pair
    found, kept = grounds(grammar).get(pair, {}), relations(grammar).get(pair, ())
    if pair == (END, END):
        return "With the end marker on both sides the parse is over, so no relation decides it."
    if not found:
        return (
            f"{right} is never the next terminal after {left} in a sentential form, "
            "so no relation holds between them."
        )
    if len(kept) < len(found) and (decided := ruling(grammar, pair)):
        outcome = f"{left} {' and '.join(kept)} {right}" if kept else "the cell is empty"
        return f"The rules allow {listed(found)} here, but {decided.reason}, so {outcome}."
    sentences = [_why_ground(grammar, pair, found[relation]) for relation in kept]
    if len(kept) > 1:
        sentences.append("This cell is a conflict, and holds every relation.")
    return " ".join(sentences)


def why_not_relation(grammar: Grammar, pair: Pair, relation: str) -> str:
    """Why no rule gives the relation. Empty if one does, or if none gives any."""
    (left, right), found = pair, grounds(grammar).get(pair, {})
    if not found or relation in found:
        return ""
    claim = f"{left} {relation} {right} would need"
    if relation == EQUALS:
        return f"{claim} both in one right side, with at most a nonterminal between."
    if relation == YIELDS:
        return f"{claim} {right} in {LEADING} of a nonterminal that follows {left}."
    return f"{claim} {left} in {TRAILING} of a nonterminal that {right} follows."
