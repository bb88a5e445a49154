"""Judges generated grammars from their text, sharing no code with the engine or the generator."""

from collections import Counter
from itertools import pairwise, permutations, product

from tests.support.naive import Naive


def rules_in(generated):
    pairs = [line.split(" -> ") for line in str(generated).splitlines()]
    return [(left, tuple(s for s in right.split() if s != "ε")) for left, right in pairs]


def closed(pairs):
    """The transitive closure."""
    pairs = set(pairs)
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs |= more
    return pairs


def _edge_terminals(rules, lefts):
    """(A, a) where a can be the first terminal in a form that A derives."""
    begins = closed((left, right[0]) for left, right in rules) | {(left, left) for left in lefts}
    own = {(left, next(s for s in r if s not in lefts)) for left, r in rules if set(r) - lefts}
    return {(outer, terminal) for outer, inner in begins for left, terminal in own if left == inner}


def is_operator_precedence(rules):
    lefts = {left for left, _ in rules}
    if any(not r or any({a, b} <= lefts for a, b in pairwise(r)) for _, r in rules):
        return False
    leading = _edge_terminals(rules, lefts)
    trailing = _edge_terminals([(left, right[::-1]) for left, right in rules], lefts)
    found = set()
    for _, right in rules:
        found |= {(a, b, "=") for a, b in pairwise(s for s in right if s not in lefts)}
        for a, b in pairwise(right):
            found |= {(a, terminal, "<") for left, terminal in leading if left == b}
            found |= {(terminal, b, ">") for left, terminal in trailing if left == a}
    return len(found) == len({(a, b) for a, b, _ in found})


def frontier(tree, rules):
    """The leaves of a tree, every node of which must be a rule."""
    if tree["children"] is None:
        assert tree["symbol"] not in dict(rules)
        return [tree["symbol"]]
    assert (tree["symbol"], tuple(child["symbol"] for child in tree["children"])) in rules
    return [leaf for child in tree["children"] for leaf in frontier(child, rules)]


def in_class(generated, target):
    rules = rules_in(generated)
    if target == "operator":
        return is_operator_precedence(rules)
    if target == "ambiguous":
        sentence, *trees = generated.ambiguity
        one, other = (tree.to_dict() for tree in trees)
        return (
            one != other
            and one["symbol"] == other["symbol"] == rules[0][0]
            and frontier(one, rules) == frontier(other, rules) == list(sentence)
        )
    naive = Naive(rules)
    if target in ("ll1", "not-ll1"):
        return naive.is_in("ll1") == (target == "ll1")
    # The classes are nested, so the target's and the next weaker one decide.
    order = ["lr0", "slr", "lalr", "clr", "not-lr1"]
    weaker = order[: order.index(target)][-1:]
    return not any(map(naive.is_in, weaker)) and (target == "not-lr1" or naive.is_in(target))


def _renamings(rules):
    start, *others = dict(rules)
    for order in permutations(others):
        yield {name: f"N{index}" for index, name in enumerate([start, *order])}


def shape(rules):
    """The rules with terminals blanked, whatever their order and the nonterminals' names."""
    return min(
        tuple(sorted((names[a], *(names.get(s, "_") for s in right)) for a, right in rules))
        for names in _renamings(rules)
    )


def commonest_shape(grammars):
    """Its share."""
    return max(Counter(shape(rules_in(each)) for each in grammars).values()) / len(grammars)


def are_renamings(one, other):
    """By trying every renaming."""

    def spellings(rules):
        terminals = sorted({s for _, right in rules for s in right} - set(dict(rules)))
        for names, order in product(_renamings(rules), permutations(terminals)):
            names = names | {terminal: f"t{index}" for index, terminal in enumerate(order)}
            yield sorted((names[left], *map(names.get, right)) for left, right in rules)

    return next(spellings(one)) in spellings(other)


def sentences_up_to(rules, length):
    derived = {left: set() for left, _ in rules}
    grew = True
    while grew:
        grew = False
        for left, right in rules:
            strings = {()}
            for symbol in right:
                ends = derived.get(symbol, {(symbol,)})
                strings = {a + b for a in strings for b in ends if len(a + b) <= length}
            grew |= not strings <= derived[left]
            derived[left] |= strings
    return derived[rules[0][0]]
