"""What sets a grammar that a lecturer would write apart from one that merely has the class."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from grader.engine.classes import is_ll1, tightest_class
from grader.engine.grammar import Grammar
from grader.engine.language import shortest_yields
from grader.engine.symbols import cyclic, productive
from grader.generator.edits import Rules
from grader.generator.limits import TARGETS
from grader.generator.request import Request


def awkwardness(rules: Rules, request: Request) -> float:
    """A walk is e times less likely to stay at rules that score one more."""
    score = 0.0
    for _, right in rules:
        score += 0.5 + (0.0, 0.0, 0.5, 1.3, 3.2)[min(len(right), 4)] + 2 * max(0, len(right) - 4)
        for a, b in pairwise(right):
            score += 2.0 * (a == b) + 1.2 * (a.islower() and b.islower())
    # A real terminal has one or two jobs, and no left side has most of the rules.
    uses = Counter(symbol for _, right in rules for symbol in right)
    score += sum(0.6 * (count - 1) ** 1.5 for symbol, count in uses.items() if symbol.islower())
    score += 1.0 * max(0, uses["S"] - 1)
    score += sum(max(0, count - 3) for count in Counter(left for left, _ in rules).values())
    if request.target == "ll1" and all(right for _, right in rules):
        score += 4  # FOLLOW would play no part in the table.
    return score


def is_sound(grammar: Grammar) -> bool:
    """Whether rules that are all reachable are also productive and free of cycles."""
    return (
        bool(grammar.terminals)
        and productive(grammar).issuperset(grammar.nonterminals)
        and not cyclic(grammar)
    )


def _padding(rules: Rules, request: Request) -> dict[str, bool]:
    """The nonterminals that could be written out in place, and whether each may yet be needed."""
    rights: dict[str, list[str]] = {}
    for left, right in rules:
        rights.setdefault(left, []).append(right)
    # LL(1) grammars are LALR(1) unless some nonterminal derives ε alone (Beatty, 1982).
    needs_markers = request.target == "clr" and bool(request.limits.get("ll1"))
    found = {}
    for left, own in rights.items():
        places = [right for _, right in rules for symbol in right if symbol == left]
        trivial = len(own[0]) < 2 and not own[0].islower()
        if left == "S":
            if len(own) == 1 and trivial:
                found[left] = False
        elif len(own) == 1:
            shared = sum(right == own[0] for _, right in rules) > 1
            found[left] = needs_markers or (shared and not trivial)
        elif places == [left] or any(sorted(own) == sorted(rights[o]) for o in rights if o < left):
            found[left] = False
    return found


def plain_flaws(rules: Rules, request: Request) -> int:
    """The flaws that can be seen without building a table."""
    excusable = TARGETS[request.target].tightest in ("lalr", "clr", "not-lr1")
    padding = sum(not (excusable and maybe) for maybe in _padding(rules, request).values())
    stutters = sum(a == b == c for _, r in rules for a, b, c in zip(r, r[1:], r[2:], strict=False))
    return padding + stutters


def deep_flaws(rules: Rules, grammar: Grammar, request: Request) -> Iterator[bool]:
    """One test at a time, for rules that meet the request and have no plain flaw."""
    yield len(shortest_yields(grammar)[grammar.start]) > max(6, len(rules))
    if request.target in ("not-ll1", "operator"):
        # Otherwise most would be ambiguous, and no rewriting or table could parse them.
        yield tightest_class(grammar) == "not-lr1"
    for name in _padding(rules, request):
        [body] = [right for left, right in rules if left == name]
        inlined = Grammar.from_rules((a, b.replace(name, body)) for a, b in rules if a != name)
        yield tightest_class(inlined) == tightest_class(grammar) and (
            is_ll1(inlined) or not request.limits.get("ll1")
        )
