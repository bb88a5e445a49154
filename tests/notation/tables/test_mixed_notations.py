"""A right answer earns full marks in any mix of notations."""

from random import Random

import pytest

import grader
from grader.engine.automata import METHODS, automaton
from grader.engine.grammar import Grammar
from tests.support.containers import CONTAINERS
from tests.support.grammars import random_grammars
from tests.support.handwriting import written_item_sets, written_ll1_table, written_lr_table
from tests.support.naive import Naive

TERMINALS = [*",|./#e01srd()+*-=;[]", "id", "num", "if", "else", "<", "<=", "&&"]
ITEM_KINDS = {"lr0": "lr0-items", "clr": "lr1-items", "lalr": "lalr-items"}


def case(seed):
    """A grammar, half the time over terminals that are also notation, and its naive twin."""
    random = Random(seed)
    (grammar,) = random_grammars(1, seed, lambda found: len(automaton(found, "clr")) <= 25)
    drawn = random.sample(TERMINALS, len(grammar.terminals))
    names = dict(zip(grammar.terminals, drawn, strict=True)) if random.random() < 0.5 else {}
    rules = [(rule.left, [names.get(s, s) for s in rule.right]) for rule in grammar.rules]
    return Grammar.from_rules(rules), Naive(rules), random


def lr_table(seed, container):
    grammar, naive, random = case(seed)
    method = random.choice(METHODS)
    return grammar, f"{method}-table", written_lr_table(naive, method, container, random), {}


def ll1_table(seed, container):
    grammar, naive, random = case(seed)
    return grammar, "ll1-table", written_ll1_table(naive, container, random), {}


def item_sets(seed, container):
    grammar, naive, random = case(seed)
    method = random.choice(list(ITEM_KINDS))
    answer = written_item_sets(naive, method, container, random)
    return grammar, ITEM_KINDS[method], answer, {"transitions": True}


MIXES = [
    *((write, container) for write in (lr_table, ll1_table) for container in CONTAINERS),
    *((item_sets, container) for container in (*CONTAINERS, "lines") if container != "aligned"),
]


@pytest.mark.parametrize(("write", "container"), MIXES)
def test_every_mix_earns_full_marks(write, container):
    for seed in range({"xlsx": 3, "ods": 3, "lines": 100}.get(container, 25)):
        grammar, kind, answer, options = write(f"{container} {seed}", container)
        report = grader.grade(grammar, kind, answer, **options)
        assert report.correct, f"{grammar}\n{answer}\n{report.findings[:3]}"
