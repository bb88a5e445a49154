"""How large a grammar and an answer may be.

Limits count things and steps, never seconds, so that a mark does not depend on the machine's load.
For scale, C11 has 278 rules, 483 LALR states and 2,643 canonical ones.
"""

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
