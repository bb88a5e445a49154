"""Names the mistakes in an LR table, by building the tables that mistaken methods yield."""

from collections.abc import Iterator

from grader.engine.automata import Method
from grader.engine.grammar import EPSILON, Grammar
from grader.engine.tables import lr_table
from grader.marking import collection as sets
from grader.marking.diagnosis import Diagnosis, best_fits, explained_by
from grader.marking.lr import trials
from grader.marking.lr.cells import Comparison, Fault, Place, compare, compare_matched
from grader.marking.lr.graph import Graph, Row
from grader.marking.lr.trials import Trial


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
    # A state that the student's moves lead to was found, whatever the method: its row is lost.
    unwritten = {p for p, f in own.faults.items() if f.row is not None and f.cause == "missing"}
    shapes = set(given.shapes[: given.written])
    for mistake, why, wanted, same_states in _trials(grammar, method, own):
        # Each row that the other table has nothing like would cost a cell at least.
        if max(len(shapes - wanted.distinct), len(wanted.distinct - shapes)) > own.cost:
            continue
        if same_states and not own.matching.merged and len(given) == len(wanted):
            other = compare_matched(given, wanted, own.matching)
        else:
            other = compare(given, wanted)
        places = [place for place in explained_by(own, other) if place not in unwritten]
        yield other.cost, Diagnosis(mistake, why, places)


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


def _trials(grammar: Grammar, method: Method, own: Comparison) -> Iterator[Trial]:
    """Only the methods that could have caused faults like these, since each costs a table."""
    faults = own.faults.values()
    added = any(a.kind == "reduce" and a not in f.expected for f in faults for a in f.given)
    lost = any(a not in f.given for f in faults for a in f.expected)
    whole_states = any(fault.cause != "cell" for fault in faults)
    if method in ("lalr", "clr") and whole_states:
        yield from trials.other_merging(grammar, method)
    if added or whole_states:
        yield from trials.weaker_methods(grammar, method)
    if method == "slr":
        yield from trials.mistaken_follow(grammar)
    if method in ("lalr", "clr") and (lost or whole_states):
        yield from trials.short_sighted(grammar, method)
    if lost or whole_states:
        yield from trials.shallow(grammar, method)
