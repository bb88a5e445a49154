"""Simulated students who work out sets and LL(1) tables, each with one mistake.

They share no code with the marker, and compute by recursion where it makes passes.
"""

from functools import cache

from tests.support.naive import Naive

_naive = cache(Naive.of)


class Student:
    """Makes no mistake. The others each override one step."""

    def __init__(self, grammar):
        self.true = _naive(grammar)
        self.rules = self.true.rules[1:]
        self.names = self.true.nonterminals[1:]

    def nullable(self, symbols):
        return "ε" in self.true.first_of(symbols)

    def vanishes(self, symbols):
        return self.nullable(symbols)

    def leading(self, symbols):
        solid = [index for index, symbol in enumerate(symbols) if not self.nullable([symbol])]
        return symbols[: solid[0] + 1] if solid else symbols

    def begins(self, symbols, seen=None):
        seen, found = set() if seen is None else seen, set()
        for symbol in self.leading(symbols):
            if symbol not in self.names:
                found.add(symbol)
            elif symbol not in seen:
                seen.add(symbol)
                for right in self.rights(symbol):
                    found |= self.begins(right, seen)
        return found

    def rights(self, name):
        return [right for left, right in self.rules if left == name]

    def first_of(self, symbols):
        return self.begins(symbols) | ({"ε"} if self.vanishes(symbols) else set())

    def first(self):
        return {n: set().union(*map(self.first_of, self.rights(n))) for n in self.names}

    def places(self, name):
        return [
            (left, right[index + 1 :])
            for left, right in self.rules
            for index, symbol in enumerate(right)
            if symbol == name
        ]

    def seed(self, name):
        return {"$"} if name == self.names[0] else set()

    def following(self, rest):
        return self.begins(rest)

    def inherits(self, rest):
        return self.vanishes(rest)

    def follow_of(self, name, seen):
        found = self.seed(name)
        seen.add(name)
        for left, rest in self.places(name):
            found |= self.following(rest)
            if self.inherits(rest) and left not in seen:
                found |= self.follow_of(left, seen)
        return found

    def follow(self):
        return {name: self.follow_of(name, set()) for name in self.names}

    def columns(self, left, right):
        return self.begins(right) | (self.follow()[left] if self.vanishes(right) else set())

    def table(self):
        """{(nonterminal, lookahead): right sides}"""
        cells = {}
        for left, right in self.rules:
            for column in sorted(self.columns(left, right)):
                cells.setdefault((left, column), []).append(right)
        return cells


class ForgetsEndMarker(Student):
    def seed(self, name):
        return set()


class PutsEpsilonInFollow(Student):
    def following(self, rest):
        return self.first_of(rest) if rest else set()


class LeaksEpsilon(Student):
    def vanishes(self, symbols):
        return self.nullable(symbols[:1])


class StopsAtNullable(Student):
    def leading(self, symbols):
        return symbols[:1]


class InheritsNothing(Student):
    def inherits(self, rest):
        return False


class MakesOnePass(Student):
    def first(self):
        sets = {name: set() for name in self.names}
        for left, right in self.rules:
            for symbol in right:
                known = set(sets.get(symbol, {symbol}))
                sets[left] |= known - {"ε"}
                if "ε" not in known:
                    break
            else:
                sets[left].add("ε")
        return sets

    def follow(self):
        sets = {name: self.seed(name) for name in self.names}
        for left, right in self.rules:
            for index, symbol in enumerate(right):
                if symbol in sets:
                    rest = right[index + 1 :]
                    sets[symbol] |= self.begins(rest) | (
                        sets[left] if self.nullable(rest) else set()
                    )
        return sets


class LeavesNonterminals(Student):
    def begins(self, symbols, seen=None):
        return set(self.leading(symbols))


class NeedsLiteralEpsilon(Student):
    def columns(self, left, right):
        return self.begins(right) if right else self.follow()[left]


class GivesEpsilonAColumn(Student):
    def columns(self, left, right):
        return self.first_of(right)


class HidesConflicts(Student):
    def table(self):
        return {place: rights[:1] for place, rights in super().table().items()}


_EITHER = {
    "end-marker-missing": ForgetsEndMarker,
    "epsilon-leaked": LeaksEpsilon,
    "stopped-at-nullable": StopsAtNullable,
    "follow-not-inherited": InheritsNothing,
    "stopped-early": MakesOnePass,
}
ON_SETS = {
    **_EITHER,
    "epsilon-in-follow": PutsEpsilonInFollow,
    "nonterminal-in-set": LeavesNonterminals,
}
ON_TABLES = {
    **_EITHER,
    "nullable-rule-missed": NeedsLiteralEpsilon,
    "epsilon-as-symbol": GivesEpsilonAColumn,
    "conflict-hidden": HidesConflicts,
}
