"""What a trace means once it is read, before anything is judged."""

from dataclasses import dataclass, field
from typing import Literal

from grader.engine.parsers.base import Move

Family = Literal["lr", "shift-reduce", "ll", "recovery", "precedence"]
TOP_DOWN: tuple[Family, ...] = ("ll", "recovery")

STEP, STACK, INPUT, ACTION, RELATION = "step", "stack", "input", "action", "relation"


@dataclass(frozen=True)
class Line:
    """A configuration and the move made from it. What the student left unsaid is None.

    The stack has its top last, and neither it nor the input holds its end marker.
    """

    symbols: tuple[str, ...] | None = None
    states: tuple[str, ...] | None = None
    input: tuple[str, ...] | None = None
    move: Move | None = None
    relation: str | None = None  # Between the topmost terminal and the lookahead.
    links: tuple[tuple[str, str, str], ...] = ()  # Relations written within the stack: a ⋖ b.
    cells: dict[str, str] = field(default_factory=dict)  # As written, by the form's columns.

    @property
    def has_stack(self) -> bool:
        return self.symbols is not None or self.states is not None


Trace = tuple[Line, ...]
