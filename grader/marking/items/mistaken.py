"""Names the mistakes in item sets, by building the collections that mistaken methods yield."""

from collections.abc import Iterator

from grader.engine.automata import Method
from grader.engine.grammar import EPSILON, Grammar
from grader.engine.sets import follow_sets
from grader.marking import collection as sets
from grader.marking.collection import Collection, Items
from grader.marking.diagnosis import Diagnosis, best_fits, explained_by
from grader.marking.items.compare import Comparison, Place, compare
from grader.marking.items.written import asked_for, shifts_epsilon


def _trials(
    grammar: Grammar, method: Method, own: Comparison
) -> Iterator[tuple[str, str, Collection]]:
    true = sets.true_collection(grammar, method)
    if method == "lalr" and own.matching.repeats:
        why = "These are the canonical LR(1) sets: you did not merge those with the same core."
        yield "states-not-merged", why, sets.true_collection(grammar, "clr")
    if method == "clr" and len(own.matching.pairs) < len(true):
        why = "These are the LALR(1) sets: you merged states that differ in their lookaheads."
        yield "states-merged", why, sets.true_collection(grammar, "lalr")
    if method != "lr0":
        why = "You gave each item FOLLOW of its left side, not the lookaheads of its own state."
        for states in (sets.true_collection(grammar, "lr0"), true):
            yield "follow-as-lookahead", why, sets.with_lookaheads(states, follow_sets(grammar))
        for states in sets.short_sighted(grammar, method):
            yield "stopped-at-nullable", sets.SHORT_SIGHTED, states
    if method != "lr0" or any(fault.given is None for fault in own.faults.values()):
        for states in sets.shallow(grammar, method):
            yield "closure-incomplete", sets.SHALLOW, states
        why = "You listed the kernel items alone, but a state also holds all that closure adds."
        yield "closure-incomplete", why, [s._replace(items=sets.kernel_of(s.items)) for s in true]


def _unclosed_states(grammar: Grammar, given: list[Items], own: Comparison) -> list[Place]:
    """States that stop after one round of closure, where that loses more than a slip would."""
    lacking: dict[int, list[Place]] = {}
    for place, fault in own.faults.items():
        if fault.cause == "cell" and fault.given is None and not fault.item.is_kernel:
            lacking.setdefault(place[0], []).append(place)
    return [
        place
        for row, places in lacking.items()
        if len(places) > 1
        and given[row].keys() == sets.shallow_closure(grammar, sets.kernel_of(given[row])).keys()
        for place in places
    ]


def _unmerged_states(grammar: Grammar, given: list[Items], own: Comparison) -> list[Place]:
    canonical = asked_for(grammar, sets.true_collection(grammar, "clr"))
    return [
        place
        for place, fault in own.faults.items()
        if fault.cause == "cell" and given[place[0]] in canonical
    ]


def diagnose(
    grammar: Grammar, method: Method, given: list[Items], own: Comparison
) -> list[Diagnosis[Place]]:
    """The likeliest cause first."""
    why = "You moved the dot over ε. The item A -> • is complete as it stands, and leads nowhere."
    shifted = [
        place
        for place, fault in own.faults.items()
        if shifts_epsilon(fault.item) or EPSILON in (fault.given or ())
    ]
    found = [Diagnosis("epsilon-as-symbol", why, shifted)]
    if sets.is_diagnosed(grammar, method):
        tried = []
        for mistake, why, states in _trials(grammar, method, own):
            if states:
                other = compare(given, asked_for(grammar, states))
                tried.append((other.cost, Diagnosis(mistake, why, explained_by(own, other))))
        found += best_fits(tried, own.cost)
        unclosed = _unclosed_states(grammar, given, own)
        found.append(Diagnosis("closure-incomplete", sets.SHALLOW, unclosed))
        if method == "lalr":
            unmerged = _unmerged_states(grammar, given, own)
            found.append(Diagnosis("lookaheads-not-merged", sets.UNMERGED, unmerged))
    return found
