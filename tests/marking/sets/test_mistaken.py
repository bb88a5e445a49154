"""Simulated students are told their mistake, and a slip is rarely given a name."""

from functools import cache

import pytest

from grader.engine.symbols import nullable
from tests.support.grammars import random_grammars
from tests.support.set_rates import ALL_KINDS, CASES, mark, recognition, slips, work
from tests.support.set_students import Student


@cache
def grammars():
    def suits(grammar):
        return len(grammar.nonterminals) >= 3 and len(nullable(grammar)) >= 1

    return random_grammars(50, "students", suits, nonterminals=5, terminals=5)


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_the_student_without_a_mistake_is_right(kind):
    assert all(mark(g, kind, work(Student(g), kind)).correct for g in grammars())


@pytest.mark.parametrize(("kind", "mistake"), CASES)
def test_a_student_is_told_their_mistake(kind, mistake):
    found = recognition(kind, mistake, grammars())
    assert found.changed >= 3
    assert found.told >= 0.95 * found.changed


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_a_slip_costs_one_cell_and_is_rarely_named(kind):
    trials = grammars() * 2
    found = slips(kind, trials)
    assert found.one_cell == len(trials)
    assert found.named <= 0.1 * len(trials)
    assert found.named_without_cause <= 0.03 * len(trials)
