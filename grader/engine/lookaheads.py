"""LR(1) lookaheads on top of the LR(0) cores (Aho et al., sections 4.7.2 and 4.7.5).

Within one core, each item's lookaheads are some that arise spontaneously, and those of some kernel
items, which propagate (algorithm 4.62). That *source* is one integer: the low bits are the
spontaneous lookaheads, and the bits above them select kernel items. LALR(1) solves the sources as
a fixed point on the LR(0) graph. Canonical LR(1) evaluates them along a traversal.
"""

from typing import NamedTuple

from grader.engine.cores import Core, check_size, lr0_cores
from grader.engine.grammar import END, Grammar, analysis
from grader.engine.graphs import propagate
from grader.engine.items import numbering
from grader.engine.sets import first_bits, suffix_firsts


class Sources(NamedTuple):
    """Where the lookaheads of one core's items come from."""

    closure: dict[str, int]  # For the items A -> • α, by A.
    moves: dict[str, tuple[int, ...]]  # For each transition, one for each kernel item it leads to.
    complete: list[int]  # In the order of `Core.complete`.


class State(NamedTuple):
    core: int
    lookaheads: tuple[int, ...]  # One bit set for each kernel item.
    transitions: dict[str, int]


@analysis
def _after_next(grammar: Grammar) -> list[tuple[int, bool]]:
    """For each item A -> α • X β: FIRST(β) less ε, and whether β is nullable."""
    return [rest for suffixes in suffix_firsts(grammar) for rest in (*suffixes[1:], (0, True))]


@analysis
def _barren(grammar: Grammar) -> frozenset[int]:
    """Items whose β begins with no terminal. LR(1) closure has no lookahead to add items with."""
    return frozenset(item for item, rest in enumerate(_after_next(grammar)) if rest == (0, False))


def lr1_cores(grammar: Grammar) -> list[Core]:
    """The cores of the LR(1) states: the LR(0) ones, unless a symbol is unproductive."""
    return lr0_cores(grammar, _barren(grammar))


def _closure_sources(grammar: Grammar, core: Core, own: dict[int, int]) -> dict[str, int]:
    numbered, after_next = numbering(grammar), _after_next(grammar)
    moves_on = numbered.moves_on
    sources = dict.fromkeys(core.closure.nonterminals, 0)
    flows: dict[str, list[str]] = {}
    for item, source in own.items():
        if (symbol := moves_on[item]) in sources:
            bits, vanishes = after_next[item]
            sources[symbol] |= bits | source if vanishes else bits
    for left in sources:
        for item in numbered.initial[left]:
            if (symbol := moves_on[item]) in sources:
                bits, vanishes = after_next[item]
                sources[symbol] |= bits
                if vanishes:
                    flows.setdefault(left, []).append(symbol)
    propagate(sources, flows)
    return sources


@analysis
def core_sources(grammar: Grammar) -> list[Sources]:
    cores, width = lr1_cores(grammar), len(grammar.lookaheads)
    lefts = [item.production.left for item in numbering(grammar).items]
    found = []
    for core in cores:
        own = {item: 1 << (width + index) for index, item in enumerate(core.kernel)}
        closure = _closure_sources(grammar, core, own) if core.closure.size else {}
        moves = {
            symbol: tuple([own.get(i - 1) or closure[lefts[i]] for i in cores[target].kernel])
            for symbol, target in core.transitions.items()
        }
        complete = [own.get(item) or closure[lefts[item]] for item in core.complete]
        found.append(Sources(closure, moves, complete))
    return found


def evaluate(source: int, kernel_lookaheads: tuple[int, ...], width: int) -> int:
    """The lookaheads that a source yields, given those of the kernel. `width` counts terminals."""
    selected = source >> width
    bits = source ^ (selected << width)
    while selected:
        lowest = selected & -selected
        bits |= kernel_lookaheads[lowest.bit_length() - 1]
        selected ^= lowest
    return bits


def lalr_states(grammar: Grammar) -> list[State]:
    """Algorithm 4.63: propagate lookaheads between the kernel items of the LR(0) automaton."""
    cores, width = lr1_cores(grammar), len(grammar.lookaheads)
    offsets = [0]
    for core in cores:
        offsets.append(offsets[-1] + len(core.kernel))
    bits = dict.fromkeys(range(offsets[-1]), 0)
    bits[0] = first_bits(grammar)[END]
    flows: dict[int, list[int]] = {}
    spontaneous = (1 << width) - 1
    for core, offset, sources in zip(cores, offsets, core_sources(grammar), strict=False):
        for symbol, target in core.transitions.items():
            for node, source in enumerate(sources.moves[symbol], offsets[target]):
                bits[node] |= source & spontaneous
                selected = source >> width
                while selected:
                    lowest = selected & -selected
                    flows.setdefault(offset + lowest.bit_length() - 1, []).append(node)
                    selected ^= lowest
    propagate(bits, flows)
    solved = tuple(bits.values())
    return [
        State(number, solved[offsets[number] : offsets[number + 1]], core.transitions)
        for number, core in enumerate(cores)
    ]


def canonical_states(grammar: Grammar) -> list[State]:
    """Algorithm 4.53: a state is a core with one choice of kernel lookaheads."""
    cores, all_sources = lr1_cores(grammar), core_sources(grammar)
    width = len(grammar.lookaheads)
    states = [State(0, (first_bits(grammar)[END],), {})]
    numbers = {(0, states[0].lookaheads): 0}
    items = 0
    for number, lookaheads, transitions in states:
        core = cores[number]
        # Many transitions of a state share their sources.
        evaluated: dict[tuple[int, ...], tuple[int, ...]] = {}
        for symbol, sources in all_sources[number].moves.items():
            passed = evaluated.get(sources)
            if passed is None:
                passed = tuple([evaluate(source, lookaheads, width) for source in sources])
                evaluated[sources] = passed
            key = (core.transitions[symbol], passed)
            target = numbers.get(key)
            if target is None:
                target = numbers[key] = len(states)
                states.append(State(*key, {}))
            transitions[symbol] = target
        items += len(core.kernel) + core.closure.size
        check_size(len(states), items, "canonical LR(1)")
    return states
