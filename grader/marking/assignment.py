"""The assignment problem, by shortest augmenting paths (Jonker and Volgenant, 1987).

SciPy solves it too, but importing SciPy takes longer than a whole `parsegrade grade` may.
"""

from collections.abc import Sequence
from math import inf

# Rows² × columns, which bounds the solver's steps.
_MAX_WORK = 30_000_000
_MAX_PAIRS = 250_000


def affordable(rows: int, columns: int) -> bool:
    pairs = rows * columns
    return pairs <= _MAX_PAIRS and pairs * min(rows, columns) <= _MAX_WORK


def best_pairs(gains: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """The (row, column) pairs, none sharing either, of most total gain. Each gains something."""
    if not gains or not gains[0]:
        return []
    if len(gains) > len(gains[0]):
        return sorted((row, column) for column, row in best_pairs(list(zip(*gains, strict=True))))
    owners: list[int | None] = [None] * len(gains[0])
    prices = [0.0] * len(owners)
    for row in range(len(gains)):
        _augment(gains, row, owners, prices)
    return sorted(
        (row, column)
        for column, row in enumerate(owners)
        if row is not None and gains[row][column] > 0
    )


def _augment(
    gains: Sequence[Sequence[int]], newcomer: int, owners: list[int | None], prices: list[float]
) -> None:
    """Seats one more row, along the chain of displacements that loses least (Dijkstra's search)."""
    losses = [inf] * len(owners)
    came_from: list[int | None] = [None] * len(owners)
    unseen, seen = list(range(len(owners))), []
    row, last, offset = newcomer, None, 0.0
    while True:
        for column in unseen:
            loss = offset + prices[column] - gains[row][column]
            if loss < losses[column]:
                losses[column], came_from[column] = loss, last
        # Among equals, a free column ends the search at once.
        last = min(unseen, key=lambda column: (losses[column], owners[column] is not None))
        unseen.remove(last)
        displaced = owners[last]
        if displaced is None:
            break
        seen.append(last)
        row, offset = displaced, losses[last] + gains[displaced][last] - prices[last]
    for column in seen:
        prices[column] += losses[last] - losses[column]
    while (previous := came_from[last]) is not None:
        owners[last], last = owners[previous], previous
    owners[last] = newcomer
