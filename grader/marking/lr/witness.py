"""Finds a shortest sentence whose parse uses one given cell of an LR table.

Dijkstra's search walks back from the cell's items to the start item. Moving the dot back over a
symbol adds its shortest yield on the left, and leaving an item for its parent adds the rest of the
parent's right side on the right. For a reduction, the first token added on the right must be the
cell's lookahead.
"""

import heapq
from collections.abc import Iterator

from grader.engine.automata import Method
from grader.engine.grammar import END, Grammar, analysis
from grader.engine.items import Item
from grader.engine.language import shortest_yields
from grader.engine.origins import origins, rest_of
from grader.engine.tables import Action

Tokens = tuple[str, ...]

_STEPS = 5_000


@analysis
def _yield_of(grammar: Grammar, symbols: Tokens) -> Tokens | None:
    yields = shortest_yields(grammar)
    tokens: Tokens = ()
    for symbol in symbols:
        if symbol != END:
            if symbol not in yields:
                return None
            tokens += yields[symbol]
    return tokens


def _yields_from(grammar: Grammar, symbols: Tokens, known: dict[str, Tokens]) -> Iterator[Tokens]:
    """Shortest yields of the symbols in which the first that yields anything is one of `known`."""
    for index, symbol in enumerate(symbols):
        if symbol in known and (rest := _yield_of(grammar, symbols[index + 1 :])) is not None:
            yield known[symbol] + rest
        if _yield_of(grammar, (symbol,)) != ():
            return


@analysis
def _yields_beginning_with(grammar: Grammar, terminal: str) -> dict[str, Tokens]:
    known: dict[str, Tokens] = {} if terminal == END else {terminal: (terminal,)}
    shrunk = bool(known)
    while shrunk:
        shrunk = False
        for rule in reversed(grammar.rules):
            for tokens in _yields_from(grammar, rule.right, known):
                if rule.left not in known or len(tokens) < len(known[rule.left]):
                    known[rule.left], shrunk = tokens, True
    return known


@analysis
def sentence_through(
    grammar: Grammar, method: Method, state: int, symbol: str, action: Action
) -> Tokens | None:
    graph = origins(grammar, method)
    # The length, a tie-breaker, an item in a state, the lookahead still owed, and the tokens.
    heap: list[tuple[int, int, int, Item, str | None, Tokens]] = []
    pushed = 0

    def push(state: int, item: Item, owed: str | None, *parts: Tokens | None) -> None:
        nonlocal pushed
        if None not in parts:
            tokens = sum(filter(None, parts), ())
            pushed += 1
            heapq.heappush(heap, (len(tokens), pushed, state, item, owed, tokens))

    for item in graph.behind(state, symbol, action):
        owed = symbol if action.kind in ("reduce", "accept") else None
        push(state, item, owed, _yield_of(grammar, item.production.right[item.dot :]))
    done = set()
    while heap and pushed < _STEPS:
        _, _, state, item, owed, tokens = heapq.heappop(heap)
        if (state, item, owed) in done:
            continue
        done.add((state, item, owed))
        if item.production.number == item.dot == 0 and owed in (None, END):
            return tokens
        for source, parent in graph.parents(state, item):
            if item.dot:
                passed = item.production.right[item.dot - 1 : item.dot]
                push(source, parent, owed, _yield_of(grammar, passed), tokens)
                continue
            rest = _yield_of(grammar, rest_of(parent))
            if owed is None or rest == ():
                push(source, parent, owed, tokens, rest)
            if owed is not None:
                known = _yields_beginning_with(grammar, owed)
                for following in _yields_from(grammar, rest_of(parent), known):
                    push(source, parent, None, tokens, following)
    return None
