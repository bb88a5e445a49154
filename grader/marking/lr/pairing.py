"""Pairs the student's rows with the reference's states, one to one, blaming the fewest cells.

A right table is paired by one walk from its start state. For a faulty one that walk goes astray at
the first bad shift, so pairs are grown from the most certain outwards, and then improved: by
solving the assignment problem for the rows that are still in doubt, and by moving whole chains of
look-alike states, which no single exchange would improve.
"""

import heapq
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from grader.marking.assignment import affordable, best_pairs
from grader.marking.lr.graph import Graph, distance

Pairs = dict[int, int]  # From the student's row to the reference's state.

# Each column that both rows fill saves one finding, and a right one saves another. Where equally
# few cells are blamed, the pairing with more right ones wins.
_FILLED, _RIGHT = 64, 65
_ROUNDS = 10
_CHAIN_STEPS = 20_000


def exact_pairs(given: Graph, wanted: Graph) -> Pairs | None:
    """The pairing under which the tables are the same, if a walk finds one. Linear time."""
    entered = {target for moves in given.moves for target in moves.values()}
    starts = [row for row, cells in enumerate(given.rows) if cells and row not in entered]
    if len(starts) != 1:
        return None
    pairs, order = {starts[0]: 0}, [starts[0]]
    for row in order:
        cells, expected = given.rows[row], wanted.rows[pairs[row]]
        moves, targets = given.moves[row], wanted.moves[pairs[row]]
        if cells.keys() != expected.keys() or moves.keys() != targets.keys():
            return None
        for column, cell in cells.items():
            if column not in moves:
                if cell != expected[column]:
                    return None
                continue
            if moves[column] not in pairs:
                order.append(moves[column])
            state = pairs.setdefault(moves[column], targets[column])
            if state != targets[column] or cell[1:] != expected[column][1:]:
                return None
    whole = all(row in pairs for row, cells in enumerate(given.rows) if cells)
    return pairs if whole and len(pairs) == len(set(pairs.values())) == len(wanted) else None


def closest_pairs(given: Graph, wanted: Graph, suggested: Pairs | None = None) -> Pairs:
    """The best pairing found. A `suggested` one, from the student's item sets, wins a tie."""
    searches = [_Search(given, wanted) for _ in range(2 if suggested else 1)]
    if suggested:
        searches[0].adopt(suggested.items())
    for search in searches:
        search.grow()
        search.improve()
    best = max(searches, key=lambda search: search.total)
    return {row: state for row, state in sorted(best.state_of.items()) if best.gain(row, state)}


