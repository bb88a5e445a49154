"""Exercises: setting one that stands alone, and what may be seen of any."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from random import Random
from typing import Any

from pydantic import Field
from sqlalchemy import select, update

from grader.engine.errors import InputError
from grader.engine.symbols import defects
from grader.notation.answers import Source
from grader.notation.grammars import read_grammar
from grader.service.access import Actor, require_staff
from grader.service.context import Service
from grader.service.errors import Forbidden
from grader.service.posing import Posed, pose
from grader.service.reach import Reached, reach_exercise
from grader.service.specs import ExerciseSpec
from grader.service.values import Page, Paging, Shown, page_of
from grader.store.columns import now
from grader.store.models.exercises import Exercise, Submission


class PartView(Shown):
    kind: str
    title: str
    weight: float
    options: dict[str, Any]
    form: dict[str, Any] = Field(description="The task, and the shape of the answer.")


class ExerciseSummary(Shown):
    id: str
    title: str
    grammar: str = Field(description="As it was read, in plain form.")
    created_at: datetime


class ExerciseView(ExerciseSummary):
    assignment_id: str | None
    rules: list[str] = Field(description="By number, from the augmented rule 0.")
    conventions: list[str]
    warnings: list[str]
    parts: list[PartView]


class Solutions(Shown):
    parts: dict[str, dict[str, Any]]


class Fault(Shown):
    """Why an answer cannot be read, and where."""

    message: str
    line: int | None
    row: str | None
    column: str | None


class Legibility(Shown):
    error: Fault | None
    warnings: list[str]


def part_views(posed: Posed) -> list[PartView]:
    return [
        PartView(
            kind=part.kind.name,
            title=part.kind.title,
            weight=spec["weight"],
            options=dict(part.problem.options),
            form=asdict(part.form()),
        )
        for part, spec in zip(posed.parts, posed.specs, strict=True)
    ]


def _view(exercise: Exercise, posed: Posed, assignment_id: str | None) -> ExerciseView:
    return ExerciseView(
        **dict(ExerciseSummary.model_validate(exercise)),
        assignment_id=assignment_id,
        rules=[str(production) for production in posed.grammar.productions],
        conventions=posed.grammar.conventions.describe(),
        warnings=exercise.warnings,
        parts=part_views(posed),
    )


def create_exercise(service: Service, actor: Actor, spec: ExerciseSpec) -> ExerciseView:
    """For staff only, since its owner may see its solution."""
    with service.read() as db:
        require_staff(db, actor)
    reading = read_grammar(spec.grammar)
    posed = pose(reading.grammar, spec.parts, Random(spec.grammar.encode(errors="replace")))
    exercise = posed.stored(
        owner_id=actor.user_id,
        course_id=actor.course_id,
        title=spec.title,
        warnings=[*reading.warnings, *defects(reading.grammar)],
    )
    with service.write() as db:
        db.add(exercise)
    return _view(exercise, posed, None)


def list_exercises(service: Service, actor: Actor, paging: Paging) -> Page[ExerciseSummary]:
    """Those of their own that stand alone."""
    query = select(Exercise).where(Exercise.owner_id == actor.user_id)
    if actor.course_id:
        query = query.where(Exercise.course_id == actor.course_id)
    with service.read() as db:
        return page_of(db, query, Exercise.id, paging, ExerciseSummary.model_validate)


def open_exercise(service: Service, actor: Actor, exercise_id: str) -> Reached:
    """The exercise for showing its task. Its solution needs `open_solution`."""
    with service.read() as db:
        reached = reach_exercise(db, actor, exercise_id)
    if reached.terms and reached.as_student:
        reached.terms.require_opened(now())
    return reached


def get_exercise(service: Service, actor: Actor, exercise_id: str) -> ExerciseView:
    reached = open_exercise(service, actor, exercise_id)
    assignment_id = reached.terms.assignment.id if reached.terms else None
    return _view(reached.exercise, reached.posed, assignment_id)


def open_solution(service: Service, actor: Actor, exercise_id: str) -> Reached:
    """A student must be at the level `solution`, and have been marked or be out of time."""
    reached, moment = open_exercise(service, actor, exercise_id), now()
    if reached.feedback(moment) != "solution":
        raise Forbidden("This assignment does not show its solutions at present.")
    if reached.terms and reached.as_student and not reached.terms.has_closed(moment):
        marked = select(Submission.id).filter_by(exercise_id=exercise_id, status="graded")
        with service.read() as db:
            if db.scalar(marked.limit(1)) is None:
                raise Forbidden("The solution is shown once an answer of yours has been marked.")
    return reached


def get_solution(service: Service, actor: Actor, exercise_id: str) -> Solutions:
    reached = open_solution(service, actor, exercise_id)
    this = Exercise.id == exercise_id
    with service.read() as db:
        kept = db.scalar(select(Exercise.solution).where(this))
    if kept is None:
        kept = {part.kind.name: part.solution().to_dict() for part in reached.posed.parts}
        with service.write() as db:
            db.execute(update(Exercise).where(this).values(solution=kept))
    return Solutions(parts=kept)


def legibility(posed: Posed, answers: Mapping[str, Source]) -> dict[str, Legibility]:
    found = {}
    for kind, answer in answers.items():
        part = posed.part(kind)
        try:
            found[kind] = Legibility(error=None, warnings=part.read(answer)[1])
        except InputError as error:
            found[kind] = Legibility(error=Fault.model_validate(error.to_dict()), warnings=[])
    return found


def check_answers(
    service: Service, actor: Actor, exercise_id: str, answers: Mapping[str, Source]
) -> dict[str, Legibility]:
    """Whether answers can be read. It says nothing of whether they are right, and costs nothing."""
    return legibility(open_exercise(service, actor, exercise_id).posed, answers)
