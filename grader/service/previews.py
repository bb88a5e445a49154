"""Sample variants, so that an instructor sees what a question gives before students do."""

from typing import Any, NamedTuple

from pydantic import Field

from grader.engine.errors import InputError
from grader.service import supply
from grader.service.access import Actor, require_staff
from grader.service.context import Service
from grader.service.exercises import PartView, part_views
from grader.service.posing import Posed
from grader.service.specs import AssignmentSpec
from grader.service.values import Given, Line, Shown


class Sampling(Given):
    count: int = Field(3, ge=1, le=20)
    seed: Line = "preview"


class Samples(NamedTuple):
    """Of one question."""

    variants: list[Posed]
    band: supply.Band | None  # The least and the most filled cells.
    problem: str | None


class SampleView(Shown):
    grammar: str
    size: int = Field(description="The filled cells of its solution.")
    parts: list[PartView]
    solutions: dict[str, dict[str, Any]]


class QuestionPreview(Shown):
    samples: list[SampleView]
    problem: str | None


class Preview(Shown):
    questions: list[QuestionPreview]


def samples(service: Service, actor: Actor, spec: AssignmentSpec, how: Sampling) -> list[Samples]:
    with service.read() as db:
        require_staff(db, actor)
    found = []
    for position, question in enumerate(spec.questions):
        try:
            drawn = supply.draw(question, how.count, f"{how.seed}/{position}")
        except InputError as error:
            found.append(Samples([], None, str(error)))
            continue
        problem = drawn.shortfall and supply.too_few(len(drawn.variants), how.count, drawn)
        found.append(Samples([variant.posed for variant in drawn.variants], drawn.band, problem))
    return found


def preview(service: Service, actor: Actor, spec: AssignmentSpec, how: Sampling) -> Preview:
    return Preview(
        questions=[
            QuestionPreview(samples=[_view(posed) for posed in q.variants], problem=q.problem)
            for q in samples(service, actor, spec, how)
        ]
    )


def _view(posed: Posed) -> SampleView:
    return SampleView(
        grammar=str(posed.grammar),
        size=posed.size,
        parts=part_views(posed),
        solutions={part.kind.name: part.solution().to_dict() for part in posed.parts},
    )
