"""An assignment as it stands for one student."""

from datetime import datetime
from typing import Literal

from pydantic import Field
from sqlalchemy import and_, select

from grader.marking.feedback import Level
from grader.marking.report import rounded
from grader.service import scores, variants
from grader.service.access import Actor, reach_assignment, require_student
from grader.service.assignments import AssignmentSummary
from grader.service.context import Service
from grader.service.errors import NotFound
from grader.service.terms import USES_ATTEMPT, Terms
from grader.service.values import Page, Paging, Shown, page_of
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment, Extension
from grader.store.models.people import Course, Membership
from grader.store.models.scores import Score


class QuestionWork(Shown):
    title: str
    weight: float
    exercise_id: str | None = Field(description="Their variant, once the assignment has opened.")
    attempts_used: int
    attempts_left: int | None
    score: float | None = Field(description="Of the attempt that counts, after any late penalty.")


class Work(Shown):
    """The times and attempts here take in the student's extension."""

    assignment: AssignmentSummary
    course_title: str
    user_id: str
    state: Literal["upcoming", "open", "late", "closed"]
    due_at: datetime | None
    closes_at: datetime | None
    attempts: int | None
    extended: bool
    feedback: Level
    score: float | None
    overridden: bool
    questions: list[QuestionWork]


def _state(terms: Terms, moment: datetime) -> Literal["upcoming", "open", "late", "closed"]:
    if not terms.has_opened(moment):
        return "upcoming"
    return "closed" if terms.has_closed(moment) else "late" if terms.days_late(moment) else "open"


def _work(db: Transaction, assignment: Assignment, user_id: str, for_staff: bool = False) -> Work:
    moment, whose = now(), (assignment.id, user_id)
    terms, score = Terms(assignment, db.get(Extension, whose)), db.get(Score, whose)
    attempts = db.execute(scores.ATTEMPTS, {"assignment": assignment.id, "user": user_id}).all()
    chosen = scores.counting(terms, attempts)
    questions = []
    for question in variants.questions_of(db, assignment.id):
        own = [row for row in attempts if row.id == question.id]
        used = sum(row.status in USES_ATTEMPT for row in own)
        visible = own and (for_staff or terms.has_opened(moment))
        questions.append(
            QuestionWork(
                title=question.spec["title"] or f"Question {question.position + 1}",
                weight=question.weight,
                exercise_id=own[0].exercise_id if visible else None,
                attempts_used=used,
                attempts_left=terms.attempts and max(0, terms.attempts - used),
                score=rounded(chosen[question.id].score) if question.id in chosen else None,
            )
        )
    return Work(
        assignment=AssignmentSummary.model_validate(assignment),
        course_title=db.get_one(Course, assignment.course_id).title,
        user_id=user_id,
        state=_state(terms, moment),
        due_at=terms.due_at,
        closes_at=terms.closes_at,
        attempts=terms.attempts,
        extended=terms.extension is not None,
        feedback=terms.feedback(moment),
        score=score.value if score else None,
        overridden=score is not None and score.override is not None,
        questions=questions,
    )


def get_work(
    service: Service, actor: Actor, assignment_id: str, user_id: str | None = None
) -> Work:
    """A student's own, or for staff that of `user_id`. A latecomer gets their variants here."""
    user_id = user_id or actor.user_id
    with service.read() as db:
        assignment, role = reach_assignment(db, actor, assignment_id, "student")
        if role == "student" and user_id != actor.user_id:
            raise NotFound("student")
        active = require_student(db, assignment.course_id, user_id).active
        work = _work(db, assignment, user_id, role != "student")
    given = all(question.exercise_id for question in work.questions)
    if given or not active or work.state == "upcoming" or assignment.status != "published":
        return work
    variants.give_to_latecomer(service, assignment, user_id)
    with service.read() as db:
        return _work(db, assignment, user_id, role != "student")


def list_work(service: Service, actor: Actor, paging: Paging) -> Page[Work]:
    """The published assignments of every course in which they are a student."""
    enrolled = and_(
        Membership.course_id == Assignment.course_id,
        Membership.user_id == actor.user_id,
        Membership.role == "student",
        Membership.active,
    )
    query = select(Assignment).join(Membership, enrolled).where(Assignment.status == "published")
    if actor.course_id:
        query = query.where(Assignment.course_id == actor.course_id)
    with service.read() as db:
        return page_of(db, query, Assignment.id, paging, lambda row: _work(db, row, actor.user_id))
