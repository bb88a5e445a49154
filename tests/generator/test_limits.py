import os
import subprocess
import sys
from itertools import islice

import pytest

import grader
from grader.engine.errors import InputError, LimitError
from grader.generator import TARGETS, Request, classics, generate, stream
from grader.notation.grammars import read_grammar
from tests.support.generated import closed, in_class, rules_in
from tests.support.naive import Naive


def is_recursive(rules, naive, direction):
    edges = {
        (left, symbol)
        for left, right in rules
        for index, symbol in enumerate(right[::direction])
        if "ε" in naive.first_of(right[::direction][:index])
    }
    return any(a == b for a, b in closed(edges))


def conflict_kinds(naive, table):
    if table == "ll1":
        return [
            "first/first"
            if sum(symbol in naive.first_of(naive.rules[rule][1]) for rule in cell) > 1
            else "first/follow"
            for (_, symbol), cell in naive.ll1_table().items()
            if len(cell) > 1
        ]
    return [
        "shift/reduce" if any(action[0] == "s" for action in cell) else "reduce/reduce"
        for row in naive.lr_table(table)
        for cell in row.values()
        if len(cell) > 1
    ]


def needs_a_second_pass(rules, naive):
    complete = naive.first
    naive.first = {left: set() for left in complete}
    for left, right in rules:
        naive.first[left] |= naive.first_of(right)
    if any(naive.first[left] != complete[left] for left, _ in rules):
        return True
    follow = {left: {"$"} if left == rules[0][0] else set() for left, _ in rules}
    for left, right in rules:
        for index, symbol in enumerate(right):
            if symbol in follow:
                rest = naive.first_of(right[index + 1 :])
                follow[symbol] |= rest - {"ε"} | (follow[left] if "ε" in rest else set())
    return any(follow[left] != naive.follow[left] for left in follow)


def measured(generated, target, table, name):
    rules = rules_in(generated)
    naive, failing = Naive(rules), TARGETS[target].failing
    uses = {(left, symbol) for left, right in rules for symbol in right}
    return {
        "rules": lambda: len(rules),
        "nonterminals": lambda: len(dict(rules)),
        "terminals": lambda: len(naive.terminals),
        "right_side": lambda: max(len(right) for _, right in rules),
        "states": lambda: len(naive.lr_table(table)),
        "table": lambda: table,
        "conflicts": lambda: len(conflict_kinds(naive, failing)),
        "conflict_kind": lambda: " ".join(set(conflict_kinds(naive, failing))),
        "epsilon": lambda: any(not right for _, right in rules),
        "left_recursion": lambda: is_recursive(rules, naive, 1),
        "right_recursion": lambda: is_recursive(rules, naive, -1),
        "ll1": lambda: naive.is_in("ll1"),
        "multi_pass": lambda: needs_a_second_pass(rules, naive),
        "infinite": lambda: any(a == b for a, b in closed(uses)),
        "words": lambda: all(len(s) > 1 and s.isalpha() for pair in uses for s in pair),
    }[name]()


REQUESTS = [
    ("lalr", {"min_states": 9, "max_states": 11, "epsilon": True}),
    ("lr0", {"epsilon": True, "left_recursion": True, "right_recursion": False}),
    ("lr0", {"ll1": True, "multi_pass": False}),
    ("slr", {"ll1": True, "multi_pass": True, "words": True}),
    ("lalr", {"ll1": True}),
    ("clr", {"ll1": True}),
    ("clr", {"epsilon": False, "infinite": False, "max_conflicts": 1}),
    ("slr", {"ll1": False, "left_recursion": False, "right_recursion": True}),
    ("slr", {"table": "clr", "min_states": 16, "max_states": 17}),
    ("lalr", {"conflict_kind": "reduce/reduce", "min_conflicts": 2, "max_conflicts": 2}),
    ("not-lr1", {"conflict_kind": "shift/reduce", "max_nonterminals": 1}),
    ("not-ll1", {"conflict_kind": "first/follow"}),
    ("not-ll1", {"conflict_kind": "first/first", "min_conflicts": 3}),
    ("ll1", {"min_rules": 15, "min_nonterminals": 6, "min_terminals": 8}),
    ("ambiguous", {"max_rules": 4, "max_terminals": 2, "max_right_side": 2}),
    ("operator", {"min_right_side": 4, "words": True}),
    ("lalr", {"min_states": 35}),
]


@pytest.mark.parametrize(("target", "limits"), REQUESTS, ids=str)
def test_limits_hold(target, limits):
    request = Request(target, limits)
    for each in generate(target, 4, seed=1, **limits):
        assert in_class(each, target) and request.admits(each.grammar)
        assert read_grammar(str(each)).grammar == each.grammar
        for name, wanted in limits.items():
            size = name.removeprefix("min_").removeprefix("max_")
            value = measured(each, target, limits.get("table", TARGETS[target].table), size)
            if name == size:
                assert value == wanted, (name, str(each))
            else:
                assert value >= wanted if name.startswith("min_") else value <= wanted


