"""Simulated students who each make one mistake in an LR construction, on the naive one."""

from itertools import pairwise

from tests.support.naive import Naive


class ShallowCloser(Naive):
    def closure(self, items):
        found = set(items)
        for rule, dot, lookahead in items:
            right = self.rules[rule][1]
            rest = (*right[dot + 1 :], lookahead)
            found |= {
                (number, 0, symbol)
                for number, (left, _) in enumerate(self.rules)
                if right[dot : dot + 1] == (left,)
                for symbol in ([None] if lookahead is None else self.first_of(rest))
            }
        return frozenset(found)


class ShortSighted(Naive):
    def closure(self, items):
        found = set(items)
        while True:
            added = {
                (number, 0, symbol)
                for rule, dot, lookahead in found
                for number, (left, _) in enumerate(self.rules)
                if self.rules[rule][1][dot : dot + 1] == (left,)
                for symbol in self.first_of((*self.rules[rule][1][dot + 1 :], lookahead)[:1])
                if symbol != "ε"
            }
            if added <= found:
                return frozenset(found)
            found |= added


class FollowUser(Naive):
    def closure(self, items):
        cores = super().closure({(rule, dot, None) for rule, dot, _ in items})
        return frozenset(
            (rule, dot, symbol)
            for rule, dot, _ in cores
            for symbol in self.follow[self.rules[rule][0]]
        )


class CarelessMerger(Naive):
    """Keeps the first canonical state of each core."""

    def collection(self, method):
        merged, goto = super().collection("lalr")
        canonical = super().collection("clr")[0]

        def core(state):
            return {item[:2] for item in state}

        return [next(s for s in canonical if core(s) == core(state)) for state in merged], goto


class EpsilonShifter(Naive):
    def __init__(self, rules):
        super().__init__(rules)
        self.rules = [(left, right or ("ε",)) for left, right in self.rules]
        self.terminals = [*self.terminals, "ε"]


class WithoutEndMarker(Naive):
    def __init__(self, rules):
        super().__init__(rules)
        self.follow = {left: follow - {"$"} for left, follow in self.follow.items()}


class ConflictHider(Naive):
    def lr_table(self, method):
        return [{s: {max(cell)} for s, cell in row.items()} for row in super().lr_table(method)]


def can_make(mistake):
    """Picks the grammars on which a mistake that needs nullable symbols can be made."""

    def suits(grammar):
        empty = {rule.left for rule in grammar.rules if not rule.right}
        if mistake == "stopped-at-nullable":
            pairs = [pair for rule in grammar.rules for pair in pairwise(rule.right)]
            return any(a in grammar.nonterminals and b in empty for a, b in pairs)
        return mistake != "epsilon-as-symbol" or bool(empty)

    return suits


# The mistake, the method asked for, the student, and the method that the student carries out.
TABLE_MISTAKES = [
    ("reduce-everywhere", "slr", Naive, "lr0"),
    ("reduce-everywhere", "lalr", Naive, "lr0"),
    ("reduce-everywhere", "clr", Naive, "lr0"),
    ("follow-as-lookahead", "lalr", Naive, "slr"),
    ("follow-as-lookahead", "clr", Naive, "slr"),
    ("follow-as-lookahead", "clr", FollowUser, "clr"),
    ("states-not-merged", "lalr", Naive, "clr"),
    ("states-merged", "clr", Naive, "lalr"),
    ("lookaheads-not-merged", "lalr", CarelessMerger, "lalr"),
    ("conflict-hidden", "lr0", ConflictHider, "lr0"),
    ("conflict-hidden", "lalr", ConflictHider, "lalr"),
    ("closure-incomplete", "slr", ShallowCloser, "slr"),
    ("closure-incomplete", "lalr", ShallowCloser, "lalr"),
    ("closure-incomplete", "clr", ShallowCloser, "clr"),
    ("epsilon-as-symbol", "slr", EpsilonShifter, "slr"),
    ("stopped-at-nullable", "clr", ShortSighted, "clr"),
    ("stopped-at-nullable", "lalr", ShortSighted, "lalr"),
    ("end-marker-missing", "slr", WithoutEndMarker, "slr"),
]
ITEM_MISTAKES = [
    ("closure-incomplete", "lr0", ShallowCloser, "lr0"),
    ("closure-incomplete", "clr", ShallowCloser, "clr"),
    ("epsilon-as-symbol", "lr0", EpsilonShifter, "lr0"),
    ("follow-as-lookahead", "clr", FollowUser, "clr"),
    ("follow-as-lookahead", "lalr", FollowUser, "lalr"),
    ("states-not-merged", "lalr", Naive, "clr"),
    ("states-merged", "clr", Naive, "lalr"),
    ("lookaheads-not-merged", "lalr", CarelessMerger, "lalr"),
    ("stopped-at-nullable", "clr", ShortSighted, "clr"),
    ("stopped-at-nullable", "lalr", ShortSighted, "lalr"),
]
