"""The kinds of exercise. A new kind is one module and one line in the registry below."""

from difflib import get_close_matches
from functools import cache
from importlib import import_module
from typing import Any

from grader.engine.errors import InputError
from grader.kinds.base import Kind

# Each module lists its kinds in KINDS. It is imported on first use, which keeps commands quick.
_MODULES = {
    "first": "sets",
    "follow": "sets",
    "first-follow": "sets",
    "ll1-table": "ll1_table",
    "lr0-items": "item_sets",
    "lr1-items": "item_sets",
    "lalr-items": "item_sets",
    "lr0-table": "lr_table",
    "slr-table": "lr_table",
    "lalr-table": "lr_table",
    "clr-table": "lr_table",
    "classify": "classify",
    "lr-trace": "lr_trace",
    "shift-reduce": "shift_reduce",
    "ll1-trace": "ll1_trace",
    "ll1-recovery": "ll1_recovery",
    "recursive-descent": "recursive_descent",
    "derivation": "derivation",
    "parse-tree": "parse_tree",
    "ambiguity": "ambiguity",
    "handle": "handle",
    "valid-items": "valid_items",
    "conflicts": "conflicts",
    "precedence-table": "precedence_table",
    "precedence-trace": "precedence_trace",
    "rewrite-ll1": "rewrite_ll1",
}
KIND_NAMES = tuple(_MODULES)


@cache
def get_kind(name: str) -> Kind[Any]:
    if name not in _MODULES:
        close = get_close_matches(str(name).lower(), KIND_NAMES, n=1)
        advice = f"Did you mean {close[0]}? " if close else ""
        raise InputError(
            f"There is no kind {name!r}. {advice}The kinds are {', '.join(KIND_NAMES)}."
        )
    kinds: tuple[Kind[Any], ...] = import_module(f"{__name__}.{_MODULES[name]}").KINDS
    return next(kind for kind in kinds if kind.name == name)


def all_kinds() -> list[Kind[Any]]:
    return [get_kind(name) for name in KIND_NAMES]
