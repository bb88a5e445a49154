"""Cuts a cell into its entries, where a separator may as well be a symbol inside one."""

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import TypeVar

from grader.engine.limits import Budget

# What stands in a cell to say that it is empty, in lower case.
EMPTY_MARKS = frozenset(
    {"-", "--", "---", "_", "x", "×", "✗", "?", ".", "•", "/", "∅", "ø", "n/a", "none", "blank"}
    | {"error", "err", "erro", "fehler", "erreur", "errore", "reject", "出错", "错误", "报错"}
)

# Each looks ahead, so that gaps may overlap: in `a , / b` either mark may be the separator.
_GAPS = tuple(
    re.compile(rf"(?<=\S)(?=({gap})\S)")
    for gap in (r"\s+", r"\s*[/,;|&]\s*", r"\s+(?:or|and|o|ou|oder)\s+")
)
_STEPS = 400_000

_T = TypeVar("_T")


def cell_budget() -> Budget:
    return Budget(_STEPS, "Reading the cells", "Write only the entries in them.")


def entries_of(
    text: str, read_one: Callable[[str], list[_T] | None], budget: Budget
) -> list[_T] | None:
    """The text as the fewest entries that `read_one` takes, or None if no cutting suits it."""
    budget.spend(len(text))
    if (whole := read_one(text)) is not None:
        return whole
    # Where an entry may end, and where the next then begins.
    cuts = {found.span(1) for gap in _GAPS for found in gap.finditer(text)}
    ordered = [*sorted(cuts), (len(text), len(text) + 1)]
    best: dict[int, tuple[int, list[_T]]] = {0: (0, [])}
    for start in sorted({0, *(following for _, following in cuts)}):
        if start not in best:
            continue
        count, before = best[start]
        for end, following in ordered[bisect_left(ordered, (start + 1, 0)) :]:
            budget.spend(1 + (end - start) // 4)
            if following in best and best[following][0] <= count + 1:
                continue
            if (found := read_one(text[start:end].strip())) is not None:
                best[following] = count + 1, before + found
    return best[len(text) + 1][1] if len(text) + 1 in best else None
