"""Exercises for anyone to practise on. Nothing is stored, and no assigned grammar is ever used."""

import secrets
from collections.abc import Mapping
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from sqlalchemy import exists, select

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.generator import TARGETS, Request, canonical_key, stream
from grader.kinds import get_kind
from grader.kinds.part import Part, varied_options
from grader.notation.grammars import read_grammar
from grader.service import throttle
from grader.service.context import Service
from grader.service.errors import Conflict, Forbidden
from grader.store.models.assignments import Question, Variant

# The class that a kind is usually taught on. For any other kind it is SLR(1).
_USUAL = {
    "lr0": ("lr0-items", "lr0-table"),
    "lalr": ("lalr-items", "lalr-table"),
    "clr": ("lr1-items", "clr-table"),
    "ll1": (
        *("first", "follow", "first-follow"),
        *("ll1-table", "ll1-trace", "ll1-recovery", "recursive-descent"),
    ),
    "not-ll1": ("rewrite-ll1",),
    "ambiguous": ("ambiguity", "conflicts"),
    "operator": ("precedence-table", "precedence-trace"),
}
_DRAWS = 12
_READINGS_PER_REQUEST = 10  # An answer is read at each pause in typing, and marked far less often.


class Drill(NamedTuple):
    """All that a practice exercise is. The page keeps it, sealed so that it cannot be swapped."""

    kind: str
    target: str  # Empty where the choice was left to us.
    grammar: str
    options: dict[str, Any]


def require_open(service: Service) -> None:
    if not service.settings.practice:
        raise Forbidden("Practice is turned off on this server.")


def admit(service: Service, client: str, *, only_reading: bool = False) -> None:
    """Counts a request against its sender's allowance."""
    require_open(service)
    limit = service.settings.practice_per_minute * (_READINGS_PER_REQUEST if only_reading else 1)
    key = f"practice:{'read' if only_reading else 'work'}:{client}"
    throttle.hit(service, key, limit, 60, "practice requests")


def _is_assigned(service: Service, grammar: Grammar) -> bool:
    key = canonical_key(grammar)
    used = exists().where(Variant.grammar_key == key) | exists().where(Question.grammar_key == key)
    with service.read() as db:
        return bool(db.scalar(select(used)))


def _usual_target(kind: str, random: Random) -> str:
    if kind == "classify":  # Here the class is the answer.
        return random.choice([name for name, target in TARGETS.items() if target.tightest])
    return next((target for target, kinds in _USUAL.items() if kind in kinds), "slr")


def draw(
    service: Service,
    kind: str,
    target: str = "",
    limits: Mapping[str, Any] = {},
    seed: str | None = None,
) -> Drill:
    """A fresh exercise of the kind, on a grammar of the target class or of one that suits it."""
    title = get_kind(kind).title
    seed = seed or secrets.token_hex(16)
    random = Random(seed)
    request = Request(target or _usual_target(kind, random), limits)
    reason = ""
    for drawn in islice(stream(request, seed), _DRAWS):
        if _is_assigned(service, drawn.grammar):
            continue
        try:
            options = varied_options(drawn.grammar, kind, {}, random)
            Part(drawn.grammar, kind, options)
        except InputError as error:
            reason = f" {error}"
        else:
            return Drill(kind, target, str(drawn), options)
    label = TARGETS[request.target].label
    raise InputError(f"No grammar that is {label} was found to suit “{title}”.{reason}")


def pose(service: Service, drill: Drill) -> Part:
    """Asked at every use, since a grammar may be assigned after it was drawn."""
    grammar = read_grammar(drill.grammar).grammar
    if _is_assigned(service, grammar):
        raise Conflict("This grammar is no longer open for practice. Ask for a new one.")
    return Part(grammar, drill.kind, drill.options)
