"""Solving, classifying and generating for staff. A student could solve their own variant so."""

from dataclasses import asdict
from itertools import islice
from typing import Any, Literal

from pydantic import Field

from grader import generator
from grader.engine import classes
from grader.kinds import all_kinds
from grader.kinds.options import COMMON
from grader.kinds.part import Part
from grader.notation.grammars import read_grammar
from grader.service.access import Actor, require_staff
from grader.service.context import Service
from grader.service.values import Given, Line, Shown


class GivenGrammar(Given):
    grammar: str = Field(examples=["S -> C C\nC -> c C | d"])
    options: dict[str, bool | int | float | str] = {}


class Solving(GivenGrammar):
    kind: str = Field(examples=["slr-table"])
    format: Literal["text", "csv", "markdown", "latex"] = "text"


class Solved(Shown):
    solution: dict[str, Any]
    rendered: str = Field(description="The answer in the format that was asked for.")


class Classes(Shown):
    ll1: bool
    lr0: bool
    slr: bool
    lalr: bool
    clr: bool
    tightest: str


class Generating(Given):
    target: str = Field(examples=["lalr"])
    limits: dict[str, bool | int | str] = {}
    count: int = Field(1, ge=1, le=100, description="For more, fill the bank.")
    seed: int | Line | None = None


class Generated(Shown):
    grammars: list[dict[str, Any]]


class KindView(Shown):
    name: str
    title: str
    options: list[dict[str, Any]]


class Kinds(Shown):
    kinds: list[KindView]


def kinds() -> Kinds:
    return Kinds(
        kinds=[
            KindView(name=k.name, title=k.title, options=[asdict(o) for o in (*k.options, *COMMON)])
            for k in all_kinds()
        ]
    )


def _part(service: Service, actor: Actor, given: GivenGrammar, kind: str) -> Part:
    with service.read() as db:
        require_staff(db, actor)
    return Part(read_grammar(given.grammar).grammar, kind, given.options)


def solve(service: Service, actor: Actor, given: Solving) -> Solved:
    solution = _part(service, actor, given, given.kind).solution()
    return Solved(solution=solution.to_dict(), rendered=solution.render(given.format))


def classify(service: Service, actor: Actor, given: GivenGrammar) -> Classes:
    grammar = _part(service, actor, given, "classify").problem.grammar
    return Classes.model_validate(classes.classify(grammar).to_dict())


def generate(service: Service, actor: Actor, given: Generating) -> Generated:
    with service.read() as db:
        require_staff(db, actor)
    stream = generator.stream(generator.Request(given.target, given.limits), given.seed)
    return Generated(grammars=[grammar.to_dict() for grammar in islice(stream, given.count)])
