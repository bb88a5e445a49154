"""Collections of item sets, right or mistaken, and the tables that follow from them."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from grader.engine.automata import Method, automaton
from grader.engine.errors import LimitError
from grader.engine.grammar import END, EPSILON, Grammar, analysis
from grader.engine.items import Item
from grader.engine.origins import origins, rest_of
from grader.engine.sets import first_of, follow_sets
from grader.engine.tables import ACCEPT, Action, settle
from grader.marking.lr.graph import Row, ordered

Items = dict[Item, frozenset[str]]
Follow = Mapping[str, frozenset[str]]

# Mistaken methods are run on classroom grammars only: beyond that no one works by hand.
MAX_DIAGNOSED_STATES = 300

SHALLOW = "Your states lack what closure adds for the items that it has itself added."
SHORT_SIGHTED = "In taking lookaheads, you did not look past a symbol that is nullable."
UNMERGED = "You merged states with the same core, but kept the lookaheads of only one of them."


class State(NamedTuple):
    items: Items
    transitions: dict[str, int]


Collection = list[State]  # The start state comes first.
Sight = Callable[[Grammar, tuple[str, ...]], tuple[frozenset[str], bool]]
Closure = Callable[[Grammar, Items], Items]


@analysis
def is_diagnosed(grammar: Grammar, method: Method) -> bool:
    """Whether the automaton is small enough, and for LALR the canonical one behind it too."""
    if len(automaton(grammar, method)) > MAX_DIAGNOSED_STATES:
        return False
    try:
        return method != "lalr" or len(automaton(grammar, "clr")) <= 3 * MAX_DIAGNOSED_STATES
    except LimitError:
        return False


@analysis
def true_collection(grammar: Grammar, method: Method) -> Collection:
    machine, items = automaton(grammar, method), origins(grammar, method).items
    return [State(items(state), machine.transitions(state)) for state in range(len(machine))]


def kernel_of(items: Items) -> Items:
    return {item: lookaheads for item, lookaheads in items.items() if item.is_kernel}


def moves_on(grammar: Grammar, item: Item) -> str | None:
    """The symbol that the item's dot can move over. Appel's parser does not shift `$`."""
    symbol = item.next_symbol
    return None if symbol == END and grammar.conventions.augmentation == "end-marker" else symbol


def advanced(grammar: Grammar, items: Items) -> dict[str, Items]:
    """The kernel that each symbol leads to."""
    kernels: dict[str, Items] = {}
    for item, lookaheads in items.items():
        if (symbol := moves_on(grammar, item)) is not None:
            kernels.setdefault(symbol, {})[item.advanced()] = lookaheads
    return kernels


@analysis
def _first(grammar: Grammar, symbols: tuple[str, ...]) -> tuple[frozenset[str], bool]:
    """The terminals that can begin the symbols, and whether all of them can vanish."""
    first = first_of(grammar, symbols)
    return first - {EPSILON}, EPSILON in first


def _next_symbol_only(grammar: Grammar, rest: tuple[str, ...]) -> tuple[frozenset[str], bool]:
    return _first(grammar, rest[:1])[0], not rest


def _rest_only(grammar: Grammar, rest: tuple[str, ...]) -> tuple[frozenset[str], bool]:
    return _first(grammar, rest)[0], not rest


def _next_symbol_or_own(grammar: Grammar, rest: tuple[str, ...]) -> tuple[frozenset[str], bool]:
    return _first(grammar, rest[:1])


def _close(grammar: Grammar, kernel: Items, sight: Sight, deep: bool) -> Items:
    """`sight` gives the lookaheads that an item's β supplies, and whether its own pass on too."""
    items = dict(kernel)
    passed: dict[str, frozenset[str]] = {}
    waiting = list(kernel.items())
    for item, lookaheads in waiting:
        left = item.next_symbol
        if left is None or left not in grammar.alternatives:
            continue
        # LR(0) items have no lookaheads, and pass none on.
        first, passes_on = sight(grammar, rest_of(item)) if lookaheads else (lookaheads, True)
        more = first | lookaheads if passes_on else first
        if (lookaheads and not more) or (left in passed and more <= passed[left]):
            continue
        passed[left] = passed.get(left, more) | more
        for production in grammar.alternatives[left]:
            added = Item(production, 0)
            items[added] = items.get(added, more) | more
            if deep:
                waiting.append((added, items[added]))
    return items


def closure(grammar: Grammar, items: Items) -> Items:
    """The closure of any items, which need not be a state of the automaton."""
    return _close(grammar, items, _first, True)


