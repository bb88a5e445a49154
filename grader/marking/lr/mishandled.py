"""Finds a shortest input on which a faulty LR table behaves differently from the right one.

Both tables are run side by side over all inputs, shortest first. Where a cell holds several
actions, all are tried, and an input is accepted if any choice accepts it. Merely noticing an error
later than the right table does is no mishandling.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from grader.engine.grammar import END, Grammar, spell
from grader.marking.lr.graph import MOVES, Row

Stack = tuple[int, ...]
_Pair = tuple[tuple[Stack, ...], tuple[Stack, ...], bool | None]  # Both parsers, and `_parted`.
Outcome = Literal["rejects", "accepts", "misparses"]

_SEARCH_STEPS = 2_500
_MOST_STEPS = 1_000  # For one token. Beyond this the table is reducing in circles.
_MOST_STACKS = 40  # For one token, where conflicts multiply them.


class Mishandling(NamedTuple):
    tokens: tuple[str, ...]
    outcome: Outcome
    consulted: frozenset[tuple[int, str]]  # The student's cells that the run looked at.

    def __str__(self) -> str:
        text = f"the input {spell(self.tokens)}" if self.tokens else "the empty input"
        return {
            "rejects": f"Your table rejects {text}, which it should accept.",
            "accepts": f"Your table accepts {text}, which it should reject.",
            "misparses": f"Your table parses {text} with the wrong reductions.",
        }[self.outcome]


class Run(NamedTuple):
    stacks: tuple[Stack, ...]  # Those that have shifted the token.
    accepted: bool
    reductions: tuple[int, ...] | None  # None where there was a choice.


class _TooManyChoices(Exception):
    """Not every choice can be followed, so nothing can be said of this input."""


class Driver:
    """Runs a table that may hold anything at all."""

    def __init__(self, grammar: Grammar, rows: list[Row], start: int | None) -> None:
        self.productions, self.rows = grammar.productions, rows
        self.start: tuple[Stack, ...] = () if start is None else ((start,),)
        self.steps = 0
        self.consulted: set[tuple[int, str]] = set()

    def _reduced(self, stack: Stack, number: int) -> Stack | None:
        if not 0 < number < len(self.productions):
            return None
        _, left, right, _ = self.productions[number]
        if len(right) >= len(stack):
            return None
        stack = stack[: len(stack) - len(right)]
        self.consulted.add((stack[-1], left))
        cell = self.rows[stack[-1]].get(left)
        return (*stack, cell[0].target) if cell and cell[0].kind in MOVES else None

    def expects(self, stacks: Iterable[Stack]) -> set[str]:
        return {symbol for stack in stacks for symbol in self.rows[stack[-1]]}

    def feed(self, stacks: Iterable[Stack], token: str) -> Run:
        order = list(stacks)
        seen = set(order)
        shifted: dict[Stack, None] = {}
        accepted, chose, reductions = False, len(order) > 1, []
        for count, stack in enumerate(order):
            if chose and count >= _MOST_STACKS:
                raise _TooManyChoices
            # Without a shift, a stack outgrows the states only by repeating itself for ever.
            if not chose and (len(stack) > len(order[0]) + len(self.rows) or count > _MOST_STEPS):
                break
            self.steps += 1
            self.consulted.add((stack[-1], token))
            cell = self.rows[stack[-1]].get(token, ())
            chose |= len(cell) > 1
            for kind, target in cell:
                following = None
                if kind == "accept":
                    accepted = token == END
                elif kind == "reduce":
                    reductions.append(target)
                    following = self._reduced(stack, target)
                elif token == END:
                    following = (*stack, target)
                else:
                    shifted[(*stack, target)] = None
                if following is not None and following not in seen:
                    seen.add(following)
                    order.append(following)
        return Run(tuple(shifted), accepted, None if chose else tuple(reductions))


def _parted(theirs: Run, ours: Run, before: bool | None) -> bool | None:
    """Whether the reductions have differed so far; None once either table has had a choice."""
    if before is None or theirs.reductions is None or ours.reductions is None:
        return None
    return before or theirs.reductions != ours.reductions


def _outcome(accepted: bool, should: bool, parted: bool | None) -> Outcome | None:
    if accepted != should:
        return "accepts" if accepted else "rejects"
    return "misparses" if accepted and parted else None


def try_input(student: Driver, right: Driver, tokens: tuple[str, ...]) -> Mishandling | None:
    student.consulted.clear()
    theirs, ours = Run(student.start, False, ()), Run(right.start, False, ())
    parted: bool | None = False
    try:
        for token in (*tokens, END):
            theirs, ours = student.feed(theirs.stacks, token), right.feed(ours.stacks, token)
            parted = _parted(theirs, ours, parted)
    except _TooManyChoices:
        return None
    outcome = _outcome(theirs.accepted, ours.accepted, parted)
    return None if outcome is None else Mishandling(tokens, outcome, frozenset(student.consulted))


class Search(NamedTuple):
    found: Mishandling | None
    gave_up_at: int | None = None  # All shorter inputs were tried.


def shortest_mishandled(
    student: Driver, right: Driver, terminals: tuple[str, ...], shorter_than: int | None = None
) -> Search:
    if shorter_than == 0:
        return Search(None)
    limit = student.steps + right.steps + _SEARCH_STEPS
    order: list[tuple[tuple[str, ...], _Pair]] = [((), (student.start, right.start, False))]
    seen = {order[0][1]}
    # Once an input cannot be followed, one that is longer may not be the shortest.
    undecided: int | None = None
    for tokens, (their_stacks, our_stacks, parted) in order:
        if undecided is not None and len(tokens) > undecided:
            break
        if student.steps + right.steps > limit:
            return Search(None, len(tokens))
        possible = student.expects(their_stacks) | right.expects(our_stacks)
        longer = () if len(tokens) + 1 == shorter_than else terminals
        for token in filter(possible.__contains__, (END, *longer)):
            try:
                theirs, ours = student.feed(their_stacks, token), right.feed(our_stacks, token)
            except _TooManyChoices:
                length = len(tokens) + (token != END)
                undecided = length if undecided is None else min(undecided, length)
                continue
            pair = (theirs.stacks, ours.stacks, _parted(theirs, ours, parted))
            if token == END and _outcome(theirs.accepted, ours.accepted, pair[2]):
                return Search(try_input(student, right, tokens))
            if (theirs.stacks or ours.stacks) and pair not in seen:
                seen.add(pair)
                order.append(((*tokens, token), pair))
    return Search(None, undecided)
