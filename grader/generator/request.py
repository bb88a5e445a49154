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
    operator_faults,
    uses_words,
)

Miss = tuple[str, int]  # A limit, or `target`, and by how much it is missed.

# The least, the usual and the most of a grammar that is worked by hand.
_BY_HAND = {
    "rules": (4, 7, 9),
    "nonterminals": (2, 3, 4),
    "terminals": (3, 4, 6),
    "right_side": (2, 3, 4),
    "states": (7, 15, 20),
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

    def _in_class(self, grammar: Grammar) -> bool:
        if self.target in ("ll1", "not-ll1"):
            return is_ll1(grammar) == (self.target == "ll1")
        if self.target == "ambiguous":
            return has_conflict(grammar, "slr") and ambiguous_sentence(grammar) is not None
        if self.target in METHODS:
            # Stops at the target's own method, where `tightest_class` would go on to the last.
            weakest = next(m for m in METHODS if m == self.target or not has_conflict(grammar, m))
            return weakest == self.target and not (
                has_conflict(grammar, weakest) or cyclic(grammar)
            )
        return tightest_class(grammar) == self.target

    def misses(self, grammar: Grammar) -> Iterator[Miss]:
        """The limits that the rules miss, those that are quickest to test first."""
        for size, measure in SIZES.items():
            yield from self._outside(size, measure(grammar))
        wanted = {"infinite": True, **self.limits}
        for name, has in (*FEATURES.items(), ("ll1", is_ll1)):
            if name in wanted and has(grammar) != wanted[name]:
                yield name, 1
        if self.target == "operator":
            if faults := operator_faults(grammar):
                yield "target", faults
        elif not self._in_class(grammar):
            yield "target", 1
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
