"""Expected values come from counting derivations by brute force."""

from functools import cache
from itertools import product
from random import Random

import pytest

from grader.engine.errors import LimitError
from grader.engine.grammar import Grammar
from grader.engine.language import (
    accepts,
    find_ambiguity,
    near_misses,
    parse_trees,
    sample_sentences,
    sentences,
    shortest_yields,
)
from tests.support.grammars import DANGLING_ELSE, EXPRESSION, build, random_rules

LENGTH = 4
CAP = 3
GRAMMARS = [Grammar.from_rules(random_rules(Random(seed), 3, 2)) for seed in range(200)]


@cache
def tree_counts(grammar):
    """{sentence: its number of trees, up to CAP} for the sentences of up to LENGTH tokens."""
    counts = {t: {(t,): 1} for t in grammar.terminals} | {n: {} for n in grammar.nonterminals}
    while True:
        grown = {n: {} for n in grammar.nonterminals}
        for rule in grammar.rules:
            ways = [((), 1)]
            for symbol in rule.right:
                pairs = product(ways, counts[symbol].items())
                ways = [(a + b, m * n) for (a, m), (b, n) in pairs if len(a + b) <= LENGTH]
            for string, count in ways:
                grown[rule.left][string] = min(CAP, grown[rule.left].get(string, 0) + count)
        if counts | grown == counts:
            return counts[grammar.start]
        counts |= grown


def is_tree_of(grammar, tree):
    if tree.children is None:
        return tree.symbol in grammar.terminals
    right = tuple(child.symbol for child in tree.children)
    return any(rule.right == right for rule in grammar.alternatives[tree.symbol]) and all(
        is_tree_of(grammar, child) for child in tree.children
    )


def test_every_short_string_gets_its_trees():
    for grammar in GRAMMARS:
        for length in range(LENGTH + 1):
            for string in product(grammar.terminals, repeat=length):
                trees = parse_trees(grammar, string, CAP)
                assert len(set(trees)) == len(trees) == tree_counts(grammar).get(string, 0)
                assert all(is_tree_of(grammar, t) and t.frontier() == string for t in trees)


def test_sentences_are_listed_once_and_shortest_first():
    for grammar in GRAMMARS:
        listed = list(sentences(grammar, LENGTH))
        assert sorted(listed) == sorted(tree_counts(grammar))
        assert listed == sorted(listed, key=len)
        if listed:
            assert len(shortest_yields(grammar)[grammar.start]) == len(listed[0])


def test_the_shortest_ambiguous_sentence_is_found():
    for grammar in GRAMMARS:
        ambiguous = [string for string, count in tree_counts(grammar).items() if count > 1]
        found = find_ambiguity(grammar, LENGTH)
        assert bool(found) == bool(ambiguous)
        if found:
            assert found.sentence in ambiguous and found.first != found.second
            assert len(found.sentence) == min(map(len, ambiguous))


def test_samples_are_in_the_language_and_near_misses_are_not():
    for grammar in GRAMMARS:
        language = tree_counts(grammar)
        samples = sample_sentences(grammar, Random(1), 3, 2, LENGTH)
        assert bool(samples) == any(len(string) >= 2 for string in language)
        assert all(string in language and len(string) >= 2 for string in samples)
        assert not language.keys() & near_misses(grammar, Random(1), 3, 1, LENGTH - 1)
    assert len(near_misses(build(EXPRESSION), Random(1), 5)) == 5


def test_the_dangling_else():
    assert find_ambiguity(build(DANGLING_ELSE)).sentence == tuple("iiaea")


def test_random_sentences_are_tried_when_there_are_too_many_to_list():
    found = find_ambiguity(build(DANGLING_ELSE), steps=5)
    assert found.first != found.second and found.first.frontier() == found.second.frontier()


def test_only_terminals_are_tokens():
    assert not accepts(build(EXPRESSION), ["E"])
    assert not accepts(build(EXPRESSION), ["id", "$"])


def test_a_deep_tree_needs_no_recursion():
    assert accepts(build(EXPRESSION), ["("] * 2000 + ["id"] + [")"] * 2000)


def test_searches_say_when_they_give_up():
    palindromes = build("S -> a S a | b S b | c S c | ε")
    with pytest.raises(LimitError, match="gave up after 2,000 steps"):
        find_ambiguity(palindromes, steps=2000)
    with pytest.raises(LimitError, match="gave up"):
        list(sentences(palindromes, 40, steps=2000))
    with pytest.raises(LimitError, match="gave up"):
        accepts(build("S -> S S | a"), ["a"] * 50, steps=2000)
    doubling = ";".join(f"A{n} -> A{n + 1} A{n + 1}" for n in range(40)) + "; A40 -> a"
    with pytest.raises(LimitError, match="shortest string"):
        shortest_yields(build(doubling))
