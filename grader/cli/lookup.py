"""Finds courses, assignments and people by id, or by what a person would call them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from grader.engine.errors import InputError
from grader.service import assignments, courses, roster
from grader.service.access import Actor
from grader.service.assignments import AssignmentSummary
from grader.service.context import Service
from grader.service.values import every

T = TypeVar("T")


def _one(what: str, wanted: str, items: Iterable[T], names: Callable[[T], Sequence[str]]) -> T:
    found = [i for i in items if wanted and wanted.casefold() in map(str.casefold, names(i))]
    if not found:
        raise InputError(f"There is no {what} {wanted!r}.")
    if len(found) > 1:
        ids = ", ".join(names(item)[0] for item in found)
        raise InputError(f"More than one {what} is called {wanted!r}. Give its id: {ids}.")
    return found[0]


def course_id(service: Service, actor: Actor, wanted: str) -> str:
    known = every(partial(courses.list_courses, service, actor))
    return _one("course", wanted, known, lambda course: (course.id, course.title)).id


def assignment(service: Service, actor: Actor, wanted: str) -> AssignmentSummary:
    known = [
        found
        for course in every(partial(courses.list_courses, service, actor))
        for found in every(partial(assignments.list_assignments, service, actor, course.id))
    ]
    return _one("assignment", wanted, known, lambda found: (found.id, found.title))


def member_id(service: Service, actor: Actor, course: str, wanted: str) -> str:
    known = every(partial(roster.list_members, service, actor, course))
    return _one(
        "member", wanted, known, lambda m: (m.user_id, m.email, m.student_id, m.name)
    ).user_id