def shallow_closure(grammar: Grammar, kernel: Items) -> Items:
    """A closure that expands the kernel's items, and not those that it adds."""
    return _close(grammar, kernel, _first, False)


@analysis
def shallow(grammar: Grammar, method: Method) -> list[Collection]:
    """The right states cut short, and the states that shallow closures lead to; none if right."""
    true = true_collection(grammar, method)
    cut = []
    for state in true:
        items = shallow_closure(grammar, kernel_of(state.items))
        symbols = {item.next_symbol for item in items}
        cut.append(State(items, {s: to for s, to in state.transitions.items() if s in symbols}))
    return [] if cut == true else [cut, _built_with(grammar, method, shallow_closure)]


@analysis
def short_sighted(grammar: Grammar, method: Method) -> list[Collection]:
    """The collections that come of stopping, in FIRST(β a), at a nullable symbol."""
    rests = [
        rule.right[index + 1 :]
        for rule in grammar.rules
        for index, symbol in enumerate(rule.right)
        if grammar.is_nonterminal(symbol)
    ]
    seen = [[_first(grammar, rest) for rest in rests]]
    collections = []
    for sight in (_next_symbol_only, _rest_only, _next_symbol_or_own):
        if (results := [sight(grammar, rest) for rest in rests]) not in seen:
            seen.append(results)
            collections.append(
                _built_with(grammar, method, partial(_close, sight=sight, deep=True))
            )
    return collections


def _built_with(grammar: Grammar, method: Method, close: Closure) -> Collection:
    """The collection that the textbook's method yields with another closure; empty if huge."""
    start = frozenset([END] if method in ("lalr", "clr") else [])
    kernels = [{Item(grammar.productions[0], 0): start}]
    numbers = {frozenset(kernels[0].items()): 0}
    states = []
    for kernel in kernels:
        states.append(State(close(grammar, kernel), {}))
        for symbol, moved in advanced(grammar, states[-1].items).items():
            number = numbers.setdefault(frozenset(moved.items()), len(kernels))
            if number == len(kernels):
                kernels.append(moved)
            states[-1].transitions[symbol] = number
        if len(kernels) > MAX_DIAGNOSED_STATES:
            return []
    return merged_by_core(states) if method == "lalr" else states


def merged_by_core(collection: Collection) -> Collection:
    numbers: dict[frozenset[Item], int] = {}
    merged_into = [
        numbers.setdefault(frozenset(kernel_of(state.items)), len(numbers)) for state in collection
    ]
    states = [State({}, {}) for _ in numbers]
    for state, number in zip(collection, merged_into, strict=True):
        items, transitions = states[number]
        for item, lookaheads in state.items.items():
            items[item] = items.get(item, frozenset()) | lookaheads
        transitions.update((s, merged_into[target]) for s, target in state.transitions.items())
    return states


def with_lookaheads(collection: Collection, lookaheads: Follow) -> Collection:
    """The same items, each with the set of its left side, or `$` alone, for its lookaheads."""
    end = frozenset([END])
    return [
        State({item: lookaheads.get(item.production.left, end) for item in items}, transitions)
        for items, transitions in collection
    ]


def for_method(
    grammar: Grammar, collection: Collection, method: Method, follow: Follow | None = None
) -> Collection:
    """The collection with, on each item, the lookaheads on which the method would reduce."""
    if method == "slr":
        return with_lookaheads(collection, follow or follow_sets(grammar))
    if method == "lr0":
        filled: Iterable[str] = grammar.nonterminals
        if grammar.conventions.accept_fills_row:
            filled = grammar.alternatives
        return with_lookaheads(collection, dict.fromkeys(filled, frozenset(grammar.lookaheads)))
    return collection


def table_rows(grammar: Grammar, collection: Collection) -> list[Row]:
    """The table in which each complete item reduces on its own lookaheads."""
    rows = []
    for number, (items, transitions) in enumerate(collection):
        cells = {
            symbol: {Action("goto" if grammar.is_nonterminal(symbol) else "shift", target)}
            for symbol, target in transitions.items()
        }
        for item, lookaheads in items.items():
            rule = item.production.number
            if rule >= 0 and moves_on(grammar, item) is None:
                for symbol in lookaheads:
                    cells.setdefault(symbol, set()).add(Action("reduce", rule) if rule else ACCEPT)
        row = {symbol: ordered(actions) for symbol, actions in cells.items()}
        if grammar.precedence:
            row = {s: settle(grammar, number, s, cell).remaining for s, cell in row.items()}
        rows.append({symbol: cell for symbol, cell in row.items() if cell})
    return rows
