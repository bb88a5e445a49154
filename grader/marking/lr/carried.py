"""Follow-through: the table that the student's own item sets and FOLLOW sets call for."""

from collections.abc import Iterator

from grader.engine.automata import Method
from grader.engine.grammar import Grammar
from grader.engine.sets import follow_sets
from grader.marking import collection as sets
from grader.marking.diagnosis import explained_by
from grader.marking.earlier import Earlier, carrying
from grader.marking.items.own import own_collection
from grader.marking.lr.cells import Comparison, Place, compare, compare_matched
from grader.marking.lr.graph import Graph
from grader.marking.lr.pairing import Pairs

ITEM_KINDS: dict[Method, tuple[str, ...]] = {
    "lr0": ("lr0-items",),
    "slr": ("lr0-items",),
    "lalr": ("lalr-items", "lr1-items"),
    "clr": ("lr1-items",),
}
FOLLOW_KINDS = ("follow", "first-follow")


def named_pairs(given: Graph, states: dict[str, int]) -> Pairs:
    return {row: states[name] for row, name in enumerate(given.names) if name in states}


def suggested_pairs(given: Graph, method: Method, earlier: Earlier) -> Pairs:
    """The states that the student's item sets gave these names to."""
    items = earlier.get(ITEM_KINDS[method][0])
    return named_pairs(given, items.report.states) if items else {}


def _implied(
    grammar: Grammar, method: Method, given: Graph, own: Comparison, earlier: Earlier
) -> Iterator[tuple[str, Comparison]]:
    follow = None
    part = carrying(earlier, *FOLLOW_KINDS) if method == "slr" else None
    if part and part.report.findings:
        follow = follow_sets(grammar) | part.answer.sets.get("FOLLOW", {})
        states = sets.for_method(grammar, sets.true_collection(grammar, method), method, follow)
        wanted = Graph(sets.table_rows(grammar, states))
        yield "FOLLOW sets", compare_matched(given, wanted, own.matching)
    part = carrying(earlier, *ITEM_KINDS[method])
    if not (part and part.report.findings):
        return
    states, names = own_collection(grammar, part.answer)
    if method == "lalr" and part is earlier.get("lr1-items"):
        states, names = sets.merged_by_core(states), {}
    for source, used in (("item sets", None), ("item sets and FOLLOW sets", follow)):
        if used or source == "item sets":
            wanted = Graph(sets.table_rows(grammar, sets.for_method(grammar, states, method, used)))
            yield source, compare(given, wanted, named_pairs(given, names))


def carried_cells(
    grammar: Grammar, method: Method, given: Graph, own: Comparison, earlier: Earlier
) -> dict[Place, str]:
    """The faulty cells that follow correctly from earlier parts, and from which."""
    carried: dict[Place, str] = {}
    if sets.is_diagnosed(grammar, method):
        for source, other in _implied(grammar, method, given, own, earlier):
            for place in explained_by(own, other):
                carried.setdefault(place, source)
    return carried
