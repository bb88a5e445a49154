"""The tables that mistaken methods yield. Each is built once for a grammar, when first needed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from grader.engine.automata import METHOD_TITLES, Method, automaton
from grader.engine.grammar import Grammar, analysis
from grader.engine.sets import follow_sets
from grader.engine.tables import lr_table
from grader.marking import collection as sets
from grader.marking.lr.graph import Graph, Row, right_graph
from grader.marking.mistakes import MISTAKES
from grader.marking.sets.mistaken import mistaken_follow_sets

_WEAKER: tuple[tuple[Method, str, str], ...] = (
    ("slr", "follow-as-lookahead", "you reduced on FOLLOW, not on the items' lookaheads"),
    ("lr0", "reduce-everywhere", "you reduced under every terminal"),
)


class Trial(NamedTuple):
    mistake: str
    why: str
    table: Graph
    same_states: bool  # Whether its rows are those of the right automaton.


def _trials(
    grammar: Grammar, method: Method, mistake: str, why: str, tables: Iterable[list[Row]]
) -> Iterator[Trial]:
    """One for each table that differs from the right one and from those before it."""
    right = right_graph(grammar, method)
    seen = [[], right.rows]
    for rows in tables:
        if rows not in seen:
            seen.append(rows)
            table = Graph(rows)
            same = len(table) == len(right) and all(
                moves.items() <= true.items()
                for moves, true in zip(table.moves, right.moves, strict=True)
            )
            yield Trial(mistake, why, table, same)


@analysis
def other_merging(grammar: Grammar, method: Method) -> list[Trial]:
    if method == "lalr":
        why = "This is the canonical LR(1) table: you did not merge states with the same core."
        return [Trial("states-not-merged", why, right_graph(grammar, "clr"), False)]
    why = "This is the LALR(1) table: you merged states that differ in their lookaheads."
    return [Trial("states-merged", why, right_graph(grammar, "lalr"), False)]


@analysis
def weaker_methods(grammar: Grammar, method: Method) -> list[Trial]:
    trials: list[Trial] = []
    for other, mistake, what in _WEAKER[{"lr0": 2, "slr": 1}.get(method, 0) :]:
        why = f"This is the {METHOD_TITLES[other]} table: {what}."
        trials += _trials(grammar, method, mistake, why, [lr_table(grammar, other).rows])
        if len(automaton(grammar, method)) != len(automaton(grammar, other)):
            states = sets.for_method(grammar, sets.true_collection(grammar, method), other)
            why = f"The states are right, but {what}."
            trials += _trials(grammar, method, mistake, why, [sets.table_rows(grammar, states)])
    return trials


@analysis
def mistaken_follow(grammar: Grammar) -> list[Trial]:
    states = sets.true_collection(grammar, "slr")
    trials: list[Trial] = []
    for mistake, follow in mistaken_follow_sets(grammar):
        if follow != follow_sets(grammar):
            why = f"The table was filled from mistaken FOLLOW sets. {MISTAKES[mistake].rule}"
            rows = sets.table_rows(grammar, sets.for_method(grammar, states, "slr", follow))
            trials += _trials(grammar, "slr", mistake, why, [rows])
    return trials


@analysis
def short_sighted(grammar: Grammar, method: Method) -> list[Trial]:
    tables = (sets.table_rows(grammar, states) for states in sets.short_sighted(grammar, method))
    return list(_trials(grammar, method, "stopped-at-nullable", sets.SHORT_SIGHTED, tables))


@analysis
def shallow(grammar: Grammar, method: Method) -> list[Trial]:
    tables = (
        sets.table_rows(grammar, sets.for_method(grammar, states, method))
        for states in sets.shallow(grammar, method)
    )
    return list(_trials(grammar, method, "closure-incomplete", sets.SHALLOW, tables))
