"""How large a grammar and an answer may be.

Limits count things and steps, never seconds, so that a mark does not depend on the machine's load.
For scale, C11 has 278 rules, 483 LALR states and 2,643 canonical ones.
"""

from grader.engine.errors import LimitError

MAX_PRODUCTIONS = 2_000
MAX_SYMBOLS = 2_000
MAX_SYMBOL_LENGTH = 100
MAX_RIGHT_SIDE = 100
MAX_STATES = 20_000
# Closure items over all the states of one automaton, which is what its time and memory follow.
MAX_ITEMS = 3_000_000
# States times columns of one LR table.
MAX_TABLE_CELLS = 4_000_000
MAX_ROWS = 25_000
MAX_FILE_BYTES = 8 * 1024 * 1024


class Budget:
    """Counts the steps of one search, and ends it when they run out."""

    def __init__(self, steps: int, search: str, advice: str) -> None:
        self.left = steps
        self._message = f"{search} gave up after {steps:,} steps. {advice}"

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise LimitError(self._message)
