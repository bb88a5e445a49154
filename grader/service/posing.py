"""From a grammar and the specs of its parts to what is stored, and back to parts that mark."""

import json
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from cachetools import LRUCache, cached

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.kinds.options import CONVENTIONS
from grader.kinds.part import Part, varied_options
from grader.notation.grammars import read_grammar
from grader.service.specs import PartSpec
from grader.store.models.exercises import Exercise

# In filled cells of solutions, which is what their memory follows: about 2,000 classroom variants.
_KEPT = 300_000
_OVERHEAD = 100


@dataclass(frozen=True)
class Posed:
    """An exercise that is ready to be solved and marked."""

    grammar: Grammar
    parts: tuple[Part, ...]
    specs: tuple[dict[str, Any], ...]  # Each part's kind, weight and options, as they are stored.
    size: int  # The filled cells of its solution.

    def part(self, kind: str) -> Part:
        for part in self.parts:
            if part.kind.name == kind:
                return part
        kinds = ", ".join(part.kind.name for part in self.parts)
        raise InputError(f"This exercise has no part {kind!r}. Its parts are {kinds}.")

    def stored(self, **columns: Any) -> Exercise:
        return Exercise(grammar=str(self.grammar), parts=[*self.specs], size=self.size, **columns)


def pose(grammar: Grammar, specs: Sequence[PartSpec], random: Random) -> Posed:
    """Checks each part against the grammar, and chooses the input strings that are not set."""
    shared = _shared_conventions(specs)
    parts, stored = [], []
    for spec in specs:
        try:
            options = varied_options(grammar, spec.kind, shared | spec.options, random)
            parts.append(Part(grammar, spec.kind, options))
        except InputError as error:
            raise type(error)(f"Part {spec.kind}: {error}") from None
        # The parts now share one grammar, and so its automata.
        grammar = parts[-1].problem.grammar
        stored.append({"kind": spec.kind, "weight": spec.weight, "options": options})
    return Posed(grammar, tuple(parts), tuple(stored), sum(part.size() for part in parts))


def _shared_conventions(specs: Sequence[PartSpec]) -> dict[str, Any]:
    """A convention set on one part holds for all, or one part could not build on another."""
    shared: dict[str, Any] = {}
    for name in (option.name for option in CONVENTIONS):
        for spec in specs:
            if (
                name in spec.options
                and shared.setdefault(name, spec.options[name]) != (spec.options[name])
            ):
                raise InputError(f"The parts of one exercise must agree on the option {name}.")
    return shared


def posed_again(grammar: str, specs: Sequence[dict[str, Any]], size: int) -> Posed:
    """A stored exercise. Its automata and tables are built once in a process, and kept."""
    return _kept(grammar, json.dumps(specs), size)


@cached(
    LRUCache(_KEPT, getsizeof=lambda posed: min(posed.size + _OVERHEAD, _KEPT // 2)),
    lock=threading.Lock(),
)
def _kept(text: str, specs_json: str, size: int) -> Posed:
    grammar, specs = read_grammar(text).grammar, tuple(json.loads(specs_json))
    parts = []
    for spec in specs:
        parts.append(Part(grammar, spec["kind"], spec["options"]))
        grammar = parts[-1].problem.grammar
    return Posed(grammar, tuple(parts), specs, size)
