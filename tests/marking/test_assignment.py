from itertools import permutations
from random import Random

from grader.marking.assignment import best_pairs


def test_equals_the_best_of_all_permutations():
    random = Random(0)
    for _ in range(300):
        rows, columns = random.randint(1, 5), random.randint(1, 5)
        gains = [[random.choice([0, 0, 1, 2, 5, 9]) for _ in range(columns)] for _ in range(rows)]
        best = max(
            sum(gains[row][column] for row, column in enumerate(order[:rows]) if column < columns)
            for order in permutations(range(max(rows, columns)))
        )
        pairs = best_pairs(gains)
        assert sum(gains[row][column] for row, column in pairs) == best
        assert len({row for row, _ in pairs}) == len({column for _, column in pairs}) == len(pairs)
        assert all(gains[row][column] for row, column in pairs)
