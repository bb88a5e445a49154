"""A student's item sets in the form in which they are compared."""

from grader.engine.grammar import END, EPSILON, Grammar
from grader.engine.items import Item
from grader.marking.collection import Collection, Items, kernel_of
from grader.notation.answers import ItemsAnswer


def shifts_epsilon(item: Item) -> bool:
    return item.production.right == (EPSILON,)


def _comparable(grammar: Grammar, item: Item, lookaheads: frozenset[str]) -> Items:
    if shifts_epsilon(item) and item.dot == 0:
        # A -> • ε is a fair spelling of A -> •. The fault is the state that follows it.
        own = grammar.alternatives.get(item.production.left, ())
        return {next((Item(rule, 0) for rule in own if not rule.right), item): lookaheads}
    return {item: lookaheads}


def written_states(grammar: Grammar, answer: ItemsAnswer) -> dict[str, Items]:
    states: dict[str, Items] = {}
    for name, state in answer.states.items():
        states[name] = {}
        for item, lookaheads in state.items.items():
            states[name] |= _comparable(grammar, item, lookaheads)
    return states


def with_start_lookahead(grammar: Grammar, items: Items) -> Items:
    """Nothing follows a written `$`, so whatever stands as the lookahead of rule 0 is right."""
    if grammar.conventions.augmentation == "plain":
        return items
    end = frozenset([END])
    return {item: end if item.production.number == 0 else las for item, las in items.items()}


def asked_for(grammar: Grammar, collection: Collection) -> list[Items]:
    """The items of each state that an answer must list."""
    kernel_only = grammar.conventions.kernel_only
    return [kernel_of(state.items) if kernel_only else state.items for state in collection]
