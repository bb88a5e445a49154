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
from grader.kinds import KIND_NAMES, get_kind
from grader.kinds.base import Kind
from grader.kinds.part import Part, varied_options
from grader.notation.grammars import read_grammar
from grader.service import throttle
from grader.service.context import Service
from grader.service.errors import Conflict, Forbidden
from grader.store.models.assignments import Question, Variant

# The kinds as a course takes them, each with the class that it is usually taught on.
_SYLLABUS = {
    "Derivations and trees": {"derivation": "slr", "parse-tree": "slr", "ambiguity": "ambiguous"},
    "Sets": {"first": "ll1", "follow": "ll1", "first-follow": "ll1"},
    "Top-down parsing": {
        "rewrite-ll1": "not-ll1",
        "ll1-table": "ll1",
        "ll1-trace": "ll1",
        "ll1-recovery": "ll1",
        "recursive-descent": "ll1",
    },
    "Bottom-up parsing": {
        "handle": "slr",
        "shift-reduce": "slr",
        "precedence-table": "operator",
        "precedence-trace": "operator",
    },
    "LR items": {
        "lr0-items": "lr0",
        "lr1-items": "clr",
        "lalr-items": "lalr",
        "valid-items": "slr",
    },
    "LR tables and parsers": {
        "lr0-table": "lr0",
        "slr-table": "slr",
        "lalr-table": "lalr",
        "clr-table": "clr",
        "lr-trace": "slr",
        "conflicts": "ambiguous",
    },
}
_USUAL = {kind: target for kinds in _SYLLABUS.values() for kind, target in kinds.items()}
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


def topics() -> dict[str, list[Kind[Any]]]:
    """Every kind, under a heading."""
    rest = [name for name in KIND_NAMES if name not in _USUAL]
    headed = {**_SYLLABUS, "Any grammar": rest}
    return {topic: [get_kind(name) for name in names] for topic, names in headed.items() if names}


def _any_lr_class(random: Random) -> str:
    return random.choice([name for name, target in TARGETS.items() if target.tightest])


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
    request = Request(target or _USUAL.get(kind) or _any_lr_class(random), limits)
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
