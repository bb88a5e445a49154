"""Matches a student's item sets to the reference's by their items, and compares them.

Each item is one cell, and the right item with wrong lookaheads earns half. A missing, repeated or
merged state costs its items once, and its twin is not blamed for the same cause.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.engine.items import Item
from grader.marking.assignment import affordable, best_pairs
from grader.marking.collection import Items, kernel_of
from grader.marking.states import Cause, Matching

Place = tuple[int, Item]


class Fault(NamedTuple):
    cause: Cause
    row: int | None
    state: int | None
    item: Item
    given: frozenset[str] | None  # The lookaheads, or None without the item.
    expected: frozenset[str] | None
    cost: float = 1

    @property
    def place(self) -> Place:
        return (~(self.state or 0) if self.row is None else self.row), self.item


@dataclass
class Comparison:
    matching: Matching
    faults: dict[Place, Fault] = field(default_factory=dict)
    cells: int = 0

    @property
    def cost(self) -> float:
        return sum(fault.cost for fault in self.faults.values())

    def add(self, fault: Fault) -> None:
        earlier = self.faults.get(fault.place)
        self.faults[fault.place] = earlier._replace(cost=earlier.cost + 1) if earlier else fault
        self.cells += fault.expected is None


def _gain(given: Items, wanted: Items) -> int:
    """Findings saved first; then shared kernel items, as closures recur; then close lookaheads."""
    shared = given.keys() & wanted.keys()
    if not shared:
        return 0
    saved = len(shared) + sum(given[item] == wanted[item] for item in shared)
    kernel = sum(item.is_kernel for item in shared)
    apart = sum(len(given[item] ^ wanted[item]) for item in shared)
    return 10_000 * saved + 15_000 * kernel - min(apart, 5_000)


def _core(items: Items) -> Hashable:
    return frozenset(kernel_of(items))


def _pair(given: list[Items], wanted: list[Items]) -> dict[int, int]:
    free = {frozenset(items.items()): state for state, items in enumerate(wanted)}
    pairs = {}
    for row, items in enumerate(given):
        if (state := free.pop(frozenset(items.items()), None)) is not None:
            pairs[row] = state
    taken = set(pairs.values())
    rows = [row for row in range(len(given)) if row not in pairs]
    states = [state for state in range(len(wanted)) if state not in taken]
    groups: dict[Hashable, tuple[list[int], list[int]]] = {None: (rows, states)}
    if not affordable(len(rows), len(states)):
        # Too many to try each against each, so only states with the same core are tried.
        groups = {}
        for side, (numbers, sets) in enumerate(((rows, given), (states, wanted))):
            for number in numbers:
                groups.setdefault(_core(sets[number]), ([], []))[side].append(number)
    for rows, states in groups.values():
        if affordable(len(rows), len(states)):
            gains = [[_gain(given[row], wanted[state]) for state in states] for row in rows]
            pairs.update((rows[i], states[j]) for i, j in best_pairs(gains))
        else:
            pairs.update(zip(rows, states, strict=False))
    return dict(sorted(pairs.items()))


def _absorbs(items: Items, other: Items) -> bool:
    """Whether a row holds the whole kernel of another state."""
    return all(item in items and las <= items[item] for item, las in kernel_of(other).items())


def _match(given: list[Items], wanted: list[Items]) -> Matching:
    matching = Matching(_pair(given, wanted))
    taken = {state: row for row, state in matching.pairs.items()}
    by_core: dict[Hashable, list[int]] = {}
    holders: dict[Item, list[int]] = {}
    for state, row in taken.items():
        by_core.setdefault(_core(wanted[state]), []).append(state)
        if given[row] != wanted[state]:
            for item in kernel_of(given[row]):
                holders.setdefault(item, []).append(row)
    for row, items in enumerate(given):
        if row not in matching.pairs and (twins := by_core.get(_core(items))):
            matching.repeats[row] = max(twins, key=lambda state: _gain(items, wanted[state]))
    for state, items in enumerate(wanted):
        for row in () if state in taken else holders.get(next(iter(items)), ()):
            if _absorbs(given[row], items):
                matching.merged[state] = row
                break
    return matching


def _own_faults(
    items: Items, own: Items, copies: list[Items], absorbed: list[Items]
) -> Iterator[Item]:
    """The items of a paired row that differ, unless its copies or absorbed states explain that."""
    for item in items | own:
        given, expected = items.get(item), own.get(item)
        theirs = [twin[item] for twin in absorbed if item in twin]
        elsewhere = [copy[item] for copy in copies if item in copy]
        if not (
            given == expected
            or (theirs and given == frozenset().union(expected or (), *theirs))
            or (elsewhere and given is not None and given.union(*elsewhere) == expected)
        ):
            yield item


def compare(given: list[Items], wanted: list[Items]) -> Comparison:
    matching = _match(given, wanted)
    result = Comparison(matching, cells=sum(map(len, wanted)))
    copies: dict[int, list[Items]] = {}
    for row, state in matching.repeats.items():
        copies.setdefault(state, []).append(given[row])
    absorbed: dict[int, list[int]] = {}
    for state, row in matching.merged.items():
        absorbed.setdefault(row, []).append(state)
    for row, items in enumerate(given):
        if row not in matching.pairs:
            cause: Cause = "repeat" if row in matching.repeats else "stray"
            for item, lookaheads in items.items():
                result.add(Fault(cause, row, matching.repeats.get(row), item, lookaheads, None))
            continue
        state, twins = matching.pairs[row], absorbed.get(row, [])
        own = wanted[state]
        for item in _own_faults(items, own, copies.get(state, []), [wanted[t] for t in twins]):
            cost = 0.5 if item in items and item in own else 1
            result.add(Fault("cell", row, state, item, items.get(item), own.get(item), cost))
        for twin in twins:
            for item, lookaheads in wanted[twin].items():
                result.add(Fault("merged", row, twin, item, items.get(item), lookaheads))
    taken = {*matching.pairs.values(), *matching.merged}
    for state, items in enumerate(wanted):
        for item, lookaheads in () if state in taken else items.items():
            result.add(Fault("missing", None, state, item, None, lookaheads))
    return result
