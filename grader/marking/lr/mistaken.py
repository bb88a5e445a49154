"""Names the mistakes in an LR table, by building the tables that mistaken methods yield."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.engine.automata import METHOD_TITLES, Method, automaton
from grader.engine.grammar import EPSILON, Grammar
from grader.engine.sets import follow_sets
from grader.engine.tables import lr_table
from grader.marking import collection as sets
from grader.marking.diagnosis import Diagnosis, best_fits, explained_by
from grader.marking.lr.cells import Comparison, Fault, Place, compare, compare_matched
from grader.marking.lr.graph import Graph, Row
from grader.marking.mistakes import MISTAKES
from grader.marking.sets.mistaken import mistaken_follow_sets


class _Trial(NamedTuple):
    mistake: str
    why: str
    rows: list[Row]
    same_states: bool = True  # Whether the rows are those of the right automaton.


def diagnose(
    grammar: Grammar, method: Method, given: Graph, own: Comparison
) -> list[Diagnosis[Place]]:
    """The likeliest cause first."""
    found = list(_epsilon_as_symbol(grammar, given, own))
    diagnosed = sets.is_diagnosed(grammar, method)
    if diagnosed:
        found += best_fits(_tried(grammar, method, given, own), own.cost)
    hidden = [
        place
        for place, fault in own.faults.items()
        if fault.cause == "cell" and fault.given and set(fault.given) < set(fault.expected)
    ]
    why = "You wrote one action where the construction puts several: the conflicts are the answer."
    local = [Diagnosis("conflict-hidden", why, hidden)]
    if diagnosed and method == "lalr":
        local += _lookaheads_not_merged(grammar, given, own)
    return found + sorted(local, key=lambda diagnosis: -len(diagnosis.places))


def _tried(
    grammar: Grammar, method: Method, given: Graph, own: Comparison
) -> Iterator[tuple[int, Diagnosis[Place]]]:
    for mistake, why, rows, same_states in _trials(grammar, method, own):
        if rows:
            wanted = Graph(rows)
            other = (
                compare_matched(given, wanted, own.matching)
                if same_states
                else compare(given, wanted)
            )
            yield other.cost, Diagnosis(mistake, why, explained_by(own, other))


def _epsilon_as_symbol(
    grammar: Grammar, given: Graph, own: Comparison
) -> Iterator[Diagnosis[Place]]:
    rows = {row for row, cells in enumerate(given.rows) if EPSILON in cells}
    after = {given.moves[row].get(EPSILON) for row in rows}

    def reduces_nothing(fault: Fault) -> bool:
        lost = set(fault.expected) - set(fault.given)
        return any(a.kind == "reduce" and not grammar.productions[a.target].right for a in lost)

    yield Diagnosis(
        "epsilon-as-symbol",
        "You gave ε a column. An item A -> • is complete: it reduces in the state that holds it.",
        [
            place
            for place, fault in own.faults.items()
            if fault.column == EPSILON
            or (fault.row is not None and fault.row in after)
            or (fault.row in rows and reduces_nothing(fault))
        ],
    )


def _lookaheads_not_merged(
    grammar: Grammar, given: Graph, own: Comparison
) -> Iterator[Diagnosis[Place]]:
    """Each row is judged alone, as a student merges one state at a time."""
    lacking: dict[tuple[int, int], list[Place]] = {}
    for place, fault in own.faults.items():
        lost = any(a.kind == "reduce" and a not in fault.given for a in fault.expected)
        if fault.cause == "cell" and lost and fault.row is not None and fault.state is not None:
            lacking.setdefault((fault.row, fault.state), []).append(place)
    if not lacking:
        return

    def reductions(row: Row) -> set[tuple[str, int]]:
        return {(s, a.target) for s, cell in row.items() for a in cell if a.kind == "reduce"}

    canonical = lr_table(grammar, "clr")
    unmerged = [
        (canonical.automaton.core(state), reductions(row))
        for state, row in enumerate(canonical.rows)
    ]
    rows = [row for row, state in lacking if (state, reductions(given.rows[row])) in unmerged]
    yield Diagnosis(
        "lookaheads-not-merged",
        sets.UNMERGED,
        [place for (row, _), places in lacking.items() if row in rows for place in places],
    )


def _trials(grammar: Grammar, method: Method, own: Comparison) -> Iterator[_Trial]:
    """Only the methods that could have caused faults like these, since each costs a table."""
    faults = own.faults.values()
    added = any(a.kind == "reduce" and a not in f.expected for f in faults for a in f.given)
    lost = any(a.kind == "reduce" and a not in f.given for f in faults for a in f.expected)
    if method == "lalr" and own.matching.repeats:
        why = "This is the canonical LR(1) table: you did not merge states with the same core."
        yield _Trial("states-not-merged", why, lr_table(grammar, "clr").rows, False)
    if method == "clr" and own.matching.merged:
        why = "This is the LALR(1) table: you merged states that differ in their lookaheads."
        yield _Trial("states-merged", why, lr_table(grammar, "lalr").rows, False)
    if added or own.matching.merged:
        yield from _weaker_methods(grammar, method, bool(own.matching.merged))
    if method == "slr" and (lost or added):
        states = sets.true_collection(grammar, method)
        for mistake, follow in mistaken_follow_sets(grammar):
            if follow != follow_sets(grammar):
                why = f"The table was filled from mistaken FOLLOW sets. {MISTAKES[mistake].rule}"
                rows = sets.table_rows(grammar, sets.for_method(grammar, states, method, follow))
                yield _Trial(mistake, why, rows)
    if lost and method in ("lalr", "clr") and sets.looks_past_nullable(grammar):
        states = sets.built_with(grammar, method, sets.short_sighted_closure)
        yield _Trial(
            "stopped-at-nullable", sets.SHORT_SIGHTED, sets.table_rows(grammar, states), False
        )
    if any(f.cause != "cell" or len(f.given) < len(f.expected) for f in faults):
        yield from _shallow_closures(grammar, method, own)


def _weaker_methods(grammar: Grammar, method: Method, merged: bool) -> Iterator[_Trial]:
    weaker: tuple[tuple[Method, str, str], ...] = (
        ("slr", "follow-as-lookahead", "you reduced on FOLLOW, not on the items' lookaheads"),
        ("lr0", "reduce-everywhere", "you reduced under every terminal"),
    )
    for other, mistake, what in weaker[{"lr0": 2, "slr": 1}.get(method, 0) :]:
        table = lr_table(grammar, other)
        why = f"This is the {METHOD_TITLES[other]} table: {what}."
        if method != "clr":
            same = len(table.rows) == len(automaton(grammar, method))
            yield _Trial(mistake, why, table.rows, same)
        elif merged:
            yield _Trial(mistake, why, table.rows, False)
        else:
            states = sets.for_method(grammar, sets.true_collection(grammar, method), other)
            yield _Trial(mistake, what.capitalize() + ".", sets.table_rows(grammar, states))


def _shallow_closures(grammar: Grammar, method: Method, own: Comparison) -> Iterator[_Trial]:
    states = sets.true_collection(grammar, method)
    faulty = {fault.state for fault in own.faults.values() if fault.state is not None}
    nothing_lost = all(sets.cut_short(grammar, states[n]).items == states[n].items for n in faulty)
    if nothing_lost and all(fault.cause == "cell" for fault in own.faults.values()):
        return
    for collection, same_states in (
        ([sets.cut_short(grammar, state) for state in states], True),
        (sets.built_with(grammar, method, sets.shallow_closure), False),
    ):
        rows = sets.table_rows(grammar, sets.for_method(grammar, collection, method))
        yield _Trial("closure-incomplete", sets.SHALLOW, rows, same_states)
