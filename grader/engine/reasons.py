"""Why a symbol is nullable, or in a FIRST or FOLLOW set.

The fixed points in `sets` keep no history, which would slow the generator. The steps that they
take are recorded here on first use, and a reason is a shortest chain of such steps.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.engine.grammar import END, Grammar, Production, analysis
from grader.engine.graphs import reach
from grader.engine.sets import first_of, suffix_firsts
from grader.engine.symbols import leading_symbols, nullable, reachable


class Use(NamedTuple):
    """One symbol on a right side."""

    production: Production
    position: int

    @property
    def symbol(self) -> str:
        return self.production.right[self.position]

    @property
    def before(self) -> tuple[str, ...]:
        return self.production.right[: self.position]

    @property
    def after(self) -> tuple[str, ...]:
        return self.production.right[self.position + 1 :]


class FollowReason(NamedTuple):
    """A chain of rules that each end in the one before, and then the use that the terminal follows.

    Without a `source`, the chain leads to the start symbol and the terminal is `$`.
    """

    inherited: tuple[Use, ...]
    source: Use | None


@analysis
def vanishing_rules(grammar: Grammar) -> dict[str, Production]:
    """For each nullable nonterminal, the rule that begins a shallowest derivation of ε."""
    found: dict[str, Production] = {}
    while len(found) < len(nullable(grammar)):
        known = set(found)
        for rule in grammar.productions:
            if known.issuperset(rule.right):
                found.setdefault(rule.left, rule)
    return found


@analysis
def leading_uses(grammar: Grammar) -> dict[str, list[Use]]:
    """For each nonterminal, the symbols with which its rules can begin."""
    return {
        left: [
            Use(rule, position)
            for rule in rules
            for position, _ in enumerate(leading_symbols(grammar, rule.right))
        ]
        for left, rules in grammar.alternatives.items()
    }


@analysis
def uses(grammar: Grammar) -> dict[str, list[Use]]:
    """Where each nonterminal stands in the reachable rules, the augmented one aside."""
    found: dict[str, list[Use]] = {left: [] for left in grammar.alternatives}
    for rule in grammar.rules:
        if rule.left in reachable(grammar):
            for position, symbol in enumerate(rule.right):
                if symbol in found:
                    found[symbol].append(Use(rule, position))
    return found


def can_end(grammar: Grammar, use: Use) -> bool:
    """Whether all that comes after the use is nullable."""
    return suffix_firsts(grammar)[use.production.number][use.position + 1][1]


def _path(parents: dict[str, str | None], goal: str) -> Iterable[tuple[str, str]]:
    """The edges from a start of the search to the goal."""
    edges = []
    while (parent := parents[goal]) is not None:
        edges.append((parent, goal))
        goal = parent
    return reversed(edges)


def first_reason(grammar: Grammar, symbols: Sequence[str], terminal: str) -> tuple[Use, ...] | None:
    """The rules by which a leading symbol of the string comes to begin with the terminal.

    They are none where the string shows the terminal itself. None if it is not in FIRST.
    """
    leading = leading_uses(grammar)
    parents = reach(
        leading_symbols(grammar, symbols), lambda left: [u.symbol for u in leading.get(left, ())]
    )
    if terminal not in parents:
        return None
    return tuple(
        next(use for use in leading[left] if use.symbol == symbol)
        for left, symbol in _path(parents, terminal)
    )


@analysis
def follow_sources(grammar: Grammar, nonterminal: str) -> dict[str, str | None]:
    """The nonterminal and those whose FOLLOW it inherits, each with its heir, nearest first."""
    return reach(
        [nonterminal],
        lambda symbol: [u.production.left for u in uses(grammar)[symbol] if can_end(grammar, u)],
    )


def _ending(grammar: Grammar, heir: str, left: str) -> Use:
    """The plainest rule for `left` that can end in `heir`."""
    ends = [u for u in uses(grammar)[heir] if u.production.left == left and can_end(grammar, u)]
    return min(ends, key=lambda use: (len(use.after), use.position))


def follow_reason(grammar: Grammar, nonterminal: str, terminal: str) -> FollowReason | None:
    """None if the terminal is not in FOLLOW."""
    parents, places = follow_sources(grammar, nonterminal), uses(grammar)
    for holder in parents:
        source = next((u for u in places[holder] if terminal in first_of(grammar, u.after)), None)
        if source or (terminal == END and holder in (grammar.start, grammar.augmented_start)):
            inherited = tuple(_ending(grammar, *edge) for edge in _path(parents, holder))
            return FollowReason(inherited, source)
    return None
