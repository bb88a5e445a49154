"""Operator-precedence relations (Aho and Ullman, *Principles of Compiler Design*, section 5.3)."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from grader.engine.errors import InputError
from grader.engine.grammar import END, Grammar, Production, analysis
from grader.engine.graphs import propagate
from grader.engine.precedence import Ruling, precedence_symbol, rule_on
from grader.engine.sets import first_bits, in_order, members
from grader.engine.symbols import reachable

YIELDS, EQUALS, TAKES = RELATIONS = ("⋖", "≐", "⋗")
LEADING, TRAILING = SIDES = ("LEADING", "TRAILING")

Pair = tuple[str, str]  # The terminal on the stack, and the one in the input.
Relations = Mapping[Pair, tuple[str, ...]]  # The filled cells. Several relations are a conflict.
EdgeSets = Mapping[str, Mapping[str, Collection[str]]]  # By side, then by nonterminal.


class Ground(NamedTuple):
    """Why a relation holds: a rule, and for ⋖ or ⋗ the nonterminal beside the terminal in it."""

    relation: str
    rule: Production
    nonterminal: str = ""


def require_operator_grammar(grammar: Grammar) -> None:
    for rule in grammar.rules:
        faults = [
            f"has the adjacent nonterminals {left} and {right}"
            for left, right in pairwise(rule.right)
            if grammar.is_nonterminal(left) and grammar.is_nonterminal(right)
        ]
        if faults or not rule.right:
            raise InputError(
                f"This is not an operator grammar: rule {rule.number} ({rule}) "
                f"{faults[0] if faults else 'is an ε-rule, with an empty right side'}. "
                "Rewrite that rule to use operator precedence."
            )


def edge(rule: Production, side: str) -> tuple[str, ...]:
    """The two outermost symbols of a right side, outermost first."""
    return rule.right[:2] if side == LEADING else rule.right[::-1][:2]


@analysis
def edge_sets(grammar: Grammar) -> dict[str, dict[str, tuple[str, ...]]]:
    """The terminals that can be the first, and the last, in what each nonterminal derives."""
    found = {}
    for side in SIDES:
        bits = dict.fromkeys(grammar.nonterminals, 0)
        flows: dict[str, list[str]] = {}
        for rule in grammar.rules:
            symbols = edge(rule, side)
            if grammar.is_nonterminal(symbols[0]):
                flows.setdefault(symbols[0], []).append(rule.left)
                symbols = symbols[1:]
            if symbols:
                bits[rule.left] |= first_bits(grammar)[symbols[0]]
        propagate(bits, flows)
        found[side] = {left: members(grammar, value) for left, value in bits.items()}
    return found


def _grounds(grammar: Grammar, sets: EdgeSets) -> Iterator[tuple[Pair, Ground]]:
    whole = Production(0, grammar.augmented_start, (END, grammar.start, END))
    for rule in (*(rule for rule in grammar.rules if rule.left in reachable(grammar)), whole):
        for index, (left, right) in enumerate(pairwise(rule.right)):
            if grammar.is_nonterminal(left):
                for last in in_order(grammar, sets[TRAILING].get(left, ())):
                    yield (last, right), Ground(TAKES, rule, left)
            elif grammar.is_nonterminal(right):
                for first in in_order(grammar, sets[LEADING].get(right, ())):
                    yield (left, first), Ground(YIELDS, rule, right)
                if rule is not whole and index + 2 < len(rule.right):
                    yield (left, rule.right[index + 2]), Ground(EQUALS, rule)
            else:
                yield (left, right), Ground(EQUALS, rule)


def _by_cell(grammar: Grammar, sets: EdgeSets) -> dict[Pair, dict[str, Ground]]:
    cells: dict[Pair, dict[str, Ground]] = {}
    for pair, ground in _grounds(grammar, sets):
        cells.setdefault(pair, {}).setdefault(ground.relation, ground)
    return cells


@analysis
def grounds(grammar: Grammar) -> dict[Pair, dict[str, Ground]]:
    """Each cell's relations before declared precedence is applied, with one ground for each."""
    return _by_cell(grammar, edge_sets(grammar))


def ruling(grammar: Grammar, pair: Pair) -> Ruling | None:
    """What the declarations say, provided all the rules that end at the first terminal agree."""
    rulings = [
        rule_on(grammar, rule, pair[1])
        for rule in grammar.rules
        if precedence_symbol(grammar, rule._replace(prec=None)) == pair[0]
    ]
    if len({found and found.outcome for found in rulings}) > 1:
        # One token for a unary and a binary operator: a table can only go by the token's own level.
        return rule_on(grammar, Production(-1, "", pair[:1]), pair[1])
    return rulings[0] if rulings else None


def _settled(grammar: Grammar, cells: Mapping[Pair, Collection[str]]) -> Relations:
    table = {}
    for pair, found in cells.items():
        kept = [relation for relation in RELATIONS if relation in found]
        if len(kept) > 1 and TAKES in kept and (decided := ruling(grammar, pair)):
            kept = {"shift": kept[:-1], "reduce": [TAKES], "error": []}[decided.outcome]
        if kept:
            table[pair] = tuple(kept)
    return table


@analysis
def relations(grammar: Grammar) -> Relations:
    """The table. The cell for `$` and `$` is left empty."""
    return _settled(grammar, grounds(grammar))


def relations_from(grammar: Grammar, sets: EdgeSets) -> Relations:
    """The table that follows from somebody's LEADING and TRAILING sets."""
    return _settled(grammar, _by_cell(grammar, sets))
