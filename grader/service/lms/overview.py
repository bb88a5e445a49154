"""How a course stands with its LMS, for its staff."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select

from grader.service.access import Actor, require_role
from grader.service.context import Service
from grader.service.errors import NotFound
from grader.service.jobs.queue import enqueue_once
from grader.service.lms.calls import platform_of
from grader.service.lms.outbox import lock_scores, send_all
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import Delivery, LmsColumn, LmsCourse, LmsLink, LmsPerson
from grader.store.models.people import Membership, User


@dataclass(frozen=True)
class Standing:
    """One assignment, with how many of its scores are sent, pending and parked."""

    assignment_id: str
    title: str
    links: int
    columns: int
    problems: list[str]
    counts: Counter[str]


@dataclass(frozen=True)
class Overview:
    lms: str
    has_roster: bool
    roster_synced_at: datetime | None
    roster_problem: str | None
    outsiders: list[str]  # Students who did not come from the LMS, so it cannot get their scores.
    assignments: list[Standing]


def overview(service: Service, actor: Actor, course_id: str) -> Overview | None:
    """None if the course did not come from an LMS."""
    outsiders = (
        select(User.name)
        .join(Membership)
        .filter_by(course_id=course_id, role="student", active=True)
        .where(~select(LmsPerson).where(LmsPerson.user_id == User.id).exists())
    )
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        course = db.get(LmsCourse, course_id)
        if course is None:
            return None
        return Overview(
            platform_of(db, course_id).name,
            course.roster_url is not None,
            course.roster_synced_at,
            course.roster_problem,
            list(db.scalars(outsiders.order_by(User.name))),
            _standings(db, course_id),
        )


def _standings(db: Transaction, course_id: str) -> list[Standing]:
    group = Delivery.assignment_id, Delivery.status
    posts = select(*group, func.count()).filter_by(course_id=course_id, webhook_id=None)
    counts = db.execute(posts.group_by(*group)).all()
    links = db.scalars(select(LmsLink).filter_by(course_id=course_id).order_by(LmsLink.id)).all()
    visible = select(Assignment).where(
        Assignment.course_id == course_id, Assignment.status != "draft"
    )
    standings = []
    for assignment in db.scalars(visible.order_by(Assignment.id)):
        own = [link for link in links if link.assignment_id == assignment.id]
        standings.append(
            Standing(
                assignment.id,
                assignment.title,
                len(own),
                len({link.column_id for link in own if link.column_id}),
                list(dict.fromkeys(link.problem for link in own if link.problem)),
                Counter({status: n for id, status, n in counts if id == assignment.id}),
            )
        )
    return standings


def send_again(service: Service, actor: Actor, course_id: str, assignment_id: str) -> None:
    """Posts every score of the assignment, and looks for a column that is missing or deleted."""
    own = {"course_id": course_id, "assignment_id": assignment_id}
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        lock_scores(db, course_id)
        links = db.scalars(select(LmsLink).filter_by(**own)).all()
        if not links:
            raise NotFound("link to this assignment in the LMS")
        troubled = set(db.scalars(select(Delivery.column_id).filter_by(**own, status="parked")))
        for link in links:
            if link.column_id is None or link.column_id in troubled:
                enqueue_once(service, db, "find-column", link.id)
        for column in db.scalars(select(LmsColumn).filter_by(**own)).all():
            send_all(service, db, column)
