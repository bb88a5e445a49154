"""What may be seen of a submission and its marks."""

from datetime import datetime
from typing import Any

from pydantic import Field
from sqlalchemy import bindparam, select

from grader.marking.feedback import Level, at_level
from grader.marking.report import rounded
from grader.notation.answers import Source
from grader.service.access import Actor, reach_assignment
from grader.service.answers import unpacked
from grader.service.context import Service
from grader.service.errors import Forbidden, NotFound
from grader.service.exercises import Fault
from grader.service.intake import Status
from grader.service.reach import Reached, reach_exercise
from grader.service.terms import Terms
from grader.service.values import Page, Paging, Shown, page_of
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.assignments import Extension
from grader.store.models.exercises import Marking, Submission
from grader.store.models.jobs import Job
from grader.store.models.people import User

_MARKINGS = (
    select(Marking).where(Marking.submission_id == bindparam("submission")).order_by(Marking.id)
)
_CLAIMED = select(Job.id).where(Job.subject == bindparam("submission"), Job.lease.is_not(None))


class SubmissionSummary(Shown):
    id: str
    exercise_id: str
    assignment_id: str | None
    user_id: str
    status: Status
    score: float | None = Field(description="From 0 to 1, before any late penalty.")
    counted_score: float | None = Field(description="After the late penalty.")
    overridden: bool
    days_late: int
    received_at: datetime
    marked_at: datetime | None


class SubmissionView(SubmissionSummary):
    feedback: Level
    parts: dict[str, dict[str, Any]] = Field(description="A report for each kind, once graded.")
    errors: dict[str, Fault] = Field(description="For each kind that could not be read.")
    override_reason: str | None


class MarkingView(Shown):
    id: str
    cause: str = Field(description="submission, regrade or override")
    score: float | None
    reports: dict[str, dict[str, Any]] | None
    errors: dict[str, Fault] | None
    reason: str
    author: str | None
    created_at: datetime


def counted(
    terms: Terms | None, score: float | None, override: float | None, received_at: datetime
) -> float | None:
    """A teacher's override stands as it is, however late the work."""
    if override is not None or score is None:
        return override
    return terms.after_penalty(score, received_at) if terms else score


def summary(submission: Submission, terms: Terms | None) -> SubmissionSummary:
    score, override, received_at = submission.score, submission.override, submission.received_at
    final = counted(terms, score, override, received_at)
    return SubmissionSummary.model_validate(
        {
            **vars(submission),
            "score": score if override is None else override,
            "counted_score": None if final is None else rounded(final),
            "overridden": override is not None,
            "days_late": terms.days_late(received_at) if terms else 0,
        }
    )


def reach_submission(
    db: Transaction, actor: Actor, submission_id: str, *, lock: bool = False
) -> tuple[Submission, Reached]:
    submission = db.get(Submission, submission_id, with_for_update=lock and {"key_share": True})
    if submission is None:
        raise NotFound("submission")
    return submission, reach_exercise(db, actor, submission.exercise_id, what="submission")


def get_submission(service: Service, actor: Actor, submission_id: str) -> SubmissionView:
    this = {"submission": submission_id}
    with service.read() as db:
        submission, reached = reach_submission(db, actor, submission_id)
        shown = dict(summary(submission, reached.terms))
        markings = []
        if submission.status != "queued":
            markings = list(db.scalars(_MARKINGS, this))
        elif db.scalar(_CLAIMED, this):
            shown["status"] = "running"
    level = reached.feedback(now())
    reports = next((m.reports for m in reversed(markings) if m.reports), {})
    errors = next((m.errors for m in reversed(markings) if m.errors), {})
    reasons = [m.reason for m in markings if m.cause == "override" and shown["overridden"]]
    return SubmissionView(
        **shown,
        feedback=level,
        parts={kind: at_level(report, level) for kind, report in reports.items()},
        errors={} if reports else errors,
        override_reason=reasons[-1] if reasons else None,
    )


def get_answers(service: Service, actor: Actor, submission_id: str) -> dict[str, Source]:
    """Exactly as they arrived."""
    with service.read() as db:
        return unpacked(reach_submission(db, actor, submission_id)[0].answers)


def list_markings(
    service: Service, actor: Actor, submission_id: str, paging: Paging
) -> Page[MarkingView]:
    """Every mark that it was ever given, oldest first."""
    query = select(Marking, User.name).outerjoin(User).where(Marking.submission_id == submission_id)
    with service.read() as db:
        if reach_submission(db, actor, submission_id)[1].as_student:
            raise Forbidden("Only the course's instructors and assistants may do this.")
        return page_of(
            db,
            query,
            Marking.id,
            paging,
            lambda marking, name: MarkingView.model_validate({**vars(marking), "author": name}),
        )


def list_for_exercise(
    service: Service, actor: Actor, exercise_id: str, paging: Paging
) -> Page[SubmissionSummary]:
    query = select(Submission).where(Submission.exercise_id == exercise_id)
    with service.read() as db:
        terms = reach_exercise(db, actor, exercise_id).terms
        return page_of(db, query, Submission.id, paging, lambda row: summary(row, terms))


def list_for_assignment(
    service: Service, actor: Actor, assignment_id: str, paging: Paging, user_id: str | None = None
) -> Page[SubmissionSummary]:
    """A student gets their own only."""
    query = select(Submission, Extension).outerjoin(
        Extension,
        (Extension.assignment_id == assignment_id) & (Extension.user_id == Submission.user_id),
    )
    query = query.where(Submission.assignment_id == assignment_id)
    with service.read() as db:
        assignment, role = reach_assignment(db, actor, assignment_id, "student")
        if role == "student":
            query = query.where(Submission.user_id == actor.user_id)
        if user_id:
            query = query.where(Submission.user_id == user_id)
        return page_of(
            db,
            query,
            Submission.id,
            paging,
            lambda row, extension: summary(row, Terms(assignment, extension)),
        )
