"""Words the reason for each faulty item."""

from grader.engine.grammar import EPSILON
from grader.engine.items import Item
from grader.engine.sets import in_order
from grader.marking.items.written import shifts_epsilon
from grader.marking.lr.explain import Explainer

KERNEL_RULE = (
    "A state's kernel is all the items of the state before it that have their dot before one "
    "symbol, with the dot moved over that symbol."
)
CLOSURE_RULE = (
    "Closure adds all the rules of each nonterminal that stands after a dot, and nothing else."
)
LOOKAHEAD_RULE = (
    "An item that closure adds looks ahead to whatever can follow its left side in the item that "
    "called for it. Moving the dot keeps an item's lookaheads."
)


def item_hint(item: Item, only_lookaheads: bool) -> str:
    if only_lookaheads:
        return LOOKAHEAD_RULE
    return KERNEL_RULE if item.is_kernel else CLOSURE_RULE


def why_item(explainer: Explainer, state: int, item: Item) -> str:
    names = explainer.names
    if item.production.number == item.dot == 0:
        return f"The start state begins with {item}."
    source, parent = next(explainer.origins.parents(state, item))
    if item.dot:
        symbol = parent.next_symbol
        return (
            f"State {names[source]} holds {parent} and leads to state {names[state]} on {symbol}, "
            f"which moves the dot: {item}."
        )
    left = item.production.left
    return f"State {names[state]} holds {parent}, so closure adds every rule of {left}: {item}."


def why_not_item(explainer: Explainer, state: int, item: Item) -> str:
    name, production = explainer.names[state], item.production
    if shifts_epsilon(item):
        return (
            f"{EPSILON} is not a symbol: {production.left} -> • is complete, and no dot moves on."
        )
    if production.number < 0:
        return f"The grammar has no rule {production}."
    if item.dot == 0:
        if production.number == 0:
            return f"Only the start state holds {item}, and state {name} is another."
        return (
            f"No item of state {name} has its dot before {production.left}, "
            "so closure adds none of its rules."
        )
    entered_on = explainer.machine.accessing_symbol(state)
    if entered_on is None:
        return f"State {name} is the start state, in which no dot has moved yet."
    if production.right[item.dot - 1] != entered_on:
        return (
            f"State {name} is entered on {entered_on}, so its dots have just passed {entered_on}."
        )
    source, before = next(explainer.origins.parents(state, item))
    return f"State {name} is entered from state {explainer.names[source]}, which lacks {before}."


def why_lookaheads(
    explainer: Explainer, state: int, item: Item, given: frozenset[str], expected: frozenset[str]
) -> str:
    grammar = explainer.grammar
    lost, added = in_order(grammar, expected - given), in_order(grammar, given - expected)
    sentences = [explainer.why_lookahead(state, item, symbol) for symbol in lost[:3]]
    sentences += [explainer.why_not_lookahead(state, item, symbol) for symbol in added[:2]]
    return " ".join(sentences)
