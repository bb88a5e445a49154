"""The targets and limits that a request may name."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple

from grader.engine.automata import METHODS
from grader.engine.errors import InputError
from grader.generator.measures import LL_CONFLICTS, LR_CONFLICTS
from grader.kinds.options import Option

MAX_COUNT = 100_000


class Target(NamedTuple):
    label: str
    tightest: str | None  # The LR class that it fixes.
    table: str  # Whose states are counted, unless the request names another table.
    failing: str | None  # The table whose conflicts are counted.


TARGETS: dict[str, Target] = {
    "lr0": Target("LR(0)", "lr0", "lr0", None),
    "slr": Target("SLR(1) but not LR(0)", "slr", "slr", "lr0"),
    "lalr": Target("LALR(1) but not SLR(1)", "lalr", "lalr", "slr"),
    "clr": Target("LR(1) but not LALR(1)", "clr", "clr", "lalr"),
    "not-lr1": Target("not LR(1)", "not-lr1", "clr", "clr"),
    "ll1": Target("LL(1)", None, "lr0", None),
    "not-ll1": Target("not LL(1)", None, "lr0", "ll1"),
    "ambiguous": Target("ambiguous", None, "slr", "slr"),
    "operator": Target("an operator-precedence grammar", None, "lr0", None),
}


@dataclass(frozen=True)
class Limit(Option):
    """An option that may be left out. Its `default` only gives its type."""

    @property
    def type(self) -> type:
        return type(self.default)


def _range(name: str, what: str, most: int) -> tuple[Limit, Limit]:
    return (
        Limit(f"min_{name}", 0, f"Fewest {what}", bounds=(0, most)),
        Limit(f"max_{name}", 0, f"Most {what}", bounds=(0, 10_000)),
    )


# The most that the generator has names for, and can reach in reasonable time.
CEILINGS = {
    "rules": 30,
    "nonterminals": 12,
    "terminals": 16,
    "right_side": 8,
    "states": 80,
    "conflicts": 30,
}

LIMITS: dict[str, Limit] = {
    limit.name: limit
    for limit in (
        *_range("rules", "rules", CEILINGS["rules"]),
        *_range("nonterminals", "nonterminals", CEILINGS["nonterminals"]),
        *_range("terminals", "terminals", CEILINGS["terminals"]),
        *_range("right_side", "symbols in the longest right side", CEILINGS["right_side"]),
        *_range("states", "states", CEILINGS["states"]),
        Limit("table", "", "The table whose states are counted", METHODS),
        Limit("epsilon", False, "Has an ε-rule"),
        Limit("left_recursion", False, "Is left-recursive"),
        Limit("right_recursion", False, "Is right-recursive"),
        Limit("ll1", False, "Is LL(1)"),
        *_range("conflicts", "conflicts in the table that fails", CEILINGS["conflicts"]),
        Limit("conflict_kind", "", "The kind of every conflict", LR_CONFLICTS + LL_CONFLICTS),
        Limit("multi_pass", False, "FIRST or FOLLOW needs more than one pass"),
        Limit("infinite", False, "The language is infinite"),
        Limit("words", False, "Symbols are words, not letters"),
    )
}


def unknown(what: str, name: Any, known: dict[str, Any]) -> InputError:
    close = get_close_matches(str(name)[:100].lower(), known, 1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return InputError(f"There is no {what} {name!r}.{hint} The {what}s are {', '.join(known)}.")


def spelled(name: str, value: Any) -> str:
    """A limit as messages name it."""
    return f"{name}={str(value).lower()}"
