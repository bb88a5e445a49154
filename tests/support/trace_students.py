"""Traces worked out with no code of the product, as a student would, for conflict-free grammars."""

from functools import cache
from itertools import pairwise
from random import Random
from typing import NamedTuple

from grader.engine.language import near_misses, sample_sentences
from tests.support import grammars
from tests.support.naive import Naive


class Row(NamedTuple):
    """The stack has its top last. Neither it nor the input holds an end marker."""

    symbols: tuple
    input: tuple
    verb: str
    rule: tuple | None = None  # Its number, left side and right side.
    states: tuple = ()
    target: str = ""  # The state that is pushed.
    relation: str = ""


def lr_rows(naive, table, tokens, names=None):
    names = names or [str(state) for state in range(len(table))]
    rows, symbols, states, rest = [], (), (0,), tuple(tokens)
    while True:
        (action,) = table[states[-1]].get((*rest, "$")[0]) or ["error"]
        row = Row(symbols, rest, "error", states=tuple(names[state] for state in states))
        if action in ("acc", "error"):
            return [*rows, row._replace(verb="accept" if action == "acc" else "error")]
        if action[0] == "s":
            symbols, states, rest = (*symbols, rest[0]), (*states, int(action[1:])), rest[1:]
            rows.append(row._replace(verb="shift", target=names[states[-1]]))
        else:
            left, right = naive.rules[int(action[1:])]
            kept = len(symbols) - len(right)
            (target,) = table[states[kept]][left]
            symbols, states = (*symbols[:kept], left), (*states[: kept + 1], int(target))
            rule = int(action[1:]), left, right
            rows.append(row._replace(verb="reduce", rule=rule, target=names[states[-1]]))


def ll_rows(naive, tokens, recovering=False, table=None):
    table = table or naive.ll1_table()
    rows, stack, rest = [], naive.rules[0][1], tuple(tokens)
    while stack or rest:
        top, lookahead = ("$", *stack)[-1], (*rest, "$")[0]
        row = Row(stack, rest, "error")
        if top == lookahead:
            verb, stack, rest = "match", stack[:-1], rest[1:]
        elif (top, lookahead) in table:
            (number,) = table[top, lookahead]
            row = row._replace(rule=(number, *naive.rules[number]))
            verb, stack = "expand", stack[:-1] + naive.rules[number][1][::-1]
        elif not recovering:
            return [*rows, row]
        elif top in naive.terminals or not rest or (stack[1:] and lookahead in naive.follow[top]):
            verb, stack = "pop", stack[:-1]
        else:
            verb, rest = "skip", rest[1:]
        rows.append(row._replace(verb=verb))
    return [*rows, Row((), (), "accept")]


def edge_terminals(naive, direction):
    """LEADING for the direction 1, and TRAILING for -1."""
    sets = {left: set() for left in naive.nonterminals}
    for _ in naive.nonterminals:
        for left, right in naive.rules:
            outermost = right[::direction][:2]
            sets[left] |= sets.get(outermost[0], set())
            sets[left] |= set([s for s in outermost if s not in sets][:1])
    return sets


def precedence_cells(naive):
    """{(row, column): set of "<", "=" or ">"}"""
    leading, trailing = edge_terminals(naive, 1), edge_terminals(naive, -1)
    found = set()
    for right in [right for _, right in naive.rules[1:]] + [("$", *naive.rules[0][1], "$")]:
        found |= {(a, "=", b) for a, b in pairwise(s for s in right if s not in leading)}
        for a, b in pairwise(right):
            found |= {(a, "<", first) for first in leading.get(b, ())}
            found |= {(last, ">", b) for last in trailing.get(a, ())}
    cells = {}
    for a, relation, b in found - {("$", "=", "$")}:
        cells.setdefault((a, b), set()).add(relation)
    return cells


