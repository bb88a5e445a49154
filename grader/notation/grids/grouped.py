"""Tables lined up with spaces, whose bars part only groups of columns, as in textbooks."""

import re
from itertools import islice

from grader.engine.grammar import Grammar
from grader.notation.grids.cells import Cells
from grader.notation.grids.ruled import BOX_BAR, is_rule
from grader.notation.grids.widths import display_width, edges

_LINES_ABOVE_A_HEADER = 10


def _is_header(parts: list[str], cells: Cells) -> bool:
    """A corner, and then different symbols, of which some share the room between two bars."""
    corner, *rest = parts if parts[0] else parts[1:]  # A bar that opens the line is a border.
    if corner.strip() and (cells.is_symbol(corner) or not cells.is_title(corner)):
        return False
    groups = [part.split() for part in rest if part.strip()]
    symbols = [word for group in groups for word in group]
    distinct = len(groups) < len(symbols) == len(set(symbols))
    return distinct and all(map(cells.is_symbol, symbols))


def _unbarred(parts: list[str], bars: list[int]) -> str | None:
    """A row with spaces for the header's bars, or None if it lacks one of them."""
    places, width = edges(parts[:-1]), display_width("|".join(parts).rstrip())
    if not {at for at in bars if at <= width} <= set(places):
        return None
    # Any other bar joins the actions of a conflict.
    joints = [" " if at in bars else "|" for at in places]
    return "".join(map(str.__add__, parts, [*joints, ""]))


def without_group_bars(text: str, grammar: Grammar) -> str | None:
    """The text with spaces for those bars. None unless it is such a table, and its bars line up."""
    bar = BOX_BAR if BOX_BAR.search(text) or "|" in grammar.terminals else re.compile(r"\|")
    if not bar.search(text):
        return None
    cells = Cells(grammar)
    split = ([""] if is_rule(line) else bar.split(line.expandtabs()) for line in text.split("\n"))
    lines = []
    for parts in islice(split, _LINES_ABOVE_A_HEADER + 1):
        lines.append(" ".join(parts))
        if len(parts) > 1 and _is_header(parts, cells):
            break
        if len(parts) > 1 and not cells.names_groups(lines[-1]):
            return None
    else:
        return None
    bars = edges(parts[:-1])
    for parts in split:
        row = _unbarred(parts, bars) if len(parts) > 1 else parts[0]
        if row is None:
            return None
        lines.append(row)
    return "\n".join(lines)
