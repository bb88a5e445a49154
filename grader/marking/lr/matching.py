"""Which state each row stands for, including rows that repeat a state or merge several."""

from functools import partial

from grader.marking.assignment import affordable
from grader.marking.lr.graph import Graph, distance
from grader.marking.lr.pairing import Pairs, closest_pairs
from grader.marking.states import Matching


def match(given: Graph, wanted: Graph, suggested: Pairs | None = None) -> Matching:
    pairs = closest_pairs(given, wanted, suggested)
    _drop_forced_pairs(given, wanted, pairs)
    repeats = _repeats(given, wanted, pairs)
    return Matching(pairs, repeats, _merged(given, wanted, pairs, repeats))


def _resembles(given: Graph, row: int, wanted: Graph, state: int) -> bool:
    """Whether half of what the row does is what the state does, whatever the lookaheads."""
    moves, targets = given.moves[row], wanted.moves[state]
    own = {*moves, *(cell[-1] for _, cell in given.still[row])}
    theirs = {*targets, *(cell[-1] for _, cell in wanted.still[state])}
    return bool(own) and 2 * len(own & theirs) >= len(own)


def _entered_as(given: Graph, wanted: Graph, state_of: Pairs, row: int) -> list[int]:
    """The states that the moves into a row should lead to."""
    return [
        targets[column]
        for source, column in given.incoming[row]
        if source in state_of and column in (targets := wanted.moves[state_of[source]])
    ]


def _drop_forced_pairs(given: Graph, wanted: Graph, pairs: Pairs) -> None:
    """Parts a repeated row from a missing state that it was given only for want of another."""
    for row, state in list(pairs.items()):
        if given.rows[row] and not _resembles(given, row, wanted, state):
            entered = _entered_as(given, wanted, pairs, row)
            if state not in entered and any(_resembles(given, row, wanted, s) for s in entered):
                del pairs[row]


def _unlikeness(given: Graph, wanted: Graph, state_of: Pairs, row: int, state: int) -> int:
    targets = wanted.moves[state]
    astray = sum(targets.get(c) != state_of.get(to) for c, to in given.moves[row].items())
    return distance(given, row, wanted, state) + astray


def _repeats(given: Graph, wanted: Graph, pairs: Pairs) -> dict[int, int]:
    taken = dict.fromkeys(pairs.values())
    spare = [row for row, cells in enumerate(given.rows) if cells and row not in pairs]
    state_of = dict(pairs)

    def follow(order: list[int]) -> None:
        for row in order:
            targets = wanted.moves[state_of[row]]
            for column, target in given.moves[row].items():
                state = targets.get(column, -1)
                free = target not in state_of and state in taken
                if free and _resembles(given, target, wanted, state):
                    state_of[target] = state
                    order.append(target)

    if spare:
        follow(list(pairs))
    # A copy that no move leads to is known by its cells alone.
    spare = [row for row in spare if row not in state_of]
    for row in spare if taken and affordable(len(spare), len(taken)) else []:
        state = min(taken, key=partial(_unlikeness, given, wanted, state_of, row))
        if row not in state_of and 2 * distance(given, row, wanted, state) < len(given.rows[row]):
            state_of[row] = state
            follow([row])
    return {row: state for row, state in state_of.items() if row not in pairs}


def _merged(given: Graph, wanted: Graph, pairs: Pairs, repeats: dict[int, int]) -> dict[int, int]:
    taken = set(pairs.values())
    merged: dict[int, int] = {}
    order = [*pairs.items(), *repeats.items()] if len(taken) < len(wanted) else []
    for row, state in order:
        for column, target in wanted.moves[state].items():
            serving = given.moves[row].get(column, -1)
            homeless = target not in taken and target not in merged
            if homeless and serving in pairs and given.rows[serving]:
                merged[target] = serving
                order.append((serving, target))
    return merged
