"""Cuts a cell into its entries, where a separator may as well be a symbol inside one."""

import re
from collections.abc import Callable
from typing import TypeVar

from grader.engine.limits import Budget

# What stands in a cell to say that it is empty, in lower case.
EMPTY_MARKS = frozenset(
    {"-", "--", "---", "_", "x", "×", "✗", "?", ".", "•", "/", "∅", "ø", "n/a", "none", "blank"}
    | {"error", "err", "erro", "fehler", "erreur", "errore", "reject", "出错", "错误", "报错"}
)

_CUT = re.compile(r"\s+(?:or|and|o|ou|oder)\s+|\s+|[/,;|&]")
_STEPS = 400_000

_T = TypeVar("_T")


def cell_budget() -> Budget:
    return Budget(_STEPS, "Reading the cells", "Write only the entries in them.")


def entries_of(
    text: str, read_one: Callable[[str], list[_T] | None], budget: Budget
) -> list[_T] | None:
    """The text as the fewest entries that `read_one` takes, or None if no cutting suits it."""
    if (whole := read_one(text)) is not None:
        return whole
    cuts = [cut.span() for cut in _CUT.finditer(text)] + [(len(text), len(text))]
    # By the place where the next entry may begin: how many there were so far, and what they say.
    best: dict[int, tuple[int, list[_T]]] = {0: (0, [])}
    for index, start in enumerate([0] + [end for _, end in cuts[:-1]]):
        if start not in best:
            continue
        count, before = best[start]
        for end, following in cuts[index:]:
            part = text[start:end]
            budget.spend(1 + len(part) // 20)
            cost = count + bool(part)
            if part != part.strip() or (following in best and best[following][0] <= cost):
                continue
            if (found := read_one(part) if part else []) is not None:
                best[following] = cost, before + found
    count, entries = best.get(len(text), (0, []))
    return entries if count else None
