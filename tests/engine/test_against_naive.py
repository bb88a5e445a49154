"""On random grammars, useless symbols and cycles included, the engine equals the textbook."""

from random import Random

import pytest

from grader.engine.automata import METHODS, automaton
from grader.engine.classes import classify
from grader.engine.grammar import Grammar
from grader.engine.ll1 import ll1_table
from grader.engine.sets import first_sets, follow_sets
from grader.engine.symbols import cyclic
from grader.engine.tables import lr_table
from tests.support.grammars import random_rules
from tests.support.naive import Naive

RULES = [random_rules(Random(seed)) for seed in range(400)]
PAIRS = [(Grammar.from_rules(rules), Naive(rules)) for rules in RULES]


def test_sets_and_ll1_tables():
    for grammar, naive in PAIRS:
        assert first_sets(grammar) == {n: naive.first[n] for n in grammar.nonterminals}
        assert follow_sets(grammar) == {n: naive.follow[n] for n in grammar.nonterminals}
        assert bool(cyclic(grammar)) == naive.is_cyclic()
        assert naive.ll1_table() == {
            (left, symbol): {rule.number for rule in cell}
            for left, row in ll1_table(grammar).items()
            for symbol, cell in row.items()
        }


@pytest.mark.parametrize("method", METHODS)
def test_item_sets_and_lr_tables(method):
    for grammar, naive in PAIRS:
        machine = automaton(grammar, method)
        states, _ = naive.collection(method)
        assert len(machine) == len(states)
        theirs = [
            states.index(
                frozenset(
                    (item.production.number, item.dot, lookahead)
                    for item, lookaheads in machine.items(state).items()
                    for lookahead in lookaheads or [None]
                )
            )
            for state in range(len(machine))
        ]
        rows = naive.lr_table(method)
        for state, row in enumerate(lr_table(grammar, method).rows):
            assert rows[theirs[state]] == {
                symbol: {
                    str(a._replace(target=theirs[a.target]) if a.kind in ("shift", "goto") else a)
                    for a in cell
                }
                for symbol, cell in row.items()
            }


def test_classes():
    for grammar, naive in PAIRS:
        expected = {name: naive.is_in(name) for name in ("ll1", *METHODS)}
        assert classify(grammar).to_dict() == expected | {"tightest": naive.tightest()}
