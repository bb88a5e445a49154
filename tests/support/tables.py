"""LR tables as a student would hand them in: renumbered, reordered, and with slips.

A table here is {state name: {symbol: set of "s3", "r2", "acc" or "4"}}.
"""

import itertools
import re
from functools import cache
from random import Random

from grader.engine.automata import automaton
from grader.engine.grammar import Production
from grader.engine.items import Item
from grader.notation.answers import Entry, ItemsAnswer, ItemSet, LRTableAnswer
from tests.support.grammars import random_grammars
from tests.support.naive import Naive


def target_of(action):
    found = re.fullmatch(r"s?(\d+)", action)
    return found and found[1]


def redirect(action, names):
    target = target_of(action)
    return action.replace(target, names.get(target, target)) if target else action


def renumber(rows, random):
    """The rows under other names and in another order, and the name that each state got."""
    drawn = random.sample(range(3 * len(rows)), len(rows))
    names = {str(state): str(name) for state, name in enumerate(drawn)}
    table = {
        names[str(state)]: {
            symbol: {redirect(action, names) for action in cell}
            for symbol, cell in rows[state].items()
        }
        for state in random.sample(range(len(rows)), len(rows))
    }
    return table, list(names.values())


def slip(table, naive, random, count):
    """Changes, clears or fills that many different cells, and returns them."""
    columns = [*naive.terminals, "$", *naive.nonterminals[1:]]
    filled = [(name, symbol) for name, row in table.items() for symbol in sorted(row)]
    slipped = set()
    while len(slipped) < count:
        how = random.choice(["change", "change", "clear", "fill"])
        anywhere = random.choice(list(table)), random.choice(columns)
        name, symbol = anywhere if how == "fill" else random.choice(filled)
        state, rule = random.choice(list(table)), random.randrange(1, len(naive.rules))
        actions = [state] if symbol in naive.nonterminals else [f"s{state}", f"r{rule}"]
        cell = set() if how == "clear" else {random.choice(actions)}
        if (name, symbol) not in slipped and cell != table[name].get(symbol, set()):
            table[name][symbol] = cell
            slipped.add((name, symbol))
    return slipped


def as_answer(table):
    def entry(action):
        if action == "acc":
            return Entry("accept")
        if action[0] == "r":
            return Entry("reduce", production=int(action[1:]))
        return Entry("shift" if action[0] == "s" else "goto", target_of(action))

    return LRTableAnswer(
        {
            name: {symbol: tuple(map(entry, sorted(row[symbol]))) for symbol in sorted(row)}
            for name, row in table.items()
        }
    )


def as_tsv(table, naive):
    columns = [*naive.terminals, "$", *naive.nonterminals[1:]]
    lines = [["State", *columns]]
    lines += [
        [name, *("/".join(sorted(row.get(symbol, ()))) for symbol in columns)]
        for name, row in table.items()
    ]
    return "\n".join("\t".join(line) for line in lines)


@cache
def _batch(number):
    """Kept with their analyses, since drawing grammars takes longer than marking."""
    return random_grammars(20, f"classroom {number}")


@cache
def _naive_table(grammar, method):
    naive = Naive.of(grammar)
    return naive, naive.lr_table(method)


def classroom_tables(method, count, seed, states=(8, 30), suits=lambda grammar: True):
    """(grammar, naive construction, its table, a random source), of that many states."""
    fitting = (
        grammar
        for number in itertools.count()
        for grammar in _batch(number)
        if suits(grammar) and states[0] <= len(automaton(grammar, method)) <= states[1]
    )
    for index, grammar in enumerate(itertools.islice(fitting, count)):
        yield grammar, *_naive_table(grammar, method), Random(f"{seed} {index}")


def as_items(grammar, naive, method, random=None, transitions=False):
    """The naive item sets as an answer, renamed and reordered if there is a random source."""
    states, goto = naive.collection(method)
    order = list(range(len(states)))
    names = [
        str(n) for n in (random.sample(range(3 * len(order)), len(order)) if random else order)
    ]
    answer = {}
    for state in random.sample(order, len(order)) if random else order:
        items = {}
        for rule, dot, lookahead in sorted(states[state]):
            production = grammar.productions[rule]
            if naive.rules[rule][1] == ("ε",):
                production = Production(-1, production.left, ("ε",))
            item = Item(production, dot)
            items[item] = items.get(item, frozenset()) | ({lookahead} - {None})
        moves = {symbol: names[to] for (source, symbol), to in goto.items() if source == state}
        answer[names[state]] = ItemSet(items, moves if transitions else {})
    return ItemsAnswer(answer)
