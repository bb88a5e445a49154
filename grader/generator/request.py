"""What an instructor asks for, and how far a grammar is from it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil
from typing import Any

from grader.engine.automata import METHODS
from grader.engine.classes import has_conflict, is_ll1, tightest_class
from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.engine.symbols import cyclic
from grader.generator.contradictions import contradiction
from grader.generator.limits import CEILINGS, LIMITS, TARGETS, spelled, unknown
from grader.generator.measures import (
    FEATURES,
    SIZES,
    ambiguous_sentence,
    clashes,
    count_states,
    has_rival_handles,
    is_infinite,
    next_weaker,
    operator_faults,
    uses_words,
)

Miss = tuple[str, int]  # A limit, or `target`, and by how much it is missed.

# The least, the usual and the most of a grammar that is worked by hand.
_BY_HAND = {
    "rules": (5, 7, 9),
    "nonterminals": (2, 3, 4),
    "terminals": (3, 4, 6),
    "right_side": (2, 3, 4),
    "states": (8, 15, 20),
    "conflicts": (0, 3, 6),
}


@dataclass(frozen=True)
class Request:
    """A target and limits, both validated. A limit that is None is left out."""

    target: str
    limits: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.target, str) or self.target not in TARGETS:
            raise unknown("target", self.target, TARGETS)
        for name in self.limits:
            if name not in LIMITS:
                raise unknown("limit", name, LIMITS)
        given = [name for name in LIMITS if self.limits.get(name) is not None]
        object.__setattr__(self, "limits", {n: LIMITS[n].checked(self.limits[n]) for n in given})
        if message := contradiction(self.target, self.limits):
            raise InputError(message)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Request:
        """From `{"target": "lalr", "max_states": 12}`. `class` may stand for `target`."""
        limits = dict(data)
        target = limits.pop("target" if "target" in limits else "class", None)
        if target is None:
            raise InputError(f"The request names no target. Give one of {', '.join(TARGETS)}.")
        return cls(target, limits)

    def to_dict(self) -> dict[str, Any]:
        return {"target": self.target, **self.limits}

    def __str__(self) -> str:
        return ", ".join([self.target, *(spelled(*limit) for limit in self.limits.items())])

    @property
    def table(self) -> str:
        """The LR method whose states are counted."""
        return str(self.limits.get("table", TARGETS[self.target].table))

    @cached_property
    def bounds(self) -> dict[str, tuple[int, int]]:
        """The least and the most of each size. The defaults give way to the limits that are set."""
        sizes = _BY_HAND.items()
        small = any(
            self.limits.get(f"max_{size}", usual) < usual - (size == "states") * 5
            for size, (_, usual, _) in sizes
            if size != "conflicts"
        )
        scale = max(1, *(self.limits.get(f"min_{s}", 0) / usual for s, (_, usual, _) in sizes))
        if self.target == "clr" and self.limits.get("ll1"):
            scale = max(scale, 1.4)  # The smallest such grammars have five nonterminals.
        found = {}
        for size, (least, _, most) in sizes:
            high = self.limits.get(f"max_{size}", ceil(most * scale))
            if (
                size == "terminals"
                and self.target == "operator"
                and "max_terminals" not in self.limits
            ):
                high += 1  # Each of its terminals has one job.
            if size in SIZES:
                high = min(high, CEILINGS[size])
            found[size] = self.limits.get(f"min_{size}", 0 if small else min(least, high)), high
        return found

    def _outside(self, size: str, value: int) -> Iterator[Miss]:
        least, most = self.bounds[size]
        if value < least:
            yield f"min_{size}", least - value
        elif value > most:
            yield f"max_{size}", value - most

    def in_class(self, grammar: Grammar) -> bool:
        """Whether it meets the target, whatever the limits."""
        if self.target in ("ll1", "not-ll1"):
            return is_ll1(grammar) == (self.target == "ll1")
        if self.target == "operator":
            return not operator_faults(grammar)
        if self.target == "ambiguous":
            return has_conflict(grammar, "slr") and ambiguous_sentence(grammar) is not None
        if self.target == "clr" and not has_rival_handles(grammar):
            return False
        for method in METHODS:
            if method == self.target:
                # The classes are nested, so two tables decide.
                weaker = next_weaker(method)
                fails = weaker is None or has_conflict(grammar, weaker)
                return fails and not has_conflict(grammar, method) and not cyclic(grammar)
        return tightest_class(grammar) == self.target

    def misses(self, grammar: Grammar) -> Iterator[Miss]:
        """The limits that the rules miss. Those come first that refuse most for the least work."""
        for size, measure in SIZES.items():
            yield from self._outside(size, measure(grammar))
        for name, has in (*FEATURES.items(), ("ll1", is_ll1)):
            if name != "infinite" and name in self.limits and has(grammar) != self.limits[name]:
                yield name, 1
        if not self.in_class(grammar):
            yield "target", operator_faults(grammar) if self.target == "operator" else 1
        if is_infinite(grammar) != self.limits.get("infinite", True):
            yield "infinite", 1
        yield from self._outside("states", count_states(grammar, self.table))
        if failing := TARGETS[self.target].failing:
            kinds = [clash.kind for clash in clashes(grammar, failing)]
            yield from self._outside("conflicts", len(kinds))
            if any(kind != self.limits.get("conflict_kind", kind) for kind in kinds):
                yield "conflict_kind", 1

    def admits(self, grammar: Grammar) -> bool:
        """Whether the grammar is in the class and within the limits, the default ones included."""
        return uses_words(grammar) == self.limits.get("words", False) and not any(
            self.misses(grammar)
        )
