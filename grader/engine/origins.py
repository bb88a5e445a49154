"""Why an action is in a cell, and why a lookahead is on an item.

The constructions keep no history, which would slow them all. A reason is found when it is asked
for, by walking back over the items of the finished automaton.
"""

from collections.abc import Iterator
from functools import cached_property

from grader.engine.automata import Automaton, Method, automaton
from grader.engine.grammar import EPSILON, Grammar, analysis
from grader.engine.items import Item
from grader.engine.sets import first_of
from grader.engine.tables import Action

Spot = tuple[int, Item]  # An item in a state.


def rest_of(item: Item) -> tuple[str, ...]:
    """The β of A -> α • X β."""
    return item.production.right[item.dot + 1 :]


class Origins:
    def __init__(self, machine: Automaton) -> None:
        self.machine = machine
        self._items: dict[int, dict[Item, frozenset[str]]] = {}

    def items(self, state: int) -> dict[Item, frozenset[str]]:
        if state not in self._items:
            self._items[state] = self.machine.items(state)
        return self._items[state]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.machine.states]
        for state in range(len(self.machine)):
            for target in self.machine.transitions(state).values():
                found[target].append(state)
        return found

    def waiting_for(self, state: int, symbol: str) -> list[Item]:
        """The items with their dot before the symbol."""
        return [item for item in self.items(state) if item.next_symbol == symbol]

    def behind(self, state: int, symbol: str, action: Action) -> list[Item]:
        """The items of the state that call for this action, lookaheads aside."""
        if action.kind in ("shift", "goto"):
            return self.waiting_for(state, symbol)
        grammar = self.machine.grammar
        if not 0 <= action.target < len(grammar.productions):
            return []
        production = grammar.productions[action.target]
        unshifted = action.target == 0 and grammar.conventions.augmentation == "end-marker"
        item = Item(production, len(production.right) - unshifted)
        return [item] if item in self.items(state) else []

    def parents(self, state: int, item: Item) -> Iterator[Spot]:
        """The items that this one came from: by a move of the dot, or else by closure."""
        if item.dot:
            for source in self.predecessors[state]:
                yield source, Item(item.production, item.dot - 1)
        else:
            for parent in self.waiting_for(state, item.production.left):
                yield state, parent

    def lookahead_source(self, state: int, item: Item, terminal: str) -> Spot | None:
        """The nearest A -> α • B β whose β begins with the terminal; None for rule 0's $."""
        order = [(state, item)]
        seen = set(order)
        for spot in order:
            for source, parent in self.parents(*spot):
                if spot[1].dot == 0:
                    first = first_of(self.machine.grammar, rest_of(parent))
                    if terminal in first:
                        return source, parent
                    if EPSILON not in first:
                        continue
                if terminal in self.items(source)[parent] and (source, parent) not in seen:
                    seen.add((source, parent))
                    order.append((source, parent))
        return None


@analysis
def origins(grammar: Grammar, method: Method) -> Origins:
    return Origins(automaton(grammar, method))
