"""Marks an operator-precedence table by the cell, and LEADING and TRAILING by the member."""

from collections.abc import Iterator
from itertools import product

from grader.engine.grammar import END, Grammar
from grader.engine.operators import EQUALS, SIDES, Pair, edge_sets, relations, relations_from
from grader.engine.sets import in_order
from grader.marking.precedence.explain import (
    DECLARED_RULE,
    RELATION_RULE,
    SET_RULE,
    why_cell,
    why_member,
    why_not_relation,
)
from grader.marking.report import Finding, Report, Sheet, verdict_on
from grader.notation.precedence import SETS, TABLE, PrecedenceAnswer
from grader.notation.sets import braced

_MOST_ARGUED = 5  # Members of one set.
_CARRIED = "This follows correctly from your own LEADING and TRAILING sets, where the fault lies."


def _set_findings(grammar: Grammar, answer: PrecedenceAnswer) -> Iterator[Finding]:
    for left, side in product(grammar.nonterminals, SIDES):
        given = answer.sets.get(side, {}).get(left, frozenset())
        expected = edge_sets(grammar)[side][left]
        if faults := in_order(grammar, given ^ set(expected)):
            why = " ".join(why_member(grammar, side, left, s) for s in faults[:_MOST_ARGUED])
            verdict = verdict_on(given - set(expected), set(expected) - given)
            wrote = tuple(in_order(grammar, given))
            yield Finding(left, side, verdict, wrote, expected, why, SET_RULE, section=SETS)


def _members(grammar: Grammar, answer: PrecedenceAnswer) -> tuple[int, int]:
    """Those that are right, and those in either answer."""
    pairs = [
        (answer.sets.get(side, {}).get(left, frozenset()), set(expected))
        for side, sets in edge_sets(grammar).items()
        for left, expected in sets.items()
    ]
    return sum(len(a & b) for a, b in pairs), sum(len(a | b) for a, b in pairs)


def _sheets(grammar: Grammar, answer: PrecedenceAnswer, with_sets: bool) -> Iterator[Sheet]:
    if with_sets:
        sets = {
            left: {
                s: braced(grammar, given[left]) for s, given in answer.sets.items() if left in given
            }
            for left in grammar.nonterminals
        }
        yield Sheet("Nonterminal", SIDES, sets, SETS)
    rows: dict[str, dict[str, str]] = {left: {} for left in grammar.lookaheads}
    for (left, right), cell in answer.relations.items():
        rows[left][right] = " ".join(cell)
    yield Sheet("Terminal", grammar.lookaheads, rows, TABLE if with_sets else "")


def mark_precedence_table(
    grammar: Grammar, answer: PrecedenceAnswer, with_sets: bool, share: float
) -> Report:
    right, given = relations(grammar), dict(answer.relations)
    if given.get((END, END)) == (EQUALS,):
        del given[END, END]  # Textbooks differ on this cell.
    cells = product(grammar.lookaheads, grammar.lookaheads)
    places = [pair for pair in cells if pair in right or pair in given]
    faulty = [pair for pair in places if given.get(pair) != right.get(pair)]
    earned, total = _members(grammar, answer) if with_sets else (0, 0)
    carried: set[Pair] = set()
    if with_sets and given and 2 * earned >= total:
        sets = {side: {**edge_sets(grammar)[side], **answer.sets.get(side, {})} for side in SIDES}
        own = relations_from(grammar, sets)
        carried = {pair for pair in faulty if given.get(pair) == own.get(pair)}

    def finding(pair: Pair) -> Finding:
        wrote, expected = given.get(pair, ()), right.get(pair, ())
        whys = [why_cell(grammar, pair), *(why_not_relation(grammar, pair, r) for r in wrote)]
        hint = f"{RELATION_RULE} {DECLARED_RULE}" if grammar.precedence else RELATION_RULE
        verdict = verdict_on(wrote, expected)
        if pair in carried:
            verdict, hint, whys = "carried", _CARRIED, [_CARRIED, *whys]
        hidden = len(expected) > 1 and len(wrote) == 1 and wrote[0] in expected
        mistake = "conflict-hidden" if hidden and pair not in carried else None
        why, section = " ".join(filter(None, whys)), TABLE if with_sets else ""
        return Finding(*pair, verdict, wrote, expected, why, hint, mistake, section)

    unasked = f"{' and '.join(SIDES)} are not asked for here, so they were not marked."
    return Report(
        (earned + len(places) - len(faulty) + share * len(carried)) / (total + len(places)),
        (*(_set_findings(grammar, answer) if with_sets else ()), *map(finding, faulty)),
        sheets=tuple(_sheets(grammar, answer, with_sets)),
        warnings=(unasked,) if answer.sets and not with_sets else (),
    )
