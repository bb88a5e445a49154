"""Speaks of the reference's states in the student's own names."""

from collections.abc import Iterable, Mapping

from grader.engine.automata import Automaton
from grader.engine.grammar import spell
from grader.engine.origins import origins
from grader.engine.tables import Action, Cell


class StateNames:
    """A state that the student has no name for is called ?1, ?2 and so on."""

    def __init__(self, states: Mapping[str, int], taken: Iterable[str] = ()) -> None:
        self._names = {state: name for name, state in reversed(list(states.items()))}
        self._taken = {*states, *taken}
        self._unnamed = 0

    @classmethod
    def or_numbers(cls, states: Mapping[str, int], count: int) -> "StateNames":
        """The student's names if they gave any, and otherwise the reference's numbers."""
        return cls(states or {str(state): state for state in range(count)})

    def __getitem__(self, state: int) -> str:
        while state not in self._names:
            self._unnamed += 1
            if f"?{self._unnamed}" not in self._taken:
                self._names[state] = f"?{self._unnamed}"
        return self._names[state]

    def split_off(self, state: int, shared_name: str) -> None:
        """Names a state after the one that the student merged it into."""
        name, count = shared_name + "′", 1
        while name in self._taken:
            count += 1
            name = f"{shared_name}′{count}"
        self._names[state] = name
        self._taken.add(name)

    def action(self, action: Action) -> str:
        if action.kind in ("shift", "goto"):
            return ("s" if action.kind == "shift" else "") + self[action.target]
        return str(action)

    def cell(self, cell: Cell) -> tuple[str, ...]:
        return tuple(map(self.action, cell))


def listed(things: Iterable[object], most: int = 4, word: str = "and") -> str:
    """`a, b and c`, cut short after `most`."""
    texts = [str(thing) for thing in things]
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most} more"]
    return f" {word} ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def describe_state(machine: Automaton, state: int) -> str:
    """`the state reached by a B, with the kernel A -> a B • c`"""
    kernel = listed(machine.kernel(state), most=2)
    if state == 0:
        return f"the start state, with the kernel {kernel}"
    return f"the state reached by {spell(machine.prefix(state))}, with the kernel {kernel}"


def describe_conflict(machine: Automaton, state: int, symbol: str, actions: Cell) -> str:
    """A prefix that reaches a conflict, and the items that clash there."""
    behind = origins(machine.grammar, machine.method).behind
    verbs = {"shift": "shifts", "reduce": "reduces", "accept": "accepts"}
    clashing = [f"{behind(state, symbol, action)[0]} {verbs[action.kind]}" for action in actions]
    prefix = f"After the prefix {spell(machine.prefix(state))}" if state else "At the very start"
    return f"{prefix}, with {symbol} next, {listed(clashing)}."
