"""On random grammars, whatever Lark finds valid earns 1, and one slip in it is one finding."""

from functools import cache
from itertools import combinations, product
from random import Random

import pytest

from grader.engine.classes import is_ll1
from grader.engine.derivations import nodes
from grader.engine.grammar import Grammar
from grader.engine.language import sample_sentences, short_ambiguous_sentence
from grader.engine.rewriting import rewrite_ll1
from grader.engine.trees import Tree
from grader.kinds.part import Part
from tests.support.exercises import posed
from tests.support.grammars import random_grammars
from tests.support.lark_judge import bracketed, chain, derivation, expansions, judge_of

ORDERS = ("leftmost", "rightmost")
GRAMMARS = [
    *random_grammars(35, "trees", lambda grammar: len(grammar.rules) > 2),
    *random_grammars(20, "two trees", lambda grammar: short_ambiguous_sentence(grammar, 4, 10**5)),
]
ALL_TREES = 12  # With fewer than this, Lark's list is whole.


@cache
def cases():
    """A grammar, one of its sentences, and Lark's trees of it."""
    return [
        (grammar, " ".join(sentence), judge_of(grammar).trees(sentence, ALL_TREES))
        for grammar in GRAMMARS
        for sentence in sample_sentences(grammar, Random(0), 2, 2, 4)
    ]


def marked(grammar, kind, answer, **options):
    return Part(grammar, kind, options).mark(answer).report


def test_the_cases_are_varied():
    counts = [len(trees) for _, _, trees in cases()]
    assert min(counts) == 1 and counts.count(1) > 40 and len(counts) - counts.count(1) > 20


def test_every_tree_and_derivation_earns_full_marks():
    for grammar, sentence, trees in cases():
        for tree in trees[:4]:
            report = marked(grammar, "parse-tree", bracketed(tree), input=sentence)
            assert report.correct and report.trees == (tree,), (str(grammar), bracketed(tree))
            for order in ORDERS:
                text = derivation(tree, order)
                report = marked(grammar, "derivation", text, input=sentence, order=order)
                assert report.correct and report.trees == (tree,), (str(grammar), text)
                assert marked(grammar, "derivation", text, input=sentence).correct


def test_any_two_trees_prove_ambiguity_and_one_twice_does_not():
    for grammar, sentence, trees in cases():
        for one, other in list(combinations(trees[:3], 2))[-2:]:
            for first, second in product((bracketed, derivation), repeat=2):
                text = f"{sentence}\n{first(one)}\n{second(other)}"
                assert marked(grammar, "ambiguity", text).correct, (str(grammar), text)
            text = f"{sentence}\n{bracketed(one)}\n{derivation(one)}"
            assert marked(grammar, "ambiguity", text).score == 0.5, (str(grammar), text)


def slipped_forms(grammar, forms, random):
    at = random.randrange(len(forms))
    if at + 1 < len(forms):
        yield forms[:at] + forms[at + 1 :]
    yield [*forms[:at], [*forms[at], random.choice(grammar.terminals)], *forms[at + 1 :]]
    if forms[at]:
        yield [*forms[:at], forms[at][1:], *forms[at + 1 :]]
    # A stray terminal that is copied from then on.
    yield [*forms[:at], *([grammar.terminals[0], *form] for form in forms[at:])]


@pytest.mark.parametrize("order", ORDERS)
def test_one_slip_in_a_derivation_is_one_finding(order):
    random = Random(order)
    for grammar, sentence, trees in cases():
        if len(trees) == ALL_TREES:
            continue
        valid = {derivation(tree, order) for tree in trees}
        forms = [form for _, _, form in expansions(trees[0], order)]
        for slipped in slipped_forms(grammar, forms, random):
            text = chain(grammar.start, slipped)
            report = marked(grammar, "derivation", text, input=sentence, order=order)
            assert len(report.findings) == (text not in valid), (str(grammar), sentence, text)
            assert (report.score == 1) == (text in valid)


def replaced(tree, old, new):
    """`new` is a list of trees that take the place of the node `old`."""
    if tree is old:
        return new
    if tree.children is None:
        return [tree]
    return [Tree(tree.symbol, tuple(t for c in tree.children for t in replaced(c, old, new)))]


def copied(tree):
    return Tree(tree.symbol, tree.children and tuple(map(copied, tree.children)))


