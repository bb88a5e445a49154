"""FIRST and FOLLOW as they are worked by hand: pass after pass over the rules.

The engine is quicker. This version exists to show its steps, to start from a student's own FIRST
sets, and to be run with a mistake in it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from grader.engine.grammar import END, EPSILON, Grammar, Production
from grader.engine.reasons import Use, uses
from grader.engine.symbols import nullable

Sets = Mapping[str, frozenset[str]]

# How a student who makes only one pass makes it: down the rules, one nonterminal at a time, or
# without using anything that the pass itself has found.
OnePass = Literal["rules", "nonterminals", "snapshot"]


class Scan(NamedTuple):
    """A way to take FIRST of a string. The default is the right one."""

    # Which symbols it looks past: those with ε in their set, the truly nullable ones, or none.
    past: Literal["own", "true", "none"] = "own"
    # When it adds ε to a string that is not empty: if every symbol has ε, if the first has, if the
    # first is truly nullable, or never.
    epsilon: Literal["all", "first", "true-first", "never"] = "all"

    def first_of(self, grammar: Grammar, first: Sets, symbols: Sequence[str]) -> frozenset[str]:
        found: set[str] = set()
        for symbol in symbols:
            found.update(first.get(symbol, (symbol,)))
            goes_on = EPSILON in first.get(symbol, ())
            if self.past != "own":
                goes_on = self.past == "true" and symbol in nullable(grammar)
            if not goes_on:
                break
        if not symbols or self._vanishes(grammar, first, symbols):
            return frozenset(found | {EPSILON})
        return frozenset(found - {EPSILON})

    def _vanishes(self, grammar: Grammar, first: Sets, symbols: Sequence[str]) -> bool:
        if self.epsilon == "true-first":
            return symbols[0] in nullable(grammar)
        tested = symbols if self.epsilon == "all" else symbols[:1]
        return self.epsilon != "never" and all(EPSILON in first.get(s, ()) for s in tested)


_RIGHT_SCAN = Scan()


@dataclass(frozen=True)
class Procedure:
    """A way to work out the sets and the LL(1) table. The default is the textbook's."""

    first_scan: Scan = _RIGHT_SCAN
    first_pass: OnePass | None = None
    follow_scan: Scan = _RIGHT_SCAN
    follow_pass: OnePass | None = None
    seeds_end_marker: bool = True
    inherits_follow: bool = True
    table_scan: Scan = _RIGHT_SCAN
    nullable_under_follow: Literal["all", "literal", "none"] = "all"
    epsilon_column: bool = False


TEXTBOOK = Procedure()


class Gain(NamedTuple):
    """Members that one rule adds to one set."""

    sweep: int  # The pass, from 1.
    rule: Production
    nonterminal: str
    members: frozenset[str]
    source: tuple[str, ...] | None  # The string whose FIRST they are; None if they are inherited.


# A `Gain` before its pass is known, with members that the set may have already.
_Offer = tuple[Production, str, frozenset[str], tuple[str, ...] | None]


class Worked(NamedTuple):
    sets: Sets
    gains: list[Gain]


def _settle(
    start: Sets, offers: Callable[[Sets], Iterator[_Offer]], one_pass: OnePass | None
) -> Worked:
    """Makes passes until one adds nothing. `offers` reads the sets as it goes."""
    sets = dict(start)
    gains: list[Gain] = []
    sweep = 1
    while True:
        for rule, nonterminal, members, source in offers(start if one_pass == "snapshot" else sets):
            if new := members - sets[nonterminal]:
                sets[nonterminal] |= new
                gains.append(Gain(sweep, rule, nonterminal, new, source))
        if one_pass or not gains or gains[-1].sweep < sweep:
            return Worked(sets, gains)
        sweep += 1


def work_first(grammar: Grammar, procedure: Procedure = TEXTBOOK) -> Worked:
    def offers(first: Sets) -> Iterator[_Offer]:
        for rule in grammar.rules:
            members = procedure.first_scan.first_of(grammar, first, rule.right)
            yield rule, rule.left, members, rule.right

    return _settle(dict.fromkeys(grammar.nonterminals, frozenset()), offers, procedure.first_pass)


def work_follow(grammar: Grammar, first: Sets, procedure: Procedure = TEXTBOOK) -> Worked:
    places: list[Use] = [use for found in uses(grammar).values() for use in found]
    if procedure.follow_pass != "nonterminals":
        places.sort(key=lambda use: (use.production.number, use.position))
    following = [procedure.follow_scan.first_of(grammar, first, use.after) for use in places]

    def offers(follow: Sets) -> Iterator[_Offer]:
        for use, members in zip(places, following, strict=True):
            rule = use.production
            yield rule, use.symbol, members - {EPSILON}, use.after
            if EPSILON in members and procedure.inherits_follow:
                yield rule, use.symbol, follow[rule.left], None

    start: dict[str, frozenset[str]] = dict.fromkeys(grammar.nonterminals, frozenset())
    if procedure.seeds_end_marker:
        start[grammar.start] = frozenset({END})
    return _settle(start, offers, procedure.follow_pass)
