"""One type for the LR(0), SLR(1), LALR(1) and canonical LR(1) automata."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from grader.engine.cores import Core, lr0_cores
from grader.engine.grammar import END, Grammar, analysis
from grader.engine.graphs import reach
from grader.engine.items import Item, numbering
from grader.engine.lookaheads import (
    State,
    canonical_states,
    core_sources,
    evaluate,
    lalr_states,
    lr1_cores,
)
from grader.engine.sets import first_bits, follow_bits, members

Method = Literal["lr0", "slr", "lalr", "clr"]
METHODS: tuple[Method, ...] = ("lr0", "slr", "lalr", "clr")  # Weakest first.
METHOD_TITLES: dict[str, str] = {
    "ll1": "LL(1)",
    "lr0": "LR(0)",
    "slr": "SLR(1)",
    "lalr": "LALR(1)",
    "clr": "canonical LR(1)",
}


@dataclass(frozen=True, eq=False)
class Automaton:
    """States numbered from 0, the start state. The SLR states are the LR(0) ones."""

    grammar: Grammar
    method: Method
    cores: list[Core]
    states: list[State]

    def __len__(self) -> int:
        return len(self.states)

    @property
    def has_lookaheads(self) -> bool:
        return self.method in ("lalr", "clr")

    def transitions(self, state: int) -> dict[str, int]:
        return self.states[state].transitions

    def core(self, state: int) -> int:
        """The LALR state into which this one merges."""
        return self.states[state].core

    def kernel(self, state: int) -> dict[Item, frozenset[str]]:
        """The kernel items with their lookaheads, which are empty for LR(0) and SLR."""
        core, lookaheads, _ = self.states[state]
        items = numbering(self.grammar).items
        return {
            items[item]: frozenset(members(self.grammar, lookaheads[index] if lookaheads else 0))
            for index, item in enumerate(self.cores[core].kernel)
        }

    def items(self, state: int) -> dict[Item, frozenset[str]]:
        """The kernel, then what closure adds, in the order in which it adds them."""
        grammar, numbered = self.grammar, numbering(self.grammar)
        core, lookaheads, _ = self.states[state]
        found = self.kernel(state)
        for left in self.cores[core].closure.nonterminals:
            source = core_sources(grammar)[core].closure[left] if self.has_lookaheads else 0
            bits = evaluate(source, lookaheads, len(grammar.lookaheads))
            shared = frozenset(members(grammar, bits))
            found.update((numbered.items[item], shared) for item in numbered.initial[left])
        return found

    @cached_property
    def reductions(self) -> list[list[tuple[int, int]]]:
        """For each state, the productions that it reduces by (0 accepts) and on which bit set."""
        grammar, items = self.grammar, numbering(self.grammar).items
        width = len(grammar.lookaheads)
        if self.has_lookaheads:
            sources = core_sources(grammar)
            return [
                [
                    (items[item].production.number, evaluate(source, lookaheads, width))
                    for item, source in zip(
                        self.cores[core].complete, sources[core].complete, strict=True
                    )
                ]
                for core, lookaheads, _ in self.states
            ]
        if self.method == "slr":
            bits = follow_bits(grammar)
        else:
            bits = dict.fromkeys(grammar.alternatives, (1 << width) - 1)
            if not grammar.conventions.accept_fills_row:
                bits[grammar.augmented_start] = first_bits(grammar)[END]
        return [
            [(items[i].production.number, bits[items[i].production.left]) for i in core.complete]
            for core in self.cores
        ]

    @cached_property
    def _parents(self) -> dict[int, int | None]:
        return reach([0], lambda state: self.transitions(state).values())

    def accessing_symbol(self, state: int) -> str | None:
        """The symbol on every transition into the state; None for the start state."""
        item = numbering(self.grammar).items[self.cores[self.core(state)].kernel[0]]
        return item.production.right[item.dot - 1] if item.dot else None

    def prefix(self, state: int) -> tuple[str, ...]:
        """A shortest viable prefix that reaches the state."""
        symbols = []
        while (parent := self._parents[state]) is not None:
            symbols.append(self.accessing_symbol(state) or "")
            state = parent
        return tuple(reversed(symbols))

    def walk(self, symbols: tuple[str, ...] | list[str], start: int = 0) -> int | None:
        """The state that the symbols lead to, or None where they are no viable prefix."""
        state = start
        for symbol in symbols:
            if symbol not in self.transitions(state):
                return None
            state = self.transitions(state)[symbol]
        return state


@analysis
def automaton(grammar: Grammar, method: Method) -> Automaton:
    if method == "clr":
        return Automaton(grammar, method, lr1_cores(grammar), canonical_states(grammar))
    if method == "lalr":
        return Automaton(grammar, method, lr1_cores(grammar), lalr_states(grammar))
    cores = lr0_cores(grammar, frozenset())
    states = [State(number, (), core.transitions) for number, core in enumerate(cores)]
    return Automaton(grammar, method, cores, states)