@pytest.mark.parametrize(
    ("target", "limits", "named"),
    [
        ("slr", {"min_rules": 8, "max_rules": 6}, "min_rules=8 with max_rules=6"),
        ("slr", {"min_nonterminals": 5, "max_rules": 4}, "min_nonterminals=5 with max_rules=4"),
        ("slr", {"min_terminals": 9, "max_states": 9}, "min_terminals=9 with max_states=9"),
        ("slr", {"max_right_side": 1}, "max_right_side=1"),
        ("slr", {"max_rules": 0}, "max_rules=0"),
        ("ll1", {"left_recursion": True}, "the class ll1 with left_recursion=true"),
        ("not-lr1", {"ll1": True}, "the class not-lr1 with ll1=true"),
        ("lalr", {"ll1": True, "epsilon": False}, "lalr with ll1=true with epsilon=false"),
        ("operator", {"epsilon": True}, "operator with epsilon=true"),
        ("clr", {"conflict_kind": "shift/reduce"}, "clr with conflict_kind=shift/reduce"),
        ("slr", {"conflict_kind": "first/first"}, "slr with conflict_kind=first/first"),
        ("lalr", {"max_conflicts": 0}, "lalr with max_conflicts=0"),
        ("lr0", {"min_conflicts": 1}, "lr0 with min_conflicts=1"),
        ("lr0", {"infinite": False, "left_recursion": True}, "infinite=false with left_recursion"),
    ],
)
def test_limits_that_clash_are_named_without_a_search(target, limits, named):
    with pytest.raises(InputError, match=f"No grammar fits .*{named}"):
        Request(target, limits)


def test_a_search_that_finds_nothing_names_the_limit_in_its_way():
    with pytest.raises(LimitError, match=r"No grammar turned up .* clash: max_states=6\.$"):
        generate("clr", seed=1, max_states=6, max_terminals=9)


def test_a_search_that_runs_dry_says_how_many_there_were():
    # S -> S a | a, S -> a S | a and a few more are all that fit.
    with pytest.raises(LimitError, match=r"Only \d+ different grammars .* max_rules=2"):
        generate("slr", 100, seed=1, max_rules=2, max_right_side=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"target": "larl"}, "Did you mean lalr"),
        ({"target": ["slr"]}, "There is no target"),
        ({"max_state": 9}, "Did you mean max_states"),
        ({"max_states": "9"}, "max_states must be a whole number"),
        ({"max_states": True}, "max_states must be a whole number"),
        ({"max_states": 10**400}, "max_states must be from"),
        ({"min_rules": 31}, "min_rules must be from 0 to 30"),
        ({"epsilon": 1}, "epsilon must be true or false"),
        ({"count": -1}, "The count must be"),
        ({"count": 1.5}, "The count must be"),
        ({"seed": 1.5}, "The seed must be"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(grader.InputError, match=message):
        grader.generate(**{"target": "slr", **arguments})


def test_a_request_survives_as_a_dictionary():
    request = Request.from_dict({"class": "lalr", "epsilon": True, "max_states": None})
    assert request.to_dict() == {"target": "lalr", "epsilon": True}
    assert Request.from_dict(request.to_dict()) == request
    with pytest.raises(InputError, match="names no target"):
        Request.from_dict({"epsilon": True})


def test_a_request_admits_only_what_meets_it():
    grammar = classics()["assignments"].grammar  # Ten LALR states, and fourteen canonical ones.
    assert Request("lalr", {"max_states": 10}).admits(grammar)
    assert not Request("lalr", {"max_states": 10, "table": "clr"}).admits(grammar)
    assert not Request("lalr", {"epsilon": True}).admits(grammar)
    assert not any(Request(target).admits(grammar) for target in ("slr", "clr", "ll1"))


def test_taken_grammars_are_passed_over():
    taken = {each.key for each in generate("slr", 10, seed=3)}
    again = list(islice(stream(Request("slr"), 3, taken.__contains__), 10))
    assert len({each.key for each in again} - taken) == 10


def test_a_seed_fixes_a_sequence_and_another_seed_gives_another():
    assert generate("lalr", 6, seed=7)[:3] == generate("lalr", 3, seed="7")
    assert generate("lalr", 3, seed=7) != generate("lalr", 3, seed=8)


def test_a_seed_gives_the_same_in_any_process():
    code = (
        "from grader.generator import *\n"
        "print(ascii([g.to_dict() for i, t in enumerate(TARGETS)"
        " for g in generate(t, 3, 5, words=i % 2 == 0)]))"
    )
    one, other = (
        subprocess.check_output([sys.executable, "-c", code], env={**os.environ, **hashing})
        for hashing in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2"})
    )
    assert one == other and one.count(b"'near_misses'") == 3 * len(TARGETS)
