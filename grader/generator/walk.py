"""The search: random walks that climb into a request's class and then wander inside it.

A step makes one edit. It is kept by the Metropolis rule, on a cost that adds up the limits that
the rules miss and how awkward they read. Once a walk meets the request, it never leaves.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from random import Random

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.generator.canonical import canonical_key
from grader.generator.edits import Rules, edited
from grader.generator.limits import spelled
from grader.generator.origins import origin
from grader.generator.request import Request
from grader.generator.taste import awkwardness, deep_flaws, is_sound, plain_flaws

PATIENCE = 12_000  # Steps without a new grammar, after which the search has run dry.
_CLIMB = 50  # Steps for each rule allowed, in which a walk must meet the request.
_WEIGHT = 6.0  # Of a missed limit, against awkwardness.
_WALKS = 24  # They take turns, so that neighbours in the output are not relatives.
_STRIDE = 3  # Kept steps between two grammars of one walk, and half those before its first.
_TRIES = 15  # Steps allowed for each that is to be kept.
# New walks get this many steps, and then one for every few that the others take.
_HEAD_START, _CLIMBING_SHARE = 800, 0.2
# The longer nothing new turns up, the more awkward a grammar may be, up to a point.
_WARMING, _HOTTEST = 400, 3.0


@dataclass
class _Walk:
    rules: Rules
    cost: float
    grammar: Grammar | None  # Set once the rules meet the request.


class Search:
    def __init__(self, request: Request, random: Random, taken: Callable[[str], bool]) -> None:
        self.request, self.random, self.taken = request, random, taken
        self.seen: set[str] = set()
        self.steps = self.last_find = self.climbed = self.failures = 0
        # The limits that the nearest misses broke, by how many each broke.
        self.obstacles: dict[int, set[str]] = {}

    def _visit(self, rules: Rules, most: float, inside: bool) -> _Walk | None:
        """A walk at these rules, unless they cost more than `most`. Stops as soon as it knows."""
        self.steps += 1
        if self.steps - self.last_find > PATIENCE:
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
        missed = []
        for name, distance in self.request.misses(grammar):
            missed.append(name)
            cost += _WEIGHT * (1 + (distance - 1) / 2)
            if inside or cost > most:
                return None
        if not missed and not flaws and any(deep_flaws(rules, grammar, self.request)):
            flaws = 1
            cost += _WEIGHT
            if inside or cost > most:
                return None
        if missed and not flaws:
            self.obstacles.setdefault(len(missed), set()).update(missed)
        return _Walk(rules, cost, None if missed or flaws else grammar)

    def _step(self, walk: _Walk, heat: float = 1.0) -> bool:
        rules = edited(walk.rules, self.random)
        most = walk.cost + heat * self.random.expovariate(1) if rules != walk.rules else -inf
        moved = self._visit(rules, most, walk.grammar is not None)
        if moved:
            walk.rules, walk.cost, walk.grammar = moved.rules, moved.cost, moved.grammar
        return moved is not None

    def _climb(self) -> _Walk | None:
        began = self.steps
        walk = self._visit(origin(self.request, self.random, self.failures), inf, False)
        if walk is None:
            return None
        for _ in range(_CLIMB * self.request.bounds["rules"][1]):
            if walk.grammar:
                self._wander(walk)
                break
            self._step(walk)
        self.climbed += self.steps - began
        self.failures = 0 if walk.grammar else self.failures + 1
        return walk if walk.grammar else None

    def _wander(self, walk: _Walk) -> None:
        heat = min(_HOTTEST, 1 + (self.steps - self.last_find) / _WARMING)
        kept = 0
        for _ in range(_STRIDE * _TRIES):
            kept += self._step(walk, heat)
            if kept == _STRIDE:
                return

    def __iter__(self) -> Iterator[Rules]:
        walks: deque[_Walk] = deque(maxlen=_WALKS)
        while True:
            may_climb = self.climbed <= _HEAD_START + _CLIMBING_SHARE * self.steps
            walk = self._climb() if may_climb or not walks else walks.popleft()
            if walk is None:
                continue
            self._wander(walk)
            walks.append(walk)
            assert walk.grammar is not None
            if (key := canonical_key(walk.grammar)) not in self.seen:
                self.seen.add(key)
                if not self.taken(key):
                    self.last_find = self.steps
                    yield walk.rules

    def _dry(self) -> LimitError:
        request, count = self.request, len(self.seen)
        limits = {"infinite": True, **request.limits}
        for size, (least, most) in request.bounds.items():
            limits |= {f"min_{size}": least, f"max_{size}": most}
        given = [name for name in request.limits if name not in ("words", "table")]
        nearest = self.obstacles[min(self.obstacles)] if self.obstacles else set()
        blamed = [name for name in given if name in nearest] or given
        advice = ", ".join(spelled(name, limits[name]) for name in blamed)
        defaults = [name for name in limits if name in nearest and name not in given]
        if defaults or not advice:
            named = ", ".join(spelled(name, limits[name]) for name in defaults) or "size"
            advice += f"{', or ' if advice else ''}the default {named}"
        found = f"Only {count:,} different grammar{'s' * (count > 1)}" if count else "No grammar"
        return LimitError(
            f"{found} turned up for {request}; the search gave up after {PATIENCE:,} steps "
            f"without a new one. Loosen the limits that clash: {advice}."
        )
