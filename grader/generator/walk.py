"""The search: random walks that climb into a request's class and then wander inside it.

A step makes one edit. It is kept by the Metropolis rule, on a cost that adds up the limits that
the rules miss and how awkward they read. Once a walk meets the request, it never leaves.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from math import inf
from random import Random

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.generator.canonical import canonical_key
from grader.generator.edits import Rules, edited
from grader.generator.limits import spelled
from grader.generator.origins import origin
from grader.generator.request import Request
from grader.generator.taste import awkwardness, deep_flaws, is_sound, is_unparsable, plain_flaws

PATIENCE = 10_000  # Steps without a new grammar, after which the search has run dry.
_STALL = 400  # Steps without coming nearer, after which a climb has failed.
_WEIGHT = 6.0  # Of a missed limit, against awkwardness.
_URGENCY = 100  # So many steps without coming nearer add as much weight again.
_WALKS = 24  # They take turns, so that neighbours in the output are not relatives.
_STRIDE = 3  # Kept steps between two grammars of one walk, and half those before its first.
_TRIES = 10  # Where few steps are kept, the stride shortens by one after this many.
# New walks get this many steps, and then one for every few that the others take.
_HEAD_START, _CLIMBING_SHARE = 600, 0.15
# The longer nothing new turns up, the more awkward a grammar may be, up to a point.
_WARMING, _HOTTEST = 400, 3.0


@dataclass
class _Walk:
    rules: Rules
    awkwardness: float
    distance: float  # From the request, and from having no flaw.
    grammar: Grammar


class Search:
    def __init__(self, request: Request, random: Random, taken: Callable[[str], bool]) -> None:
        self.request, self.random, self.taken = request, random, taken
        self.seen: set[str] = set()
        self.steps = self.last_find = self.climbed = self.failures = 0
        # A large grammar must grow inside its class, for it would never find the way back.
        self.class_bonus = max(0, request.bounds["rules"][1] - 9)
        # The limits that the nearest misses broke, by how many each broke.
        self.obstacles: dict[int, set[str]] = {}

    def _visit(self, rules: Rules, most: float, weight: float) -> _Walk | None:
        """A walk at these rules, unless they cost more than `most`. Stops as soon as it knows."""
        self.steps += 1
        if self.steps - self.last_find > PATIENCE:
            raise self._dry()
        if not rules or (cost := awkwardness(rules, self.request)) > most:
            return None
        room = (most - cost) / weight
        if (flaws := plain_flaws(rules, self.request)) > room:
            return None
        grammar = Grammar.from_rules(rules)
        distance = self._distance(rules, grammar, flaws, room)
        grammar.forget()
        return None if distance is None else _Walk(rules, cost, distance, grammar)

    def _distance(self, rules: Rules, grammar: Grammar, flaws: int, room: float) -> float | None:
        """None if it is more than there is room for, or if the rules are not sound."""
        if not is_sound(grammar):
            return None
        distance, missed = float(flaws), []
        for name, by in self.request.misses(grammar):
            missed.append(name)
            distance += (1 + by) / 2 + self.class_bonus * (name == "target")
            if distance > room:
                return None
        if is_unparsable(grammar, self.request):
            distance += 1 + self.class_bonus
        elif missed and not flaws:
            self.obstacles.setdefault(len(missed), set()).update(missed)
        if not distance and any(deep_flaws(rules, grammar, self.request)):
            distance = 1
        return distance if distance <= room else None

    def _step(self, walk: _Walk, weight: float, heat: float = 1.0) -> _Walk:
        rules = edited(walk.rules, self.random)
        most = walk.awkwardness + heat * self.random.expovariate(1)
        if walk.distance:
            most += weight * walk.distance
        return self._visit(rules, -inf if rules == walk.rules else most, weight) or walk

    def _climb(self) -> _Walk | None:
        began = self.steps
        walk = self._visit(origin(self.request, self.random, self.failures), inf, _WEIGHT)
        if walk is None:
            return None
        nearest, stalled = walk.distance, 0
        while walk.distance and stalled < _STALL:
            # Limits come before taste: the longer no nearer rules turn up, the less taste counts.
            walk = self._step(walk, _WEIGHT * (1 + stalled / _URGENCY))
            stalled = 0 if walk.distance < nearest else stalled + 1
            nearest = min(nearest, walk.distance)
        walk = None if walk.distance else self._wander(walk)
        self.climbed += self.steps - began
        self.failures = 0 if walk else self.failures + 1
        return walk

    def _wander(self, walk: _Walk) -> _Walk:
        heat = min(_HOTTEST, 1 + (self.steps - self.last_find) / _WARMING)
        kept = 0
        for tried in count():
            before, walk = walk, self._step(walk, inf, heat)
            kept += walk is not before
            if kept >= _STRIDE - tried // _TRIES:
                break
        return walk

    def __iter__(self) -> Iterator[Rules]:
        walks: deque[_Walk] = deque(maxlen=_WALKS)
        while True:
            may_climb = self.climbed <= _HEAD_START + _CLIMBING_SHARE * self.steps
            walk = self._climb() if may_climb or not walks else walks.popleft()
            if walk is None:
                continue
            walks.append(walk := self._wander(walk))
            if (key := canonical_key(walk.grammar)) not in self.seen:
                self.seen.add(key)
                if not self.taken(key):
                    self.last_find = self.steps
                    yield walk.rules

    def _dry(self) -> LimitError:
        request, made = self.request, len(self.seen)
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
        found = f"Only {made:,} different grammar{'s' * (made > 1)}" if made else "No grammar"
        return LimitError(
            f"{found} turned up for {request}; the search gave up after {PATIENCE:,} steps "
            f"without a new one. Loosen the limits that clash: {advice}."
        )
