"""What judging a trace needs to know about one sort of parser."""

from collections.abc import Sequence
from typing import NamedTuple

from grader.engine.grammar import END
from grader.engine.parsers.base import Configuration, Move, Parser, Step
from grader.notation.traces.lines import Family, Line, Trace
from grader.notation.traces.writing import move_text, stack_text

Readings = Sequence[Configuration]  # The configurations that a line may stand for, likeliest first.


class Objection(NamedTuple):
    """A fault in what a line says besides its symbols and its move, such as a state's name."""

    column: str
    expected: str
    why: str
    hint: str


class Referee:
    family: Family
    move_rule: str  # How the parser chooses a move. It holds for any grammar, so it is a safe hint.
    line_rule: str  # What each move does to the stack and the input. Likewise.

    def __init__(self, parser: Parser) -> None:
        self.parser = parser
        self.grammar = parser.grammar

    def why(self, at: Configuration, move: Move) -> str:
        """Argues that this is the move to make. A subclass does so from the grammar."""
        return f"By your own table, the move here is {self.move_text(move)}."

    def why_not(self, at: Configuration, said: Move) -> str:
        """What is wrong with the student's move, where that adds to `why`."""
        rule = said.production
        if rule is None:
            return ""
        if rule.number < 0:
            return f"The grammar has no rule {rule}." if rule.left else "There is no such rule."
        if said.kind == "reduce" and at.symbols[len(at.symbols) - len(rule.right) :] != rule.right:
            return f"The right side of {rule} is not on top of the stack."
        return ""

    def adopt_habits(self, trace: Trace) -> None:
        """Notes how this student writes a stack, before any line is judged."""

    def starts(self, tokens: Sequence[str]) -> Readings:
        return [self.parser.start(tokens)]

    def shows_stack(self, line: Line, at: Configuration) -> bool:
        return line.symbols in (None, at.symbols)

    def shows(self, line: Line, at: Configuration) -> bool:
        return line.input in (None, at.input) and self.shows_stack(line, at)

    def as_written(self, line: Line, expected: Configuration) -> Readings:
        """What a faulty line stands for, with `expected` filling in what it leaves unsaid."""
        symbols = expected.symbols if line.symbols is None else line.symbols
        return [Configuration(symbols, expected.input if line.input is None else line.input)]

    def widened(self, line: Line, readings: Readings) -> Readings:
        """The readings, and any more that the line's own annotations suggest."""
        return readings

    def agrees(self, said: Move, move: Move) -> bool:
        """Whether all that the student says of their move is true of this one."""
        if said.kind != move.kind or said.symbol not in (None, move.symbol):
            return False
        theirs, ours = said.production, move.production
        return theirs is None or (ours is not None and theirs[1:3] == ours[1:3])

    def made(self, at: Configuration, said: Move) -> Configuration | None:
        """Where the student's wrong move leads."""
        past_the_end = said.kind == "shift" and at.symbols[-1:] == (END,)
        return None if past_the_end else self.parser.after(at, said)

    def objection(self, before: Line | None, line: Line, readings: Readings) -> Objection | None:
        """On a line whose symbols and input are right."""
        return None

    def move_objection(self, line: Line, steps: Sequence[Step]) -> Objection | None:
        """On a line whose move agrees with each of `steps`."""
        return None

    def stack_text(self, at: Configuration) -> str:
        return stack_text(at, self.family)

    def move_text(self, move: Move) -> str:
        return move_text(move)