def precedence_rows(naive, tokens, cells=None):
    cells, start = cells or precedence_cells(naive), naive.rules[0][1][0]
    rules = {
        tuple(start if s in naive.nonterminals else s for s in right): (number, left, right)
        for number, (left, right) in reversed(list(enumerate(naive.rules)))
    }
    rows, stack, rest = [], ("$",), tuple(tokens)
    while True:
        places = [n for n, symbol in enumerate(stack) if symbol != start]
        pair = stack[places[-1]], (*rest, "$")[0]
        (relation,) = cells.get(pair, [""])
        row = Row(stack[1:], rest, "error", relation=relation)
        if not relation:
            return [*rows, row._replace(verb="accept") if pair == ("$", "$") else row]
        if relation != ">":
            rows.append(row._replace(verb="shift"))
            stack, rest = (*stack, rest[0]), rest[1:]
            continue
        while cells.get((stack[places[-2]], stack[places.pop()])) == {"="}:
            pass
        if stack[places[-1] + 1 :] not in rules:
            return [*rows, row]
        rows.append(row._replace(verb="reduce", rule=rules[stack[places[-1] + 1 :]]))
        stack = (*stack[: places[-1] + 1], start)


def is_operator_precedence(naive):
    rights = [right for _, right in naive.rules]
    adjacent = any({a, b} <= set(naive.nonterminals) for r in rights for a, b in pairwise(r))
    if adjacent or not all(rights):
        return False
    return all(len(cell) == 1 for cell in precedence_cells(naive).values())


SUITS = {
    "lr-trace": lambda naive: naive.is_in("slr"),
    "shift-reduce": lambda naive: naive.is_in("lalr"),
    "ll1-trace": lambda naive: naive.is_in("ll1"),
    "ll1-recovery": lambda naive: naive.is_in("ll1"),
    "precedence-trace": is_operator_precedence,
}
_CLASSICS = (
    grammars.EXPRESSION,
    grammars.EXPRESSION_LL,
    grammars.TWO_CS,
    "S -> ( L ) | a; L -> L , S | S",
    "S -> if c then S fi | id = E; E -> num R; R -> - num R | ε",
    "S -> 0 S 1 | 2",
)


@cache
def suitable(kind, count):
    """Pairs of a grammar and its naive constructions: some classics, and that many random ones."""

    def suits(grammar):
        return len(grammar.rules) > 2 and SUITS[kind](Naive.of(grammar))

    classics = filter(suits, map(grammars.build, _CLASSICS))
    drawn = grammars.random_grammars(count, kind, suits)
    return [(grammar, Naive.of(grammar)) for grammar in (*classics, *drawn)]


def worked(kind, naive, tokens, random):
    """The right rows. An LR parser's states get random names half of the time."""
    if kind == "precedence-trace":
        return precedence_rows(naive, tokens)
    if kind.startswith("ll1"):
        return ll_rows(naive, tokens, kind == "ll1-recovery")
    table = naive.lr_table("slr" if kind == "lr-trace" else "lalr")
    names = ["0", *map(str, random.sample(range(1, len(table)), len(table) - 1))]
    rows = lr_rows(naive, table, tokens, names if random.random() < 0.5 else None)
    return rows if kind == "lr-trace" else [row._replace(states=(), target="") for row in rows]


def exercises(kind, count, each, seed=0):
    """(grammar, naive, tokens, right rows, a random source). One input in four is faulty."""
    for index, (grammar, naive) in enumerate(suitable(kind, count)):
        random = Random(f"{kind} {seed} {index}")
        sentences = sample_sentences(grammar, random, 6, 2, 9)
        faulty = near_misses(grammar, random, 6, 2, 9)
        for _ in range(each if sentences else 0):
            is_faulty = faulty and (kind == "ll1-recovery" or random.random() < 0.25)
            tokens = random.choice(faulty if is_faulty else sentences)
            yield grammar, naive, tokens, worked(kind, naive, tokens, random), random


def slipped(rows, naive, random):
    """The rows with one cell miscopied or one row lost, and the index of that row."""
    index = random.randrange(len(rows) - 1)
    row = rows[index]
    wrong = [row._replace(input=(*row.input, random.choice(naive.terminals)))]
    wrong.append(row._replace(input=(random.choice(naive.terminals), *row.input[1:])))
    if row.symbols and row.symbols[-1] in naive.terminals:
        wrong.append(row._replace(symbols=(*row.symbols[:-1], random.choice(naive.terminals))))
    if row.rule and not row.relation:
        number = random.randrange(1, len(naive.rules))
        wrong.append(row._replace(rule=(number, *naive.rules[number])))
    if row.verb == "reduce":
        wrong.append(row._replace(verb="shift", rule=None))
    if row.relation:
        wrong.append(row._replace(relation=random.choice("<=>")))
    choices = [[other] for other in wrong if other != row] + [[]] * bool(index)
    return [*rows[:index], *random.choice(choices), *rows[index + 1 :]], index
