"""Limits that no grammar can meet together, found without a search."""

from collections.abc import Iterator, Mapping
from typing import Any

from grader.generator.limits import CEILINGS, TARGETS, spelled
from grader.generator.measures import LL_CONFLICTS, LR_CONFLICTS

Contradiction = tuple[tuple[str, ...], str]  # The limits, `target` among them, and the reason.

_LR_ONLY_WITH_EPSILON = "an LL(1) grammar without ε-rules is LR(0)"
_NOT_BOTH = "a grammar is LL(1) or it is not"
_NO_LEFT_RECURSION = "a left-recursive grammar is never LL(1)"
_NOT_RECURSIVE = "recursion makes the language infinite"

# The targets that it holds for (none for all), the limits, and why they clash.
_FACTS: tuple[tuple[tuple[str, ...], dict[str, Any], str], ...] = (
    (("ll1",), {"ll1": False}, _NOT_BOTH),
    (("not-ll1",), {"ll1": True}, _NOT_BOTH),
    (("ll1",), {"left_recursion": True}, _NO_LEFT_RECURSION),
    ((), {"ll1": True, "left_recursion": True}, _NO_LEFT_RECURSION),
    (("not-lr1", "ambiguous"), {"ll1": True}, "every LL(1) grammar is LR(1) and unambiguous"),
    (("slr", "lalr", "clr"), {"ll1": True, "epsilon": False}, _LR_ONLY_WITH_EPSILON),
    (("lr0",), {"ll1": True, "epsilon": True}, "the ε-rule would be its nonterminal's only rule"),
    (("operator",), {"epsilon": True}, "an operator grammar has no ε-rules"),
    (("clr",), {"conflict_kind": "shift/reduce"}, "merging states adds no shift/reduce conflict"),
    ((), {"conflict_kind": "first/follow", "epsilon": False}, "that conflict needs an ε-rule"),
    ((), {"infinite": False, "left_recursion": True}, _NOT_RECURSIVE),
    ((), {"infinite": False, "right_recursion": True}, _NOT_RECURSIVE),
)


def _sizes(limits: Mapping[str, Any]) -> Iterator[Contradiction]:
    def exceeds(low: str, high: str, margin: int = 0) -> bool:
        return low in limits and high in limits and limits[low] + margin > limits[high]

    for size in CEILINGS:
        if exceeds(f"min_{size}", f"max_{size}"):
            yield (f"min_{size}", f"max_{size}"), "the least is more than the most"
        if limits.get(f"max_{size}") == 0 and size != "conflicts":
            yield (f"max_{size}",), "it must be at least 1"
    if exceeds("min_nonterminals", "max_rules"):
        yield ("min_nonterminals", "max_rules"), "every nonterminal needs a rule"
    for size in ("nonterminals", "terminals", "right_side"):
        if exceeds(f"min_{size}", "max_states", 1):
            yield (f"min_{size}", "max_states"), "each symbol leads to a state of its own"
    if "max_rules" in limits and "max_right_side" in limits:
        symbols = limits["max_rules"] * limits["max_right_side"]
        if limits.get("min_terminals", 0) > symbols:
            yield ("min_terminals", "max_rules", "max_right_side"), "the terminals do not fit"
    if limits.get("infinite", True):
        for name in ("max_rules", "max_right_side"):
            if limits.get(name) == 1:
                yield (name,), "an infinite language needs 2 or more; set infinite to false"
    if limits.get("max_states", 3) < 3:
        yield ("max_states",), "a grammar with a terminal has at least 3 states"


def _conflicts(target: str, limits: Mapping[str, Any]) -> Iterator[Contradiction]:
    failing = TARGETS[target].failing
    if failing is None:
        for name in ("min_conflicts", "conflict_kind"):
            if limits.get(name):
                yield ("target", name), "the table of this class has no conflicts"
        return
    if limits.get("max_conflicts") == 0:
        yield ("target", "max_conflicts"), f"the {failing} table of such a grammar has a conflict"
    kinds = LL_CONFLICTS if failing == "ll1" else LR_CONFLICTS
    if limits.get("conflict_kind", kinds[0]) not in kinds:
        yield ("target", "conflict_kind"), f"its conflicts are {' or '.join(kinds)}"


def contradiction(target: str, limits: Mapping[str, Any]) -> str | None:
    """A message that names the limits that clash and says why."""
    found = [*_sizes(limits), *_conflicts(target, limits)]
    for targets, values, reason in _FACTS:
        if (not targets or target in targets) and values.items() <= limits.items():
            found.append((("target",) * bool(targets) + tuple(values), reason))
    if not found:
        return None
    names, reason = found[0]
    named = [f"the class {target}" if n == "target" else spelled(n, limits[n]) for n in names]
    return f"No grammar fits {' with '.join(named)}: {reason}."
