"""What sets a grammar that a lecturer would write apart from one that merely has the class."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from grader.engine.classes import is_ll1, tightest_class
from grader.engine.grammar import Grammar
from grader.engine.language import shortest_yields
from grader.engine.symbols import cyclic, productive
from grader.generator.edits import Rules
from grader.generator.names import jobs
from grader.generator.request import Request


@lru_cache(maxsize=20_000)
def _rule_awkwardness(right: str, adjacent: float) -> float:
    score = 0.5 + (0.0, 0.0, 0.5, 1.3, 3.2)[min(len(right), 4)] + 2 * max(0, len(right) - 4)
    for a, b in pairwise(right):
        score += 2.0 * (a == b) + adjacent * (a.islower() and b.islower())
    return score


def _unlike_expressions(rules: Rules) -> float:
    """Operator precedence is about infix operators between a few kinds of operand."""
    found = [job for own in jobs(rules).values() for job in own]
    return (
        5.0 * (found.count("infix") == 0)
        + 2.0 * (found.count("infix") < 2)
        + 5.0 * max(0, found.count("atom") - 2)
        + 3.0 * max(0, found.count("prefix") - 1)
        + 3.0 * max(0, found.count("postfix") - 1)
        + 5.0 * ("atom" not in found)
        + 4.0 * (len(_alternatives(rules)["S"]) == 1)
        - 1.2 * len(rules)
    )


def awkwardness(rules: Rules, request: Request) -> float:
    """A walk is e times less likely to stay at rules that score one more."""
    operators = request.target == "operator"
    words = request.limits.get("words", False)
    # What two terminals side by side cost. Once they have names, that seldom makes sense.
    adjacent = 9.0 if operators else 3.0 if words else 1.2
    score = sum([_rule_awkwardness(right, adjacent) for _, right in rules])
    # A real terminal has one or two jobs, and no left side has most of the rules.
    lefts, rights = map("".join, zip(*rules, strict=True))
    for symbol in sorted(set(rights)):
        if symbol.islower():
            score += (9.0 if operators else 0.6) * (rights.count(symbol) - 1) ** 1.5
    score += max(0, rights.count("S") - 1 - operators)
    score += sum([max(0, lefts.count(left) - 3) for left in set(lefts)])
    if operators:
        score += _unlike_expressions(rules)
    elif words:
        score += 2.5 * sum(len(set(own)) - 1 for own in jobs(rules).values())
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


def _alternatives(rules: Rules) -> dict[str, list[str]]:
    rights: dict[str, list[str]] = {}
    for left, right in rules:
        rights.setdefault(left, []).append(right)
    return rights


def plain_flaws(rules: Rules, request: Request) -> int:
    """Padding and stutters, which can be seen without building a table."""
    rights = _alternatives(rules)
    bodies = [right for _, right in rules]
    text = " ".join(bodies)
    flaws = sum(symbol * 3 in text for symbol in set(text) - {" "})
    flaws += len(rights) - len({frozenset(own) for own in rights.values() if len(own) > 1})
    for left, own in rights.items():
        if len(own) > 1:
            # Its rules could stand in the place of the one rule that is nothing but its name.
            flaws += left != "S" and text.count(left) == 1 and left in bodies
        elif left == "S":
            flaws -= len(own[0]) > 1 or own[0].islower()
        elif request.target == "clr":
            # Two names for one handle are what makes the class. An LL(1) grammar even needs a
            # nonterminal that derives ε alone, or it is LALR(1) (Beatty, 1982).
            rival = bodies.count(own[0]) > 1 and text.count(left) > 1 and own[0] != own[0].upper()
            flaws -= rival or bool(request.limits.get("ll1"))
    return flaws


def is_unparsable(grammar: Grammar, request: Request) -> bool:
    """Most grammars of these two targets are ambiguous, and no rewriting or table can mend that."""
    return request.target in ("not-ll1", "operator") and tightest_class(grammar) == "not-lr1"


def deep_flaws(rules: Rules, grammar: Grammar, request: Request) -> Iterator[bool]:
    """One test at a time, for rules that meet the request and have no plain flaw."""
    yield len(shortest_yields(grammar)[grammar.start]) > max(6, len(rules))
    for name, (body, *others) in _alternatives(rules).items():
        if name != "S" and not others:
            # A nonterminal with one rule is padding unless the class depends on it.
            inlined = Grammar.from_rules((a, b.replace(name, body)) for a, b in rules if a != name)
            yield request.in_class(inlined) and (is_ll1(inlined) or not request.limits.get("ll1"))
