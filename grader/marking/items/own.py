"""The automaton that a student's own item sets form, right or wrong."""

from grader.engine.grammar import Grammar
from grader.engine.items import Item
from grader.marking.collection import Collection, Items, State, advanced, closure, kernel_of
from grader.marking.items.written import written_states
from grader.notation.answers import ItemsAnswer


def _likeness(moved: Items, kernel: Items) -> tuple[int, int, int]:
    shared = moved.keys() & kernel.keys()
    differing = sum(len(moved[item] ^ kernel[item]) for item in shared)
    return len(shared), -len(moved.keys() ^ kernel.keys()), -differing


def own_collection(grammar: Grammar, answer: ItemsAnswer) -> tuple[Collection, dict[str, int]]:
    """The states, start state first, and their numbers by name.

    A move leads where the student says, or else to their state whose kernel is most like it.
    """
    written = written_states(grammar, answer)
    start = Item(grammar.productions[0], 0)
    names = sorted(written, key=lambda name: start not in written[name])
    numbers = {name: number for number, name in enumerate(names)}
    kernels = [kernel_of(written[name]) for name in names]
    holding: dict[Item, list[int]] = {}
    for number, kernel in enumerate(kernels):
        for item in kernel:
            holding.setdefault(item, []).append(number)
    states = []
    for name in names:
        items = {item: las for item, las in written[name].items() if item.production.number >= 0}
        if grammar.conventions.kernel_only:
            items = closure(grammar, items)
        stated = answer.states[name].transitions
        transitions = {symbol: numbers[to] for symbol, to in stated.items() if to in numbers}
        for symbol, moved in advanced(grammar, items).items():
            near = sorted({number for item in moved for number in holding.get(item, ())})
            if near and symbol not in transitions:
                transitions[symbol] = max(near, key=lambda n: _likeness(moved, kernels[n]))
        states.append(State(items, transitions))
    return states, numbers
