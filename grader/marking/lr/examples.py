"""Chooses the inputs that show a student what their faulty cells do."""

from collections.abc import Mapping
from typing import NamedTuple

from grader.engine.origins import origins
from grader.engine.tables import LRTable
from grader.marking.lr.cells import Comparison, Fault, Place
from grader.marking.lr.graph import Graph
from grader.marking.lr.mishandled import Driver, Mishandling, shortest_mishandled, try_input
from grader.marking.lr.witness import sentence_through

_MOST_EXAMPLES = 12


class Examples(NamedTuple):
    by_cell: dict[Place, Mishandling]
    remark: str  # On the table as a whole.


def _is_harmless(table: LRTable, fault: Fault, mistake: str | None) -> bool:
    """Merging by core keeps the language, and so does a needless reduction by a complete item."""
    machine = table.automaton
    if machine.grammar.precedence:
        return False
    if fault.cause != "cell" or fault.state is None:
        return fault.cause in ("merged", "repeat") and mistake is not None
    behind = origins(machine.grammar, machine.method).behind
    return set(fault.expected) <= set(fault.given) and all(
        action.kind == "reduce" and behind(fault.state, fault.column, action)
        for action in set(fault.given) - set(fault.expected)
    )


def find_examples(
    table: LRTable, given: Graph, own: Comparison, mistakes: Mapping[Place, str]
) -> Examples:
    grammar, method = table.automaton.grammar, table.automaton.method
    faults = [f for f in own.faults.values() if not _is_harmless(table, f, mistakes.get(f.place))]
    if not faults:
        return Examples({}, "")
    start = next((row for row, state in own.matching.pairs.items() if state == 0), None)
    student, right = Driver(grammar, given.rows, start), Driver(grammar, table.rows, 0)
    by_cell = {}
    for fault in [fault for fault in faults if fault.expected][:_MOST_EXAMPLES]:
        for action in fault.expected:
            tokens = sentence_through(grammar, method, fault.state or 0, fault.column, action)
            found = None if tokens is None else try_input(student, right, tokens)
            if found and fault.place in found.consulted:
                by_cell[fault.place] = found
                break
    known = min(by_cell.values(), key=lambda found: len(found.tokens), default=None)
    bound = len(known.tokens) if known else None
    search = shortest_mishandled(student, right, grammar.terminals, bound)
    if search.found:
        by_cell |= {f.place: search.found for f in faults if f.place in search.found.consulted}
    shortest = search.found or known
    if search.gave_up_at is None:
        remark = f"{shortest} No shorter input goes wrong." if shortest else ""
    elif shortest:
        remark = f"{shortest} The search for a shorter input gave up at length {search.gave_up_at}."
    elif search.gave_up_at < 2:
        remark = ""
    else:
        remark = (
            f"Your table handles every input shorter than {search.gave_up_at} tokens correctly. "
            "The search for one that it mishandles gave up there."
        )
    return Examples(by_cell, remark)
