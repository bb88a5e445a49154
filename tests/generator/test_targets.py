"""What holds for a thousand grammars of every target, judged by the naive constructions."""

from functools import cache
from itertools import groupby

import pytest

from grader.generator import TARGETS, generate
from grader.notation.grammars import read_grammar
from tests.support.generated import (
    are_renamings,
    closed,
    commonest_shape,
    in_class,
    rules_in,
    sentences_up_to,
    shape,
)
from tests.support.naive import Naive

pytestmark = pytest.mark.parametrize("target", TARGETS)


@cache
def thousand(target):
    return generate(target, 1000, seed="targets")


def test_all_are_in_the_class(target):
    assert [str(each) for each in thousand(target) if not in_class(each, target)] == []


def test_all_differ_by_more_than_names_and_order(target):
    alike = {}
    for rules in map(rules_in, thousand(target)):
        symbols = [symbol for _, right in rules for symbol in right]
        rivals = alike.setdefault((shape(rules), *sorted(map(symbols.count, set(symbols)))), [])
        assert not any(are_renamings(rules, rival) for rival in rivals), rules
        rivals.append(rules)
    assert sum(map(len, alike.values())) == 1000


def test_no_shape_is_more_than_a_twentieth(target):
    assert commonest_shape(thousand(target)) <= 0.05


def test_a_lecturer_would_set_them(target):
    for each in thousand(target)[::10]:
        rules = rules_in(each)
        naive, lefts = Naive(rules), [left for left, _ in groupby(left for left, _ in rules)]
        assert len(set(rules)) == len(rules) <= 9
        assert len(set(lefts)) == len(lefts), "rules are grouped by left side"
        assert naive.reachable() >= set(lefts)
        assert not naive.is_cyclic()
        productive = set(naive.terminals)
        for _ in lefts:
            productive |= {left for left, right in rules if productive.issuperset(right)}
        assert productive >= set(lefts)
        # In a reduced grammar without cycles, any recursion makes the language infinite.
        assert any(a == b for a, b in closed((left, s) for left, right in rules for s in right))
        assert len(naive.collection(TARGETS[target].table)[0]) <= 20
        read = read_grammar(str(each))
        assert (read.grammar, read.warnings) == (each.grammar, ())


def test_a_nonterminal_has_one_rule_only_if_the_class_depends_on_it(target):
    for rules in map(rules_in, thousand(target)[::10]):
        for name in list(dict(rules))[1:]:
            body, *others = (right for left, right in rules if left == name)
            if not others:
                inlined = [
                    (left, [new for old in right for new in (body if old == name else [old])])
                    for left, right in rules
                    if left != name
                ]
                assert target == "clr" != Naive(inlined).tightest()


def test_the_evidence_is_true(target):
    for each in thousand(target)[::100]:
        rules, found = rules_in(each), each.to_dict()
        naive = Naive(rules)
        classes = {name: naive.is_in(name) for name in ("ll1", "lr0", "slr", "lalr", "clr")}
        assert found["classes"] == {**classes, "tightest": naive.tightest()}
        assert found["states"] == {m: len(naive.lr_table(m)) for m in list(classes)[1:]}
        assert (found["ambiguity"] is not None) >= (target == "ambiguous")

        inside = [tuple(text.split()) for text in found["sentences"]]
        outside = [tuple(text.split()) for text in found["near_misses"]]
        language = sentences_up_to(rules, max(map(len, inside + outside)))
        assert len(inside) >= 2 and language.issuperset(inside)
        assert outside and language.isdisjoint(outside)

        conflict = found["conflict"]
        if conflict is None:
            assert classes["lr0"] and target != "not-ll1"
        elif conflict["table"] == "ll1":
            assert naive.ll1_table()[conflict["row"], conflict["column"]] == set(conflict["rules"])
        else:
            # The naive construction numbers its states in another order.
            cells = [
                row.get(conflict["column"], set()) for row in naive.lr_table(conflict["table"])
            ]
            reductions = {f"r{rule}" if rule else "acc" for rule in conflict["rules"]}
            size = len(reductions) + (conflict["kind"] == "shift/reduce")
            assert size > 1 and any(reductions <= cell and len(cell) == size for cell in cells)
        if weaker := {"slr": "lr0", "lalr": "slr", "clr": "lalr", "not-lr1": "clr"}.get(target):
            assert conflict["table"] == weaker
