"""The conflicts that keep a grammar out of a class, and whether a student's is one of them.

A class is a property of the rules, so a conflict that declared precedence settles still counts.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grader.engine.automata import METHOD_TITLES, METHODS, Method
from grader.engine.classes import classify
from grader.engine.grammar import Grammar, analysis
from grader.engine.items import Item
from grader.engine.ll1 import ll1_conflicts
from grader.engine.origins import origins
from grader.engine.symbols import cyclic, left_recursive
from grader.engine.tables import lr_table
from grader.marking.ll1.explain import describe_ll1_conflict
from grader.marking.names import describe_conflict, listed
from grader.notation.conflict_claims import CitedRule, ConflictClaim

_METHODS: dict[str, Method] = {method: method for method in METHODS}


class _Clash(NamedTuple):
    lookahead: str
    choices: tuple[tuple[Item, ...], ...]  # For each entry of the cell, the items behind it.
    shifts: bool = False  # Whether the first entry is a shift.


def is_in(grammar: Grammar, name: str) -> bool:
    return bool(classify(grammar).to_dict()[name])


@analysis
def _clashes(grammar: Grammar, name: str) -> list[_Clash]:
    if name == "ll1":
        return [
            _Clash(lookahead, tuple((Item(rule, 0),) for rule in rules))
            for _, lookahead, rules in ll1_conflicts(grammar)
        ]
    behind = origins(grammar, _METHODS[name]).behind
    return [
        _Clash(
            c.symbol,
            tuple(tuple(behind(c.state, c.symbol, action)) for action in c.actions),
            c.kind == "shift/reduce",
        )
        for c in lr_table(grammar, _METHODS[name]).conflicts
    ]


def sample_conflict(grammar: Grammar, name: str) -> str:
    """One justification for a no, as a student may write it."""
    if cycle := cyclic(grammar):
        return f"cycle through {cycle[0]}"
    clash = _clashes(grammar, name)[0]
    items = [choice[0] for choice in clash.choices[:2]]
    cited = [str(item.production if name == "ll1" else item) for item in items]
    return f"on {clash.lookahead}: {' versus '.join(cited)}"


def _cites(cited: CitedRule, item: Item) -> bool:
    rule = item.production
    return (cited.left, cited.right) == (rule.left, rule.right) and cited.dot in (None, item.dot)


def _describes(claim: ConflictClaim, clash: _Clash, predictive: bool) -> bool:
    if claim.lookaheads and clash.lookahead not in claim.lookaheads:
        return False
    if predictive and claim.nonterminal not in (None, clash.choices[0][0].production.left):
        return False
    sorts = {"shift/reduce": clash.shifts, "reduce/reduce": len(clash.choices) - clash.shifts > 1}
    if claim.sort and (predictive or not sorts[claim.sort]):
        return False
    # A prediction has no dot, so one that ends a sentence is not held against it.
    rules = [rule._replace(dot=None) for rule in claim.rules] if predictive else claim.rules
    entries = [
        {n for n, items in enumerate(clash.choices) if any(_cites(rule, item) for item in items)}
        for rule in rules
    ]
    if not all(entries):
        return False
    named = {entry for found in entries for entry in found}
    if not claim.lookaheads:
        return len(entries) > 1 and len(named) > 1
    if predictive:
        return bool(named) or claim.nonterminal is not None
    return bool(named - {0} if clash.shifts else named)


def justifies(grammar: Grammar, name: str, claim: ConflictClaim) -> bool:
    """Whether the claim is a real conflict of the class's table, or a real cause of one."""
    if claim.left_recursion and name == "ll1" and (recursive := left_recursive(grammar)):
        blamed = claim.nonterminal or next((rule.left for rule in claim.rules), recursive[0])
        return blamed in recursive and not claim.strays
    if claim.cycle:
        return claim.nonterminal in cyclic(grammar)
    return not claim.strays and any(
        _describes(claim, clash, name == "ll1") for clash in _clashes(grammar, name)
    )


def _conflicts(grammar: Grammar, name: str) -> Iterator[str]:
    if name == "ll1":
        for _, lookahead, rules in ll1_conflicts(grammar):
            yield describe_ll1_conflict(grammar, lookahead, rules)
        return
    table = lr_table(grammar, _METHODS[name])
    for conflict in table.conflicts:
        text = describe_conflict(table.automaton, conflict.state, conflict.symbol, conflict.actions)
        settled = " Precedence settles it, but a class depends on the rules alone."
        yield text + settled * conflict.settled


def why_class(grammar: Grammar, name: str) -> str:
    """Why the grammar is, or is not, in the class."""
    title = METHOD_TITLES[name]
    if cycle := cyclic(grammar):
        verb = "derives itself" if len(cycle) == 1 else "each derive themselves"
        return f"The grammar is not {title}: {listed(cycle)} {verb}, and a cycle is in no class."
    if not is_in(grammar, name):
        conflict = next(_conflicts(grammar, name))
        return f"The grammar is not {title}: its table has a conflict. {conflict}"
    claim, tightest = f"The grammar is {title}", classify(grammar).tightest
    if name == "ll1":
        return f"{claim}: no two rules for one nonterminal go under the same lookahead."
    if name != tightest:
        return f"{claim}, since it is {METHOD_TITLES[tightest]}, and that class lies within."
    states = len(lr_table(grammar, _METHODS[name]).rows)
    sentence = f"{claim}: no cell in the {states} states of its table holds two actions."
    if name == METHODS[0]:
        return sentence
    weaker = METHODS[list(_METHODS).index(name) - 1]
    cure = {
        "slr": "Reducing only on FOLLOW",
        "lalr": "Reducing only on each item's own lookaheads",
        "clr": "Keeping apart the states that differ in lookaheads",
    }[name]
    return f"{sentence} {cure} removes every conflict of the {METHOD_TITLES[weaker]} table."
