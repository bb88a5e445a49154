"""Tables lined up with spaces, whose bars part only groups of columns, as in textbooks."""

import re
from itertools import accumulate

from grader.engine.grammar import Grammar
from grader.notation.grids.cells import Cells
from grader.notation.grids.ruled import BOX_BAR, is_rule
from grader.notation.grids.widths import display_width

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


def _places(parts: list[str]) -> list[int]:
    return list(accumulate(display_width(part) + 1 for part in parts[:-1]))


def without_group_bars(text: str, grammar: Grammar) -> str | None:
    """The text with spaces for those bars. None unless it is such a table, and its bars line up."""
    bar = BOX_BAR if BOX_BAR.search(text) or "|" in grammar.terminals else re.compile(r"\|")
    if not bar.search(text):
        return None
    cells = Cells(grammar)
    lines: list[str] = []
    header: list[int] = []
    for line in text.split("\n"):
        parts = [""] if is_rule(line) else bar.split(line.expandtabs())
        if header and len(parts) > 1:
            places = _places(parts)
            if not {at for at in header if at <= display_width(line.rstrip())} <= set(places):
                return None
            # Any other bar joins the actions of a conflict.
            joints = [" " if at in header else "|" for at in places]
            lines.append("".join(map(str.__add__, parts, [*joints, ""])))
            continue
        if not header and len(parts) > 1 and _is_header(parts, cells):
            header = _places(parts)
        elif not header and len(parts) > 1 and not cells.names_groups(" ".join(parts)):
            return None
        lines.append(" ".join(parts))
        if not header and len(lines) > _LINES_ABOVE_A_HEADER:
            return None
    return "\n".join(lines) if header else None
