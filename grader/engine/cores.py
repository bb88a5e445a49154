"""The LR(0) collection of item sets (Aho et al., section 4.6.2): the cores of every LR automaton.

A state is found by its kernel. What closure adds depends only on the nonterminals after the
kernel's dots, so it is computed once for each such list.
"""

from typing import NamedTuple

from grader.engine import limits
from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar, analysis
from grader.engine.items import Numbering, numbering


class Closure(NamedTuple):
    """The items that closure adds, and what they do."""

    nonterminals: list[str]  # In the order in which their items are added.
    size: int
    moves: dict[str, list[int]]  # For each symbol, the items after the move.
    complete: list[int]  # The items A -> •.


class Core(NamedTuple):
    kernel: tuple[int, ...]
    closure: Closure
    transitions: dict[str, int]
    complete: list[int]  # The items that reduce or accept.


def check_size(states: int, items: int, automaton: str) -> None:
    for count, limit, what in (
        (states, limits.MAX_STATES, "states"),
        (items, limits.MAX_ITEMS, "items"),
    ):
        if count > limit:
            raise LimitError(
                f"The grammar's {automaton} automaton has more than {limit:,} {what}, "
                "which is the limit. Use a smaller grammar."
            )


def _close(numbered: Numbering, seeds: tuple[str, ...], barren: frozenset[int]) -> Closure:
    moves_on, initial = numbered.moves_on, numbered.initial
    nonterminals = list(seeds)
    seen = set(seeds)
    moves: dict[str, list[int]] = {}
    complete = []
    size = 0
    for nonterminal in nonterminals:
        size += len(initial[nonterminal])
        for item in initial[nonterminal]:
            symbol = moves_on[item]
            if symbol is None:
                complete.append(item)
                continue
            moves.setdefault(symbol, []).append(item + 1)
            if symbol in initial and symbol not in seen and item not in barren:
                seen.add(symbol)
                nonterminals.append(symbol)
    return Closure(nonterminals, size, moves, complete)


@analysis
def lr0_cores(grammar: Grammar, barren: frozenset[int]) -> list[Core]:
    """The states, breadth first. Closure adds nothing for the `barren` items."""
    numbered = numbering(grammar)
    moves_on, initial = numbered.moves_on, numbered.initial
    kernels: list[tuple[int, ...]] = [(0,)]
    numbers = {kernels[0]: 0}
    # Each closure is kept with the targets of its own moves, which most states share.
    closures: dict[tuple[str, ...], tuple[Closure, dict[str, int]]] = {}
    cores = []
    items = 0

    def state_of(moved: list[int]) -> int:
        kernel = tuple(sorted(moved))
        number = numbers.setdefault(kernel, len(kernels))
        if number == len(kernels):
            kernels.append(kernel)
        return number

    for kernel in kernels:
        moves: dict[str, list[int]] = {}
        complete = []
        seeds: tuple[str, ...] = ()
        for item in kernel:
            symbol = moves_on[item]
            if symbol is None:
                complete.append(item)
                continue
            moves.setdefault(symbol, []).append(item + 1)
            if symbol in initial and symbol not in seeds and item not in barren:
                seeds += (symbol,)
        if seeds not in closures:
            closures[seeds] = _close(numbered, seeds, barren), {}
        closure, shared = closures[seeds]
        added = closure.moves
        transitions = {
            symbol: state_of(moved + added[symbol] if symbol in added else moved)
            for symbol, moved in moves.items()
        }
        for symbol in added:
            if symbol not in moves:
                if symbol not in shared:
                    shared[symbol] = state_of(added[symbol])
                transitions[symbol] = shared[symbol]
        cores.append(Core(kernel, closure, transitions, complete + closure.complete))
        items += len(kernel) + closure.size
        if len(kernels) > limits.MAX_STATES or items > limits.MAX_ITEMS:
            check_size(len(kernels), items, "LR(0)")
    return cores
