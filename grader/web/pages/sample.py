"""A made-up answer with typical slips, so that a newcomer sees marking at one click."""

from typing import Any

from grader.engine.tables import lr_table
from grader.kinds.part import Part

KIND = "slr-table"
LIMITS = {"min_states": 8, "max_states": 10, "epsilon": False}


def answer_with_slips(part: Part) -> dict[str, Any]:
    """The table as the editor would send it, with one reduce left out and one shift astray."""
    header = part.form().sections[0].header
    table = lr_table(part.problem.grammar, "slr").rows
    rows = [[str(state)] + [""] * (len(header) - 1) for state in range(len(table))]
    places: dict[str, list[tuple[int, int, int]]] = {"shift": [], "reduce": []}
    for state, cells in enumerate(table):
        for symbol, actions in cells.items():
            column = header.index(symbol, 1)
            rows[state][column] = "/".join(map(str, actions))
            places.get(actions[0].kind, []).append((state, column, actions[0].target))
    for state, column, _ in places["reduce"][:1]:
        rows[state][column] = ""
    for state, column, target in places["shift"][-1:]:
        rows[state][column] = f"s{target - 1}"
    return {"form": {"": [list(header), *rows]}}
