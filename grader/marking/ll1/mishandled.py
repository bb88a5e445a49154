"""Finds shortest inputs that a faulty LL(1) table mishandles.

The student's table and the right one are run side by side over all inputs, shortest first. Every
rule in a cell is tried, and an input is accepted if any choice accepts it. A stack that needs more
input than is left is dropped, which is what keeps left recursion finite.
"""

from collections.abc import Iterable
from typing import NamedTuple

from grader.engine.grammar import END, Grammar, spell
from grader.marking.ll1.mistaken import Predictions
from grader.marking.sets.mistaken import Place

Stack = tuple[str, ...]  # The top comes first.
_State = tuple[frozenset[Stack], frozenset[Stack], frozenset[Place]]

_STEPS = 25_000
_LENGTHS = (2, 4, 6, 9, 14, 24, 48)


class Mishandling(NamedTuple):
    tokens: tuple[str, ...]
    accepted: bool  # By the student's table.

    def __str__(self) -> str:
        text = f"the input {spell(self.tokens)}" if self.tokens else "the empty input"
        if self.accepted:
            return f"Your table accepts {text}, which it should reject."
        return f"Your table rejects {text}, which it should accept."


class Search(NamedTuple):
    found: dict[Place, Mishandling]  # By a faulty cell that the run uses, shortest first.
    gave_up_after: int | None  # All inputs up to this length were tried; None if all were.


class _OutOfStepsError(Exception):
    pass


def _vanishing(tables: Iterable[Predictions]) -> set[str]:
    """The rows that some choice of entries might erase."""
    rules = {(row, p.right) for t in tables for (row, _), cell in t.items() for p in cell}
    found: set[str] = set()
    while more := {row for row, right in rules if found.issuperset(right)} - found:
        found |= more
    return found


class _Race:
    def __init__(self, grammar: Grammar, given: Predictions, right: Predictions) -> None:
        self.grammar, self.given, self.right = grammar, given, right
        self.vanishing = _vanishing((given, right)) | {END}
        none: frozenset[object] = frozenset()
        rules = {(rule.left, rule.right) for rule in grammar.rules}
        # A rule of the grammar under a wrong lookahead leads nowhere, so it does no harm.
        self.lacking = {place for place, cell in right.items() if cell - given.get(place, none)}
        self.foreign = {
            place
            for place, cell in given.items()
            if place[1] in grammar.lookaheads
            and any((place[0], p.right) not in rules for p in cell)
        }
        self.suspects = self.lacking | self.foreign
        self.found: dict[Place, Mishandling] = {}
        self.steps = 0
        self.cut_short = False

    def feed(
        self, table: Predictions, stacks: frozenset[Stack], token: str, room: int
    ) -> tuple[frozenset[Stack], set[Place]]:
        """The stacks that match the token within `room` tokens, and the cells that were read."""
        order, seen = list(stacks), set(stacks)
        matched, read = set(), set()
        for stack in order:
            self.steps += 1 + len(stack) // 16
            if self.steps > _STEPS:
                raise _OutOfStepsError
            if stack[0] == token:
                matched.add(stack[1:])
            elif self.grammar.is_nonterminal(stack[0]):
                read.add((stack[0], token))
                for entry in table.get((stack[0], token), ()):
                    grown = entry.right + stack[1:]
                    if len(grown) - sum(map(self.vanishing.__contains__, grown)) > room:
                        self.cut_short = True
                    elif grown not in seen:
                        seen.add(grown)
                        order.append(grown)
        return frozenset(matched), read

    def advance(self, state: _State, token: str, room: int) -> _State:
        theirs, read = self.feed(self.given, state[0], token, room)
        ours, _ = self.feed(self.right, state[1], token, room)
        return theirs, ours, state[2] | (read & self.suspects)

    def judge(self, tokens: tuple[str, ...], state: _State) -> None:
        theirs, ours, used = self.advance(state, END, 0)
        accepted = () in theirs
        if accepted != (() in ours):
            for place in sorted(used & (self.foreign if accepted else self.lacking)):
                self.found.setdefault(place, Mishandling(tokens, accepted))

    def try_all(self, length: int) -> None:
        start = frozenset({(self.grammar.start, END)})
        order: list[tuple[tuple[str, ...], _State]] = [((), (start, start, frozenset()))]
        seen = {order[0][1]}
        for tokens, state in order:
            cut_short = self.cut_short
            self.judge(tokens, state)
            self.cut_short = cut_short or len(tokens) == length  # No input is left to cut at $.
            if len(self.found) == len(self.suspects):
                return
            for token in self.grammar.terminals if len(tokens) < length else ():
                after = self.advance(state, token, length - len(tokens))
                if (after[0] or after[1]) and after not in seen:
                    seen.add(after)
                    order.append(((*tokens, token), after))


def shortest_mishandled(grammar: Grammar, given: Predictions, right: Predictions) -> Search:
    race, tried = _Race(grammar, given, right), 0
    try:
        for length in _LENGTHS:
            race.cut_short = False
            race.try_all(length)
            if len(race.found) == len(race.suspects) or not race.cut_short:
                return Search(race.found, None)
            tried = length
    except _OutOfStepsError:
        pass
    return Search(race.found, tried)