def test_one_slip_in_a_tree_is_one_finding():
    random = Random(0)
    for grammar, sentence, trees in cases():
        if len(trees) == ALL_TREES:
            continue
        tree = copied(trees[0])
        node = random.choice(list(nodes(tree))[1:])
        if node.children is None:
            slips = [[], [node, node], [Tree(random.choice(grammar.terminals))]]
        else:
            label = random.choice(grammar.nonterminals)
            slips = [list(node.children), [Tree(node.symbol)], [node._replace(symbol=label)]]
        for slip in slips:
            (slipped,) = replaced(tree, node, slip)
            report = marked(grammar, "parse-tree", bracketed(slipped), input=sentence)
            case = (str(grammar), bracketed(tree), bracketed(slipped))
            assert len(report.findings) == (slipped not in trees), case
            assert (report.score == 1) == (slipped in trees), case


def test_the_handles_are_the_last_steps_of_rightmost_derivations():
    for grammar, _, trees in cases()[::2]:
        if len(trees) == ALL_TREES:
            continue
        handles = {}
        for tree in trees:
            for at, node, form in expansions(tree, "rightmost"):
                right = " ".join(child.symbol for child in node.children) or "ε"
                handles.setdefault(tuple(form), set()).add((f"{node.symbol} -> {right}", at + 1))
        # Every way to derive a form carries on to this sentence, so none is missing.
        for form, expected in handles.items():
            part = Part(grammar, "handle", {"input": " ".join(form) or "ε"})
            right = {
                (str(rule), position)
                for rule in grammar.rules
                for position in range(1, len(form) + 2)
                if form[position - 1 :][: len(rule.right)] == rule.right
                and part.mark(f"{rule} at {position}").report.correct
            }
            assert right == expected, (str(grammar), form)


def test_each_item_of_a_rightmost_derivation_is_valid_for_its_prefix():
    for grammar, _, trees in cases()[::2]:
        for at, node, form in expansions(trees[0], "rightmost"):
            right = [child.symbol for child in node.children]
            for dot in range(len(right) + 1):
                part = Part(grammar, "valid-items", {"input": " ".join(form[: at + dot]) or "ε"})
                item = " ".join([node.symbol, "->", *right[:dot], "•", *right[dot:]])
                assert item in part.reference.data["items"]


def first_difference(one, other, length):
    """The length of a shortest string that only one of the grammars derives."""
    terminals = sorted({*one.terminals, *other.terminals})
    for size in range(length + 1):
        for string in product(terminals, repeat=size):
            if judge_of(one).accepts(string) != judge_of(other).accepts(string):
                return size
    return None


@cache
def rewritable():
    grammars = random_grammars(120, "rewrite", terminals=3, nonterminals=3)
    return [part for grammar in grammars if (part := posed(grammar, "rewrite-ll1"))]


def test_the_rewriting_is_ll1_with_the_same_sentences():
    assert len(rewritable()) > 20
    for part in rewritable():
        original = part.problem.grammar
        rewritten = rewrite_ll1(original).grammar
        assert is_ll1(rewritten) and first_difference(original, rewritten, 4) is None, str(original)


def test_the_sentence_that_differs_is_a_shortest():
    random, differing = Random(0), 0
    for part in rewritable():
        original = part.problem.grammar
        rules = [(rule.left, rule.right) for rule in rewrite_ll1(original).grammar.rules]
        at = random.randrange(len(rules))
        left, right = rules[at]
        rules[at] = (left, random.choice([right[1:], (*right, original.terminals[0])]))
        slipped = Grammar.from_rules(dict.fromkeys(rules))
        findings = [f for f in part.mark(str(slipped)).report.findings if f.row == "sentences"]
        shortest = first_difference(original, slipped, 4)
        found = [
            (text.replace("ε", "").split(), is_ours)
            for finding in findings
            for texts, is_ours in ((finding.expected, True), (finding.given, False))
            for text in texts
        ]
        for string, is_ours in found:
            assert judge_of(original).accepts(string) == is_ours
            assert judge_of(slipped).accepts(string) != is_ours
        short = [len(string) for string, _ in found if len(string) <= 4]
        assert min(short, default=None) == shortest, (str(original), str(slipped))
        differing += bool(short)
    assert differing > 10
