from itertools import pairwise
from random import Random

import pytest

from grader.engine.grammar import Grammar
from grader.engine.reasons import first_reason, follow_reason, vanishing_rules
from grader.marking import set_reasons
from tests.support.grammars import EXPRESSION, EXPRESSION_LL, build, random_rules
from tests.support.naive import Naive


@pytest.mark.parametrize(
    ("rules", "question", "subject", "terminal", "sentence"),
    [
        (
            EXPRESSION,
            "why_in_follow",
            "T",
            ")",
            ") is in FOLLOW(T) because E ends in T (rule 2) and ) follows E (rule 5).",
        ),
        (EXPRESSION, "why_in_follow", "E", "$", "$ is in FOLLOW(E) because E is the start symbol."),
        (
            "S -> A B C; A -> a; B -> ε; C -> c",
            "why_in_follow",
            "A",
            "c",
            "c is in FOLLOW(A) because C follows A (rule 1, as B can be empty) and "
            "C can begin with c (rule 4).",
        ),
        (
            EXPRESSION,
            "why_not_in_follow",
            "E",
            "*",
            "* is not in FOLLOW(E): being the start symbol gives $, rule 1 gives + and "
            "rule 5 gives ).",
        ),
        (
            "S -> a; U -> U b | a",
            "why_not_in_follow",
            "U",
            "b",
            "b is not in FOLLOW(U): no derivation from S reaches U.",
        ),
        (
            "S -> L x; L -> L y | ε",
            "why_in_first",
            ["L"],
            "y",
            "y is in FIRST(L) because L can begin with y (rule 2, as L can be empty).",
        ),
        (
            "S -> P q; P -> Q; Q -> ε",
            "why_in_first",
            ["P"],
            "ε",
            "P derives ε by P -> Q (rule 2) and Q -> ε (rule 3).",
        ),
        (
            EXPRESSION_LL,
            "why_not_in_first",
            ["E'"],
            "*",
            "* is not in FIRST(E'): rule 2 gives + and rule 3 is empty.",
        ),
    ],
)
def test_wording(rules, question, subject, terminal, sentence):
    assert getattr(set_reasons, question)(build(rules), subject, terminal) == sentence


def check_first(grammar, naive, name, terminal):
    chain = first_reason(grammar, [name], terminal)
    assert (chain is not None) == (terminal in naive.first[name])
    if chain is not None:
        assert [u.production.left for u in chain] + [terminal] == [name] + [u.symbol for u in chain]
        assert all("ε" in naive.first_of(use.before) for use in chain)
    argue = set_reasons.why_in_first if chain else set_reasons.why_not_in_first
    assert f"FIRST({name})" in argue(grammar, [name], terminal)


def check_follow(grammar, naive, name, terminal):
    reason = follow_reason(grammar, name, terminal)
    assert (reason is not None) == (terminal in naive.follow[name])
    if reason is not None:
        holders = [name, *(use.production.left for use in reason.inherited)]
        for (heir, _), use in zip(pairwise(holders), reason.inherited, strict=True):
            assert use.symbol == heir and "ε" in naive.first_of(use.after)
        if reason.source:
            assert reason.source.symbol == holders[-1]
            assert terminal in naive.first_of(reason.source.after)
        else:
            assert (holders[-1], terminal) == (grammar.start, "$")
    argue = set_reasons.why_in_follow if reason else set_reasons.why_not_in_follow
    assert f"FOLLOW({name})" in argue(grammar, name, terminal)


def test_just_the_members_have_a_reason_and_each_step_of_it_holds():
    random = Random(4)
    for _ in range(300):
        rules = random_rules(random)
        grammar, naive = Grammar.from_rules(rules), Naive(rules)
        for name in grammar.nonterminals:
            assert (name in vanishing_rules(grammar)) == ("ε" in naive.first[name])
            for terminal in grammar.lookaheads:
                check_first(grammar, naive, name, terminal)
                check_follow(grammar, naive, name, terminal)
