"""Rewriting a grammar for predictive parsing: removing left recursion (Aho et al., algorithm 4.19)
and left factoring (algorithm 4.21), with substitution where a shared prefix is hidden."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from grader.engine.classes import is_ll1
from grader.engine.derivations import Symbols, shared_prefix
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import Grammar, analysis, spell
from grader.engine.graphs import reach
from grader.engine.ll1 import ll1_conflicts
from grader.engine.sets import first_of
from grader.engine.symbols import left_recursive, nullable, productive

MAX_ROUNDS = 12  # Of substituting and factoring again, which need not ever end.
MAX_RULES = 400
MAX_ORDERS = 6

Rules = dict[str, list[Symbols]]


class Change(NamedTuple):
    reason: str
    rules: Rules  # The alternatives of the nonterminals that it changed or added.


class Rewriting(NamedTuple):
    grammar: Grammar
    changes: tuple[Change, ...]


def rules_by_left(grammar: Grammar) -> Rules:
    """The start symbol comes first."""
    return {
        left: [rule.right for rule in grammar.alternatives[left]]
        for left in (grammar.start, *grammar.nonterminals)
    }


def common_prefixes(rules: Rules) -> Iterator[tuple[str, Symbols]]:
    """Each nonterminal that needs factoring, with the longest prefix of two of its alternatives."""
    for left, rights in rules.items():
        pairs = pairwise(sorted(set(rights)))
        if prefix := max((a[: shared_prefix(a, b)] for a, b in pairs), key=len, default=()):
            yield left, prefix


class _Rewriter:
    def __init__(self, grammar: Grammar) -> None:
        self.start = grammar.start
        self.names = {*grammar.terminals, *grammar.nonterminals}
        self.changes: list[Change] = []
        useful = productive(grammar)
        self.rules = {
            left: [right for right in dict.fromkeys(rights) if useful.issuperset(right)]
            for left, rights in rules_by_left(grammar).items()
        }

    def grammar(self) -> Grammar:
        used = reach([self.start], lambda s: [x for right in self.rules.get(s, ()) for x in right])
        self.rules = {left: rights for left, rights in self.rules.items() if left in used}
        return Grammar.from_rules((left, r) for left, rights in self.rules.items() for r in rights)

    def fresh(self, left: str) -> str:
        """A new nonterminal, listed after the one that it serves."""
        name = left
        while name in self.names:
            name += "'"
        self.names.add(name)
        listed = list(self.rules.items())
        listed.insert(list(self.rules).index(left) + 1, (name, []))
        self.rules = dict(listed)
        return name

    def change(self, reason: str, rules: Rules) -> None:
        rules = {left: list(dict.fromkeys(rights)) for left, rights in rules.items()}
        self.rules |= rules
        self.changes.append(Change(reason, rules))
        if sum(map(len, self.rules.values())) > MAX_RULES:
            raise LimitError(f"Rewriting the grammar gave up at its limit of {MAX_RULES} rules.")

    def substitute(self, left: str, inner: str, purpose: str) -> None:
        rights: list[Symbols] = []
        for right in self.rules[left]:
            opens = right[:1] == (inner,)
            rights += [(*own, *right[1:]) for own in self.rules[inner]] if opens else [right]
        reason = f"Put the alternatives of {inner} where it begins one of {left}, to {purpose}."
        self.change(reason, {left: rights})

    def leads_to(self, symbol: str, goal: str) -> bool:
        return goal in reach([symbol], lambda s: [r[0] for r in self.rules.get(s, ()) if r])

    def remove_left_recursion(self, last: str) -> None:
        """A loop through several nonterminals ends up in the one that is taken last."""
        order = sorted(self.rules, key=lambda left: left == last)
        for index, left in enumerate(order):
            for inner in order[:index]:
                if any(r[:1] == (inner,) for r in self.rules[left]) and self.leads_to(inner, left):
                    self.substitute(left, inner, "make its left recursion immediate")
            self.remove_immediate(left)

    def remove_immediate(self, left: str) -> None:
        loops = [right[1:] for right in self.rules[left] if right[:1] == (left,)]
        bases = [right for right in self.rules[left] if right[:1] != (left,)]
        if () in loops:
            loops.remove(())
            kept = [right for right in self.rules[left] if right != (left,)]
            self.change(f"Drop {left} -> {left}, which adds no sentence.", {left: kept})
        if not loops:
            return
        tail = self.fresh(left)
        reason = f"Remove the left recursion of {left}: what it repeats goes to {tail}."
        if any(right[-1:] == (left,) for right in (*bases, *loops)):
            reason += f" {left} itself ends in {tail}, so a final {left} needs none after it."

        def continued(rights: list[Symbols]) -> list[Symbols]:
            return [right if right[-1:] == (left,) else (*right, tail) for right in rights]

        self.change(reason, {left: continued(bases), tail: [*continued(loops), ()]})

    def left_factor(self) -> None:
        while found := next(common_prefixes(self.rules), None):
            left, prefix = found
            tail, size = self.fresh(left), len(prefix)
            rights = self.rules[left]
            self.change(
                f"Factor {spell(prefix)} out of the alternatives of {left} that begin with it.",
                {
                    left: [(*prefix, tail) if r[:size] == prefix else r for r in rights],
                    tail: [r[size:] for r in rights if r[:size] == prefix],
                },
            )

    def hidden_prefix(self, grammar: Grammar) -> tuple[str, str] | None:
        """A nonterminal, and another that begins one of its alternatives and hides a clash."""
        recursive = left_recursive(grammar)
        for left in recursive:
            for first, *_ in filter(None, self.rules[left]):
                if first != left and first in nullable(grammar):
                    return left, first
        for left, lookahead, rules in [] if recursive else ll1_conflicts(grammar):
            for pair in combinations((rule.right for rule in rules), 2):
                if all(lookahead in first_of(grammar, right) for right in pair):
                    one, other = pair[0][0], pair[1][0]
                    # Opening the outer one first may bring the inner one to the front of both.
                    inner = one not in self.rules or self.leads_to(other, one)
                    return left, other if inner else one
            # It clashes with what follows it, and where it begins a rule that can be factored.
            for outer, rights in self.rules.items():
                if outer != left and any(right[:1] == (left,) and right[1:] for right in rights):
                    return outer, left
        return None


def _attempt(grammar: Grammar, last: str) -> Rewriting:
    rewriter = _Rewriter(grammar)
    for _ in range(MAX_ROUNDS):
        rewriter.remove_left_recursion(last)
        rewriter.left_factor()
        result = rewriter.grammar()
        if is_ll1(result):
            return Rewriting(result, tuple(rewriter.changes))
        if (hidden := rewriter.hidden_prefix(result)) is None:
            break
        rewriter.substitute(*hidden, "show how it begins")
    else:
        raise LimitError(
            f"Rewriting gave up after {MAX_ROUNDS} rounds of substituting and factoring, with no "
            "LL(1) grammar found. Choose another grammar."
        )
    clashes = [
        f": {rules[0]} and {rules[1]} still clash on {lookahead}"
        for _, lookahead, rules in ll1_conflicts(result)
    ]
    raise InputError(
        "Removing left recursion and left factoring do not make this grammar LL(1)"
        f"{''.join(clashes[:1])}. Choose another grammar."
    )


@analysis
def rewrite_ll1(grammar: Grammar) -> Rewriting:
    """An LL(1) grammar with the same sentences. Raises `InputError` if these methods find none."""
    if grammar.start not in productive(grammar):
        raise InputError("The grammar has no sentences, so there is nothing to rewrite.")
    failures = []
    # The textbook takes the nonterminals as written. Another order may succeed where that fails.
    for last in ("", *left_recursive(grammar)[:MAX_ORDERS]):
        try:
            return _attempt(grammar, last)
        except InputError as error:
            failures.append(error)
    raise failures[0]