class _Search:
    """A partial pairing, and the total gain that it has over pairing nothing."""

    def __init__(self, given: Graph, wanted: Graph) -> None:
        self.given, self.wanted = given, wanted
        self.state_of: Pairs = {}
        self.row_of: dict[int, int] = {}
        self.total = 0
        self.chain_steps = _CHAIN_STEPS

    def gain(self, row: int, state: int) -> int:
        """What this pair is worth, with all other rows paired as they are."""
        given, wanted, state_of = self.given, self.wanted, self.state_of
        right = len(given.still[row] & wanted.still[state])
        targets = wanted.moves[state]
        for column, target in given.moves[row].items():
            if column in targets:
                right += targets[column] == (state if target == row else state_of.get(target))
        for source, column in given.incoming[row]:
            if source != row and source in state_of:
                right += wanted.moves[state_of[source]].get(column) == state
        cells, expected = given.rows[row], wanted.rows[state]
        # A row that was named and left empty is likelier a small state than nothing at all.
        named = max(3 - len(expected), 0) if not cells and row < given.written else 0
        return _RIGHT * right + _FILLED * len(cells.keys() & expected.keys()) + named

    def place(self, row: int, state: int | None) -> None:
        """Gives a row a free state, or none."""
        if row in self.state_of:
            old = self.state_of.pop(row)
            del self.row_of[old]
            self.total -= self.gain(row, old)
        if state is not None:
            self.total += self.gain(row, state)
            self.state_of[row], self.row_of[state] = state, row

    def adopt(self, pairs: Iterable[tuple[int, int]]) -> None:
        for row, state in pairs:
            if row not in self.state_of and state not in self.row_of:
                self.place(row, state)

    def _seeds(self) -> Iterator[tuple[int, int]]:
        """The rows that could be the start state, and those whose shape nothing else has."""
        given, wanted = self.given, self.wanted
        for row, cells in enumerate(given.rows):
            if cells and not given.incoming[row]:
                yield row, 0
        counts: Counter[Hashable] = Counter(given.shapes)
        counts.update(wanted.shapes)
        states = {shape: state for state, shape in enumerate(wanted.shapes)}
        for row, shape in enumerate(given.shapes):
            if shape and counts[shape] == 2 and shape in states:
                yield from [(row, states[shape])] * 2

    def _neighbours(self, row: int, state: int) -> Iterator[tuple[int, int]]:
        """The pairs that this one speaks for, along its edges in both directions."""
        targets = self.wanted.moves[state]
        for column, target in self.given.moves[row].items():
            if column in targets:
                yield target, targets[column]
        sources, origins = self.given.incoming[row], self.wanted.incoming[state]
        if len(sources) == len(origins) == 1 and sources[0][1] == origins[0][1]:
            yield sources[0][0], origins[0][0]

    def grow(self) -> None:
        """Pairs free rows greedily: most votes from neighbours and fewest differences first."""
        doubts: dict[tuple[int, int], int] = {}
        heap: list[tuple[int, int, int]] = []

        def vote(pairs: Iterable[tuple[int, int]]) -> None:
            for pair in pairs:
                row, state = pair
                if row not in self.state_of and state not in self.row_of:
                    if pair not in doubts:
                        doubts[pair] = distance(self.given, row, self.wanted, state)
                    doubts[pair] -= 1
                    heapq.heappush(heap, (doubts[pair], row, state))

        vote(self._seeds())
        for row, state in self.state_of.items():
            vote(self._neighbours(row, state))
        while heap:
            _, row, state = heapq.heappop(heap)
            if row not in self.state_of and state not in self.row_of:
                self.place(row, state)
                vote(self._neighbours(row, state))

    def _bad_moves(self) -> list[tuple[int, str, int, int]]:
        """Each move that leads astray: its row, column and target, and the right state."""
        return [
            (row, column, target, targets[column])
            for row, state in self.state_of.items()
            if (targets := self.wanted.moves[state])
            for column, target in self.given.moves[row].items()
            if column in targets and self.state_of.get(target) != targets[column]
        ]

    def _in_doubt(self) -> list[int]:
        given, wanted = self.given, self.wanted
        rows = {
            row
            for row, shape in enumerate(given.shapes)
            if row not in self.state_of or shape != wanted.shapes[self.state_of[row]]
        }
        for row, _, target, state in self._bad_moves():
            rows.update((row, target, self.row_of.get(state, row)))
        return sorted(rows)

    def _reassign(self) -> None:
        rows = self._in_doubt()
        before = {row: self.state_of[row] for row in rows if row in self.state_of}
        states = [*before.values(), *(s for s in range(len(self.wanted)) if s not in self.row_of)]
        if not affordable(len(rows), len(states)):
            return
        gains = [[self.gain(row, state) for state in states] for row in rows]
        after = {rows[i]: states[j] for i, j in best_pairs(gains)}
        total = self.total
        for pairs in (after, before):
            for row in rows:
                if self.state_of.get(row) != pairs.get(row):
                    self.place(row, None)
            self.adopt(pairs.items())
            if self.total > total:
                return
        # Gains assume that the neighbours stay put, so a row's second choice may still pay.
        for row, choices in zip(rows, gains, strict=True):
            for gain, state in heapq.nlargest(3, zip(choices, states, strict=True)):
                if gain:
                    self._try_chain(row, state)

    def _exchange(self, row: int, state: int | None) -> None:
        """Gives a row a state, and the row that had it this row's old one."""
        old, other = self.state_of.get(row), None if state is None else self.row_of.get(state)
        if other is not None:
            self.place(other, None)
        self.place(row, state)
        if other is not None:
            self.place(other, old)

    def _try_chain(self, first_row: int, first_state: int) -> None:
        """Forces a pair, follows what it implies, and keeps as much of that as gains most."""
        chain, done = [(first_row, first_state)], set()
        history: list[tuple[int, int | None, int | None, int]] = []
        best, keep = self.total, 0
        for row, state in chain:
            if row in done or self.row_of.get(state) in done or self.state_of.get(row) == state:
                continue
            if history and distance(self.given, row, self.wanted, state) > 2:
                continue
            if self.chain_steps <= 0:
                break
            self.chain_steps -= 1 + len(self.given.moves[row]) // 8
            done.add(row)
            history.append((row, self.state_of.get(row), self.row_of.get(state), state))
            self._exchange(row, state)
            if self.total > best:
                best, keep = self.total, len(history)
            chain.extend(self._neighbours(row, state))
        for row, old, other, state in reversed(history[keep:]):
            self._exchange(row, old)
            if other is not None and old is None:
                self.place(other, state)

    def _doubtful_pairs(self) -> list[tuple[int, int]]:
        """For each bad move, the pairs that would make it right from either end."""
        pairs = []
        for row, column, target, state in self._bad_moves():
            pairs.append((target, state))
            origins = self.wanted.incoming[self.state_of[target]] if target in self.state_of else []
            pairs += [
                (row, origin)
                for origin, symbol in origins
                if symbol == column and distance(self.given, row, self.wanted, origin) <= 2
            ]
        return list(dict.fromkeys(pairs))

    def improve(self) -> None:
        for _ in range(_ROUNDS):
            before = self.total
            self._reassign()
            for row, state in self._doubtful_pairs():
                self._try_chain(row, state)
            if self.total == before:
                return
            self.grow()
