"""Marks the calls and matches of a recursive-descent parser.

The answer is aligned with the run that it is fewest edits from, so a move that is left out or
added does not spoil those after it. Faults that touch are one slip.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from typing import NamedTuple

from grader.engine.grammar import END, Grammar
from grader.engine.limits import Budget
from grader.engine.parsers.base import Configuration, Move, Run, Step
from grader.engine.parsers.ll import FAILED, DescentParser
from grader.marking.ll1.explain import why_predicted
from grader.marking.report import Finding, Report, Sheet, verdict_on
from grader.notation.descent import call_text
from grader.notation.traces.lines import ACTION, STEP

_ALIGNMENT_STEPS = 500_000
_HINT = (
    "A procedure picks its rule by the lookahead. Then, from left to right, it calls each "
    "nonterminal, even one that will derive ε, and matches each terminal."
)

_Place = tuple[Configuration | None, int]  # None once the run has ended; and the moves read.


class _Pair(NamedTuple):
    """A move of the run beside the one that the student wrote. Either may be absent."""

    step: Step | None
    place: int  # How many of the student's moves come before.
    said: Move | None

    @property
    def is_right(self) -> bool:
        if self.step is None:
            return False
        said, move = self.said, self.step.move
        if said is None:
            return move.kind == "accept"  # Running out of calls with nothing unread says as much.
        same_rule = said.production in (None, move.production)
        return (said.kind, said.symbol) == (move.kind, move.symbol) and same_rule


_Trail = tuple[_Pair, "_Trail"] | None  # The pairs so far, newest first.


def _pairs(
    parser: DescentParser, moves: Sequence[Move], place: _Place
) -> Iterator[tuple[_Pair, _Place]]:
    at, index = place
    said = moves[index] if index < len(moves) else None
    if at is not None:
        for move in parser.moves(at):
            following = None if move.is_final else parser.after(at, move)
            if said is not None:
                yield _Pair(Step(at, move), index, said), (following, index + 1)
            if move.kind != "accept" or move not in moves[-1:]:
                yield _Pair(Step(at, move), index, None), (following, index)
    if said is not None:
        yield _Pair(None, index, said), (at, index + 1)


def _align(parser: DescentParser, tokens: Sequence[str], moves: Sequence[Move]) -> list[_Pair]:
    """The fewest faults, and of those the fewest separate slips."""
    budget = Budget(_ALIGNMENT_STEPS, "Comparing the moves", "Send only this input's moves.")
    order = count()
    queue: list[tuple[int, int, int, _Place, bool, _Trail]] = [
        (0, 0, 0, (parser.start(tokens), 0), True, None)
    ]
    settled = set()
    while True:
        faults, slips, _, place, was_right, trail = heapq.heappop(queue)
        if place == (None, len(moves)):
            break
        if (place, was_right) not in settled:
            settled.add((place, was_right))
            for pair, following in _pairs(parser, moves, place):
                budget.spend()
                right = pair.is_right
                cost = faults + (not right), slips + (was_right and not right)
                heapq.heappush(queue, (*cost, next(order), following, right, (pair, trail)))
    pairs = []
    while trail is not None:
        pair, trail = trail
        pairs.append(pair)
    return pairs[::-1]


def why_move(grammar: Grammar, step: Step, calls: Run) -> str:
    """`calls` are the active ones. The rule of the last holds the symbol of this move."""
    at, move = step
    rule = calls[-1].move.production if calls else None
    within = f"In {rule}, " if rule else ""
    if move.kind == "match":
        return f"{within}{move.symbol} comes next, and is matched against the input."
    if move.kind == "call":
        why = f"{within}{move.symbol} comes next" if rule else f"{move.symbol} is the start symbol"
        if move.production in DescentParser(grammar).predictions(at) and move.production:
            choice = why_predicted(grammar, move.production, at.lookahead)
        else:
            choice = f"None of its rules is chosen by {at.lookahead}."
        return f"{why}, so it is called, with {at.lookahead} as the lookahead. {choice}"
    if move.kind == "accept":
        return "Every procedure has returned and the input is used up, so the parser accepts."
    if at.top == FAILED:
        return f"The parser cannot go on with {at.lookahead}, so it reports an error."
    wanted = "the end of the input" if at.top == END else at.top
    return f"The parser needs {wanted}, but {at.lookahead} comes next: an error."


def active_calls(steps: Sequence[Step]) -> Iterator[Run]:
    """For each step of a run, the calls that have not returned, outermost first."""
    waiting: list[Run] = []
    for step in steps:
        calls = waiting.pop() if waiting else ()
        yield calls
        if step.move.kind == "call":
            # A procedure that finds no rule has one thing left to do: report the error.
            count = len(step.move.production.right) if step.move.production else 1
            waiting += [(*calls, step)] * count


def _finding(grammar: Grammar, slip: list[_Pair], called_by: dict[Step, Run]) -> Finding:
    given = tuple(call_text(pair.said) for pair in slip if pair.said)
    steps = [pair.step for pair in slip if pair.step]
    if steps:
        why = why_move(grammar, steps[0], called_by[steps[0]])
        if len(steps) > 1:
            why += f" The parser makes {len(steps)} moves here."
    else:
        why = f"No active procedure has {given[0]} to do at this point."
    expected = tuple(call_text(step.move) for step in steps)
    row = str(slip[0].place + 1)
    return Finding(row, ACTION, verdict_on(given, expected), given, expected, why, _HINT)


def mark_descent(grammar: Grammar, tokens: Sequence[str], moves: Sequence[Move]) -> Report:
    pairs = _align(DescentParser(grammar), tokens, moves)
    steps = [pair.step for pair in pairs if pair.step]
    called_by = dict(zip(steps, active_calls(steps), strict=True))
    slips = [list(run) for right, run in groupby(pairs, lambda pair: pair.is_right) if not right]
    earned = sum(pair.is_right and pair.said is not None for pair in pairs)
    rows = {str(number): {ACTION: call_text(move)} for number, move in enumerate(moves, 1)}
    return Report(
        earned / (earned + sum(map(len, slips))),
        tuple(_finding(grammar, slip, called_by) for slip in slips),
        sheets=(Sheet(STEP, (ACTION,), rows),),
    )
