"""The search: random walks that climb into a request's class and then wander inside it.

A step makes one edit. It is kept by the Metropolis rule, on a cost that adds up the limits that
the rules miss and how awkward they read. Once a walk meets the request, it never leaves.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from random import Random

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.generator.canonical import canonical_form
from grader.generator.edits import Rules, drawn, edited, parsed
from grader.generator.limits import spelled
from grader.generator.request import Request
from grader.generator.taste import awkwardness, deep_flaws, is_sound, plain_flaws

PATIENCE = 20_000  # Steps without a new grammar, after which the search has run dry.
_CLIMB = 40  # Steps for each rule of its start, in which a walk must meet the request.
_WEIGHT = 6.0  # Of a missed limit, against awkwardness.
_WALKS = 40  # They take turns, so that neighbours in the output are not relatives.
_STRIDE = 5  # Kept steps between two grammars of one walk.
_LIFE = 12  # Grammars from one walk.

# Random rules are almost never LR(1) without being LALR(1), so those walks start from the ways in
# which it can happen: two contexts that tell two equal handles apart by opposite lookaheads.
_CROSSED = (
    "S=aAc|aBd|bAd|bBc A=f B=f",
    "S=Aa|Bb|cAb|cBa A=d B=d",
    "S=A|Ba|bAa|bB A=c B=c",
    "S=aA|aBc|bAc|bB A=d B=d",
    "S=Aa|Bb|cC C=Ab|Ba A=d B=d",
    "S=aAc|bAd|aBd|bB A=f B=f",
    "S=AB|Ca|bAa|bCB A=c C=c B=d|f",
)
_CROSSED_LL1 = ("S=aC|Ab|Bc C=Ac|Bb A=D B=D D=",)
_FOLLOW_TOO_WIDE_LL1 = ("S=AaAb|BbBa A=c| B=d|", "S=Aa|bAc|Bc A=d| B=f|")


@dataclass
class _Walk:
    rules: Rules
    cost: float
    grammar: Grammar | None  # Set once the rules meet the request.
    given: int = 0


class Search:
    def __init__(self, request: Request, random: Random) -> None:
        self.request, self.random = request, random
        self.seen: set[str] = set()
        self.idle = 0
        self.obstacles: dict[str, None] = {}  # Limits that alone kept some grammar out.

    def _visit(self, rules: Rules, most: float, inside: bool) -> _Walk | None:
        """A walk at these rules, unless they cost more than `most`. Stops as soon as it knows."""
        self.idle += 1
        if self.idle > PATIENCE:
            raise self._dry()
        if not rules or (cost := awkwardness(rules, self.request)) > most:
            return None
        flaws = plain_flaws(rules, self.request)
        cost += _WEIGHT * flaws
        if cost > most or (flaws and inside):
            return None
        grammar = Grammar.from_rules(rules)
        if not is_sound(grammar):
            return None
        missed = ["taste"] * flaws
        for name, distance in self.request.misses(grammar):
            missed.append(name)
            cost += _WEIGHT * (1 + (distance - 1) / 2)
            if inside or cost > most:
                return None
        if not missed and any(deep_flaws(rules, grammar, self.request)):
            missed.append("taste")
            cost += _WEIGHT
            if inside or cost > most:
                return None
        if len(missed) == 1:
            self.obstacles[missed[0]] = None
        return _Walk(rules, cost, None if missed else grammar)

    def _step(self, walk: _Walk) -> bool:
        rules = edited(walk.rules, self.random)
        most = walk.cost + self.random.expovariate(1) if rules != walk.rules else -inf
        moved = self._visit(rules, most, walk.grammar is not None)
        if moved:
            walk.rules, walk.cost, walk.grammar = moved.rules, moved.cost, moved.grammar
        return moved is not None

    def _origin(self) -> Rules:
        target, ll1 = self.request.target, self.request.limits.get("ll1")
        if target == "clr":
            return parsed(self.random.choice(_CROSSED_LL1 if ll1 else _CROSSED))
        if target == "lalr" and ll1:
            return parsed(self.random.choice(_FOLLOW_TOO_WIDE_LL1))
        sizes = (self.request.bounds[size] for size in ("nonterminals", "rules"))
        return drawn(self.random, *(self.random.randint(max(1, low), high) for low, high in sizes))

    def _new_walk(self) -> _Walk:
        while True:
            if walk := self._visit(self._origin(), inf, False):
                for _ in range(_CLIMB * self.request.bounds["rules"][1]):
                    if walk.grammar:
                        return walk
                    self._step(walk)

    def _wander(self, walk: _Walk) -> None:
        kept = 0
        for _ in range(_STRIDE * 20):
            kept += self._step(walk)
            if kept == _STRIDE:
                return

    def __iter__(self) -> Iterator[Rules]:
        walks: deque[_Walk] = deque()
        while True:
            walk = walks.popleft() if len(walks) == _WALKS else self._new_walk()
            self._wander(walk)
            assert walk.grammar is not None
            if (form := canonical_form(walk.grammar)) not in self.seen:
                self.seen.add(form)
                self.idle = 0
                yield walk.rules
            walk.given += 1
            if walk.given < _LIFE:
                walks.append(walk)

    def _dry(self) -> LimitError:
        request, count = self.request, len(self.seen)
        limits = {"infinite": True, **request.limits}
        for size, (least, most) in request.bounds.items():
            limits |= {f"min_{size}": least, f"max_{size}": most}
        blamed = [name for name in limits if name in self.obstacles]
        blamed = [name for name in blamed if name in request.limits] or blamed or [*request.limits]
        found = f"Only {count:,} different grammar{'s' * (count > 1)}" if count else "No grammar"
        named = ", ".join(spelled(name, limits[name]) for name in blamed if name != "words")
        return LimitError(
            f"{found} turned up for {request}; the search gave up after {PATIENCE:,} steps "
            f"without a new one. Loosen the limits that clash: {named}."
        )
