"""Judges the moves of an LR parser, under the student's own names for its states."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from grader.engine.parsers.base import Configuration, Move, Step
from grader.engine.parsers.lr import NO_STATE, LRParser, TableParser
from grader.engine.tables import Action
from grader.marking.lr.explain import Explainer
from grader.marking.names import StateNames, describe_state, listed
from grader.marking.traces.referee import Objection, Readings, Referee
from grader.notation.traces.lines import ACTION, STACK, Line

_NAME_RULE = (
    "The state to push is the one that the table gives. Each state keeps one name throughout, "
    "and no two states share a name."
)


def fresh_places(before: Line | None, line: Line) -> Iterator[int]:
    """Where on the stack the line has a state that it did not copy from the line before."""
    names, copied = line.states or (), before.states or () if before else ()
    announced = before.move.state if before and before.move else None
    for place, name in enumerate(names):
        if place == len(names) - 1:
            if name != announced:
                yield place
        elif copied[place : place + 1] != (name,):
            yield place


class LRReferee(Referee):
    """`meanings` takes the student's names to the parser's. With none, any names will do."""

    family = "lr"
    move_rule = "The move is the entry of ACTION for the state on top and the next input symbol."
    line_rule = (
        "A shift moves the next input symbol to the stack, with its state. A reduction pops the "
        "right side, pushes the left side with the GOTO of the uncovered state, and reads nothing."
    )
    parser: LRParser

    def __init__(self, parser: LRParser, meanings: Mapping[str, str]) -> None:
        super().__init__(parser)
        self.meanings = meanings
        self._named = set(meanings.values())

    def name(self, state: str) -> str:
        return state

    def describe(self, state: str) -> str:
        return "another row of your table"

    def shows_stack(self, line: Line, at: Configuration) -> bool:
        deep_enough = line.states is None or len(line.states) == len(at.states)
        return deep_enough and super().shows_stack(line, at)

    def as_written(self, line: Line, expected: Configuration) -> Readings:
        (at,) = super().as_written(line, expected)
        depth = len(at.symbols) + 1 if line.states is None else max(len(line.states), 1)
        return [
            at._replace(states=(*states, *[NO_STATE] * depth)[:depth])
            for states in (expected.states, self.parser.walk(at.symbols))
        ]

    def widened(self, line: Line, readings: Readings) -> Readings:
        found = list(readings)
        for at in readings:
            if line.states and len(line.states) == len(at.states):
                named = map(self.meanings.get, line.states, at.states)
                found.append(at._replace(states=tuple(named)))
        # After a move that the table lacks, the student is in some state that its symbol leads to.
        for at in [at for at in found if at.states[-1] == NO_STATE]:
            found += [at._replace(states=(*at.states[:-1], s)) for s in self.entered_on(at.top)]
        return found

    def entered_on(self, symbol: str) -> Sequence[str]:
        return ()

    def made(self, at: Configuration, said: Move) -> Configuration | None:
        return super().made(at, said._replace(state=self.meanings.get(said.state or "")))

    def _may_name(self, name: str, state: str | None) -> bool:
        if state in (None, NO_STATE):
            return True
        return self.meanings[name] == state if name in self.meanings else state not in self._named

    def _misnamed(self, name: str, state: str) -> str:
        why = f"Here belongs state {self.name(state)}, {self.describe(state)}."
        if name in self.meanings:
            return f"{why} Your state {name} is {self.describe(self.meanings[name])}."
        return f"{why} It cannot be called {name} as well."

    def objection(self, before: Line | None, line: Line, readings: Readings) -> Objection | None:
        for place in fresh_places(before, line):
            name = (line.states or ())[place]
            if not any(self._may_name(name, at.states[place]) for at in readings):
                why = self._misnamed(name, readings[0].states[place])
                return Objection(STACK, self.stack_text(readings[0]), why, _NAME_RULE)
        return None

    def move_objection(self, line: Line, steps: Sequence[Step]) -> Objection | None:
        if line.move is None:
            return None
        moves = [step.move for step in steps]
        for part in ("state", "exposed"):
            name, states = getattr(line.move, part), [getattr(move, part) for move in moves]
            # GOTO is looked up from a state of the stack, which was judged when it was pushed.
            copied = part == "exposed" and name == _uncovered(line, moves[0])
            if name and not copied and not any(self._may_name(name, state) for state in states):
                why = self._misnamed(name, states[0])
                return Objection(ACTION, self.move_text(moves[0]), why, _NAME_RULE)
        return None

    def stack_text(self, at: Configuration) -> str:
        return super().stack_text(at._replace(states=tuple(map(self.name, at.states))))

    def move_text(self, move: Move) -> str:
        return super().move_text(move._replace(state=move.state and self.name(move.state)))


def _uncovered(line: Line, move: Move) -> str | None:
    popped = len(move.production.right) if move.production else 0
    return line.states[-1 - popped] if line.states and popped < len(line.states) else None


class TableReferee(LRReferee):
    """Goes by the grammar's own table, so it can argue from the items."""

    parser: TableParser

    def __init__(self, parser: TableParser, names: StateNames, states: Mapping[str, int]) -> None:
        super().__init__(parser, {name: str(state) for name, state in states.items()})
        self.names = names
        self.machine = parser.table.automaton

    @cached_property
    def explainer(self) -> Explainer:
        return Explainer(self.grammar, self.machine.method, self.names)

    @cached_property
    def _entered(self) -> dict[str | None, list[str]]:
        states: dict[str | None, list[str]] = {}
        for state in range(len(self.machine)):
            states.setdefault(self.machine.accessing_symbol(state), []).append(str(state))
        return states

    def entered_on(self, symbol: str) -> Sequence[str]:
        return self._entered.get(symbol, [])[:8]

    def name(self, state: str) -> str:
        return self.names[int(state)] if state.isdecimal() else state

    def describe(self, state: str) -> str:
        return describe_state(self.machine, int(state))

    def why(self, at: Configuration, move: Move) -> str:
        if at.states[-1] == NO_STATE:
            return "The stack holds no viable prefix, so the table has no move for it."
        state, symbol = int(at.states[-1]), at.lookahead
        settled = (state, symbol) in self.explainer.conflicts
        ruling = self.explainer.ruling(state, symbol) if settled else ""
        if move.kind == "error":
            row = self.parser.table.rows[state]
            offered = listed((s for s in self.grammar.lookaheads if s in row), most=8)
            return (
                f"State {self.names[state]} is {self.describe(str(state))}. It has a move under "
                f"{offered or 'no terminal'}, but none to make under {symbol}. {ruling}"
            ).strip()
        action = Action("accept")
        if move.kind == "shift":
            action = Action("shift", int(move.state or 0))
        elif move.production is not None:
            action = Action("reduce", move.production.number)
        return f"{self.explainer.why_present(state, symbol, action)} {ruling}".strip()
