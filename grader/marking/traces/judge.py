"""Finds the slips in a trace.

After a slip a student may go on from what they wrote or from what they meant. So the judge keeps
both as readings of the line, and a later line is right if it follows from any reading.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from grader.engine.parsers.base import MAX_SEARCH, Configuration, Move, Step
from grader.marking.report import Finding, Verdict
from grader.marking.traces.referee import Objection, Readings, Referee
from grader.notation.traces.lines import ACTION, INPUT, STACK, Line, Trace
from grader.notation.traces.writing import input_text

_MOST_READINGS = 16
_SEARCH_FOR_ONE_LINE = 1_000  # Configurations tried to learn whether lines were left out.

_ONE_MOVE = "A trace has one line for each move of the parser."
_TO_THE_END = "A trace goes on until the parser accepts or reports an error, and ends there."
_START = "A trace begins with the parser's first configuration, with all of the input unread."


class Slip(NamedTuple):
    line: int  # Its index, which is one past the last if the trace stops short.
    finding: Finding
    cost: int = 1  # In steps.
    spoils_line: bool = True


@dataclass
class Judgement:
    slips: list[Slip] = field(default_factory=list)
    readings: list[Readings] = field(default_factory=list)  # For each line that was judged.


def _few(configurations: Iterable[Configuration | None]) -> Readings:
    return [at for at in dict.fromkeys(configurations) if at is not None][:_MOST_READINGS]


class _Judge:
    def __init__(self, referee: Referee, trace: Trace, is_own: bool) -> None:
        # The grammar cannot argue for the moves of a table that a student got wrong.
        self.why = partial(Referee.why, referee) if is_own else referee.why
        self.why_not = partial(Referee.why_not, referee) if is_own else referee.why_not
        self.referee, self.parser, self.trace = referee, referee.parser, trace
        self.result = Judgement()
        self.budget = MAX_SEARCH
        self.last: Step | None = None  # The step that leads to the first expected configuration.

    def blame(
        self,
        index: int,
        objection: Objection,
        verdict: Verdict = "wrong",
        cost: int = 1,
        spoils_line: bool = True,
    ) -> None:
        column, expected, why, hint = objection
        given = self.trace[index].cells.get(column, "") if index < len(self.trace) else ""
        wrote, wanted = (given,) if given else (), (expected,) if expected else ()
        finding = Finding(str(index + 1), column, verdict, wrote, wanted, why, hint)
        self.result.slips.append(Slip(index, finding, cost, spoils_line))

    def described(self, at: Configuration) -> str:
        return f"the stack {self.referee.stack_text(at)} and the input {input_text(at)}"

    def left_out(self, line: Line, expected: Readings) -> tuple[Configuration, int] | None:
        """The later configuration that the line shows, and how many moves on it lies."""
        distances = dict.fromkeys(expected, 0)
        order = list(distances)
        for at in order:
            if self.referee.shows(line, at):
                return at, distances[at]
            self.budget -= 1
            if self.budget < 0 or len(order) > _SEARCH_FOR_ONE_LINE:
                break
            for _, following in self.parser.successors(at):
                if following not in distances and len(following.input) >= len(line.input or ()):
                    distances[following] = distances[at] + 1
                    order.append(following)
        return None

    def one_move_on(self, line: Line, readings: Readings) -> list[Step]:
        """The steps that the line fits, if the line before it was left out."""
        following = (after for at in readings for _, after in self.parser.successors(at))
        return [
            Step(at, move)
            for at in _few(following)
            if self.referee.shows(line, at) and line.move
            for move in self.parser.moves(at)
            if self.referee.agrees(line.move, move)
        ]

    def blame_gap(self, index: int, at: Configuration, count: int) -> None:
        moves = "A move is" if count == 1 else f"{count} moves are"
        why = f"{moves} left out before this line. Next comes {self.described(at)}."
        objection = Objection(STACK, self.referee.stack_text(at), why, _ONE_MOVE)
        self.blame(index, objection, "missing", count, spoils_line=count > 1)

    def explain_line(self, line: Line, at: Configuration) -> Objection:
        referee = self.referee
        column = INPUT if referee.shows_stack(line, at) else STACK
        expected = input_text(at) if column == INPUT else referee.stack_text(at)
        if self.last is None:
            why = f"The parser starts with {self.described(at)}."
            return Objection(column, expected, why, _START)
        move = referee.move_text(self.last.move)
        why = f"The move before this line, {move}, leaves {self.described(at)}."
        return Objection(column, expected, f"{why} {referee.line_rule}", referee.line_rule)

    def configuration(self, index: int, expected: Readings) -> Readings:
        """Judges a line's stack and input, and returns what they may stand for."""
        referee, line = self.referee, self.trace[index]
        before = self.trace[index - 1] if index else None
        if shown := [at for at in expected if referee.shows(line, at)]:
            objection = referee.objection(before, line, shown)
            # A stack of states alone may look the same one move later, but for its names.
            ahead = (
                [step.configuration for step in self.one_move_on(line, shown)] if objection else []
            )
            if ahead and not referee.objection(before, line, ahead):
                self.blame_gap(index, shown[0], 1)
                return [*ahead, *shown]
            if objection:
                self.blame(index, objection)
            return shown
        nearest = next((at for at in expected if referee.shows_stack(line, at)), expected[0])
        own = referee.as_written(line, nearest)
        if before and (line.symbols, line.states, line.input) == (
            before.symbols,
            before.states,
            before.input,
        ):
            why = f"This line repeats the last, whose move leaves {self.described(nearest)}."
            self.blame(index, Objection(STACK, "", why, _ONE_MOVE), "extra")
            return [*expected, *self.result.readings[-1]]
        if found := self.left_out(line, expected):
            later, count = found
            self.blame_gap(index, nearest, count)
            return [later, *expected, *own]
        self.blame(index, self.explain_line(line, nearest))
        return [*expected, *own]

    def explain_move(self, at: Configuration, said: Move | None) -> Objection:
        referee, move = self.referee, self.parser.moves(at)[0]
        why = f"{self.why(at, move)} {self.why_not(at, said) if said else ''}".strip()
        return Objection(ACTION, referee.move_text(move), why, referee.move_rule)

    def move(self, index: int, readings: Readings) -> tuple[list[Step], bool]:
        """Judges a line's move. Returns the steps that it may stand for, and if it is right."""
        line = self.trace[index]
        said = line.move
        # A miscopied symbol is one slip, even if the action repeats it.
        is_blamed = any(slip.line == index for slip in self.result.slips[-1:])
        shown = (*(line.input or ())[:1], *(line.symbols or ())[-1:])
        if said and is_blamed and said.symbol in shown:
            said = said._replace(symbol=None)
        steps = [Step(at, move) for at in readings for move in self.parser.moves(at)]
        agreeing = [step for step in steps if said is None or self.referee.agrees(said, step.move)]
        if not agreeing:
            self.blame(index, self.explain_move(readings[0], said))
            return steps, False
        if objection := self.referee.move_objection(line, agreeing):
            self.blame(index, objection)
        return agreeing, True

    def expected_after(self, line: Line, steps: Sequence[Step], right: bool) -> Readings:
        said, readings = line.move, _few(at for at, _ in steps)
        following = [(step, self.parser.after(*step)) for step in steps]
        if said and not right:
            own = [(Step(at, said), self.referee.made(at, said)) for at, _ in steps]
            following = [*own, *following]
            if line.symbols is None:
                # With no symbols to show it, a move may have been left out, or this one added.
                ahead = self.one_move_on(line, readings)
                following += [(step, self.parser.after(*step)) for step in ahead]
                following += [(step, step.configuration) for step in steps if not line.has_stack]
        self.last = next((step for step, at in following if at is not None), None)
        return _few(at for _, at in following)

    def ending(self, steps: Sequence[Step], right: bool, expected: Readings) -> None:
        """Judges whether the trace may stop at its last line."""
        said, count = self.trace[-1].move, len(self.trace)
        finals = {step.move.kind for step in steps if step.move.is_final}
        if said is None:
            # A rejection must be stated, unless no move is or an earlier slip caused it.
            tacit = bool(self.result.slips) or all(line.move is None for line in self.trace)
            if "accept" not in finals and not (finals and tacit):
                objection = self.explain_move(steps[0].configuration, None)
                self.blame(count - 1, objection._replace(hint=_TO_THE_END), "missing")
        elif not finals and (right or (expected and not said.is_final)):
            self.stops_short(expected[0])

    def stops_short(self, at: Configuration) -> None:
        why = f"The trace stops short. It goes on with {self.described(at)}."
        objection = Objection(STACK, self.referee.stack_text(at), why, _TO_THE_END)
        self.blame(len(self.trace), objection, "missing")

    def overruns(self, index: int, step: Step) -> None:
        why = f"{self.why(*step)} The trace ends there, before this line."
        self.blame(index, Objection(STACK, "", why, _TO_THE_END), "extra", len(self.trace) - index)

    def judge(self, tokens: Sequence[str]) -> Judgement:
        self.referee.adopt_habits(self.trace)
        expected = self.referee.starts(tokens)
        if not self.trace:
            self.stops_short(expected[0])
        for index, line in enumerate(self.trace):
            readings = _few(self.referee.widened(line, _few(self.configuration(index, expected))))
            self.result.readings.append(readings)
            steps, right = self.move(index, readings)
            expected = self.expected_after(line, steps, right)
            if index + 1 == len(self.trace):
                self.ending(steps, right, expected)
            elif not expected:
                if right:
                    self.overruns(index + 1, steps[0])
                break
        return self.result


def judge(referee: Referee, tokens: Sequence[str], trace: Trace, is_own: bool = False) -> Judgement:
    """`is_own` says that the parser runs on the student's own table."""
    return _Judge(referee, trace, is_own).judge(tokens)
