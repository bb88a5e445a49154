"""The classic grammars of exercises/classics.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any

from grader.engine.grammar import Grammar
from grader.notation.grammars import read_grammar
from grader.resources import data_folder


@dataclass(frozen=True)
class Classic:
    name: str
    title: str
    note: str  # It gives the class away, so it is for staff and for practice.
    grammar: Grammar
    tightest: str
    ll1: bool
    ambiguous_sentence: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "grammar": str(self.grammar)}


@cache
def classics() -> Mapping[str, Classic]:
    """By name, in teaching order."""
    text = (data_folder("exercises") / "classics.toml").read_text(encoding="utf-8")
    return MappingProxyType(
        {
            name: Classic(name, **{**entry, "grammar": read_grammar(entry["grammar"]).grammar})
            for name, entry in tomllib.loads(text).items()
        }
    )
