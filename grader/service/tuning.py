"""Interpreter settings for a process that serves or marks."""

import gc
import sys


def tune_process() -> None:
    # Marking makes many short-lived objects beside many kept automata, which by default the
    # collector would walk again and again.
    gc.set_threshold(20_000, 20, 20)
    # A request gives up the interpreter's lock at each query. Beside a busy thread, it would
    # by default wait 5 ms each time to get it back.
    sys.setswitchinterval(0.001)
