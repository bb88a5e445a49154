"""Why an action is in a cell, and why a lookahead is on an item.

The constructions keep no history, which would slow them all. A reason is found when it is asked
for, by walking back over the items of the finished automaton.
"""

from collections.abc import Iterator
from functools import cached_property

from grader.engine.automata import Automaton, Method, automaton
from grader.engine.grammar import END, EPSILON, Grammar, analysis
from grader.engine.items import Item
from grader.engine.sets import first_of
from grader.engine.tables import Action

Spot = tuple[int, Item]  # An item in a state.

_first = analysis(first_of)


def rest_of(item: Item) -> tuple[str, ...]:
    """The β of A -> α • X β."""
    return item.production.right[item.dot + 1 :]


class Origins:
    def __init__(self, machine: Automaton) -> None:
        self.machine = machine
        self._items: dict[int, dict[Item, frozenset[str]]] = {}
        self._waiting: dict[int, dict[str | None, list[Item]]] = {}
        self._sources: dict[Spot, dict[str, Spot]] = {}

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
        if state not in self._waiting:
            waiting: dict[str | None, list[Item]] = {}
            for item in self.items(state):
                waiting.setdefault(item.next_symbol, []).append(item)
            self._waiting[state] = waiting
        return self._waiting[state].get(symbol, [])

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
        if (state, item) not in self._sources:
            self._sources[state, item] = self._lookahead_sources(state, item)
        return self._sources[state, item].get(terminal)

    def _lookahead_sources(self, state: int, item: Item) -> dict[str, Spot]:
        sources: dict[str, Spot] = {}
        owed = set(self.items(state)[item])
        if self.machine.grammar.conventions.augmentation == "plain":
            owed.discard(END)
        order = [(state, item)]
        # The rules of one nonterminal in one state have the same parents.
        seen: set[tuple[int, Item | str]] = set()
        for spot in order:
            for source, parent in self.parents(*spot) if owed else ():
                if spot[1].dot == 0:
                    first = _first(self.machine.grammar, rest_of(parent))
                    sources.update(dict.fromkeys(owed & first, (source, parent)))
                    owed -= first
                    if EPSILON not in first:
                        continue
                key = source, parent if parent.dot else parent.production.left
                if key not in seen:
                    seen.add(key)
                    order.append((source, parent))
        return sources


@analysis
def origins(grammar: Grammar, method: Method) -> Origins:
    return Origins(automaton(grammar, method))
