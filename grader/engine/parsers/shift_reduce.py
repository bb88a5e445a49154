"""Shift-reduce parsing with no table (Aho et al., section 4.5.3).

A move is right if the parse can still be finished after it. The LALR(1) table, conflicts and all,
allows every rightmost derivation that declared precedence does, so it serves to narrow the search.
"""

import heapq
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from grader.engine.errors import LimitError
from grader.engine.grammar import END, Grammar
from grader.engine.handles import Handles
from grader.engine.parsers.base import (
    ACCEPT,
    ERROR,
    MAX_SEARCH,
    Configuration,
    Move,
    Parser,
    Run,
    Step,
    accepts,
    run,
)
from grader.engine.parsers.lr import NO_STATE, TableParser

_MAX_QUESTION = 400  # Configurations tried to learn whether one move is right.


class ShiftReduceParser(Parser):
    """On an input that is no sentence, the aim is to reach the first token that cannot be right."""

    def __init__(self, grammar: Grammar, tokens: Sequence[str]) -> None:
        super().__init__(grammar)
        plain = grammar.with_conventions(replace(grammar.conventions, augmentation="plain"))
        self.guide = TableParser(plain, "lalr")
        self.gave_up = False  # Whether some move was let pass because a search reached its limit.
        self._tokens = tuple(tokens)
        self._viable: dict[Configuration, bool] = {}
        self._budget = 2 * MAX_SEARCH

    @cached_property
    def solution(self) -> Run:
        return tuple(
            Step(at._replace(states=()), move._replace(state=None, exposed=None))
            for at, move in run(self.guide, self.guide.start(self._tokens))
        )

    def legal(self, at: Configuration) -> list[Move]:
        """The shift and the reductions that can be made at all."""
        moves = [
            Move("reduce", rule, rule.left)
            for rule in self.grammar.rules
            if at.symbols[max(len(at.symbols) - len(rule.right), 0) :] == rule.right
        ]
        return [*moves, Move("shift", symbol=at.lookahead)] if at.input else moves

    def moves(self, at: Configuration) -> tuple[Move, ...]:
        if endings := self._endings(at):
            return endings
        if self._has_met_the_error(at) or not self.is_viable(at):
            return (ERROR, *self.legal(at))
        guided = self._guided(at)
        return tuple(
            move._replace(state=None, exposed=None)
            for move, following in self.guide.successors(guided)
            if self._search(following)
        ) or (ERROR, *self.legal(at))

    def _endings(self, at: Configuration) -> tuple[Move, ...]:
        """Some books go on to shift `$` or to reduce by rule 0 before they accept."""
        start, augmented = self.grammar.start, self.grammar.productions[0]
        if at.input or at.symbols not in ((start,), (start, END), (augmented.left,)):
            return ()
        if at.symbols == augmented.right:
            return ACCEPT, Move("reduce", augmented, augmented.left)
        return (ACCEPT, Move("shift", symbol=END)) if at.symbols == (start,) else (ACCEPT,)

    def after(self, at: Configuration, move: Move) -> Configuration | None:
        if move.kind == "shift":
            return Configuration((*at.symbols, at.lookahead), at.input[1:])
        rule = move.production
        if move.kind != "reduce" or rule is None or len(rule.right) > len(at.symbols):
            return None
        return Configuration(
            (*at.symbols[: len(at.symbols) - len(rule.right)], rule.left), at.input
        )

    def is_viable(self, at: Configuration) -> bool:
        """Whether the aim can still be reached."""
        return bool(self._endings(at)) or self._search(self._guided(at))

    def _guided(self, at: Configuration) -> Configuration:
        return at._replace(states=self.guide.walk(at.symbols))

    def _has_met_the_error(self, at: Configuration) -> bool:
        last = self.solution[-1].configuration
        return not accepts(self.solution) and len(at.input) <= len(last.input)

    def _search(self, start: Configuration) -> bool:
        if start in self._viable:
            return self._viable[start]
        parents: dict[Configuration, Configuration | None] = {start: None}
        # The configuration with the least left to do goes first, which finds a way soonest.
        waiting = [(0, 0, start)]
        while waiting:
            _, _, at = heapq.heappop(waiting)
            reached = self._has_met_the_error(at) and at.states[-1] != NO_STATE
            if reached or self._viable.get(at) or ACCEPT in self.guide.moves(at):
                way: Configuration | None = at
                while way is not None:
                    self._viable[way] = True
                    way = parents[way]
                return True
            self._budget -= 1
            if len(parents) > _MAX_QUESTION or self._budget < 0:
                self._viable[start] = self._may_have_handle_ahead(start)
                return self._viable[start]
            for _, following in self.guide.successors(at):
                if following not in parents and self._viable.get(following, True):
                    parents[following] = at
                    left = 2 * len(following.input) + len(following.symbols)
                    heapq.heappush(waiting, (left, len(parents), following))
        self._viable.update(dict.fromkeys(parents, False))
        return False

    def _may_have_handle_ahead(self, at: Configuration) -> bool:
        """Settles what ε-rules keep a search from settling, but knows nothing of precedence."""
        form = (*at.symbols, *at.input)
        self._budget -= len(form) ** 2
        if self._budget > 0 and accepts(self.solution):
            with suppress(LimitError):
                handles = Handles(self.grammar, form).found
                found = any(start + len(rule.right) >= len(at.symbols) for start, rule in handles)
                self.gave_up |= found and bool(self.grammar.precedence)
                return found
        self.gave_up = True
        return True
