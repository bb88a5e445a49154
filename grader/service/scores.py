"""Keeps each student's score on an assignment in step with their marks."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from pydantic import Field
from sqlalchemy import Row, Text, and_, bindparam, select, update

from grader.marking.report import rounded
from grader.service.access import Actor, require_role
from grader.service.context import Service
from grader.service.jobs.queue import Claim, enqueue
from grader.service.lms.outbox import score_changed
from grader.service.submissions import counted
from grader.service.terms import Terms
from grader.service.values import Given, Shown
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment, Extension, Question, Variant
from grader.store.models.exercises import Submission
from grader.store.models.people import Course, Membership, User
from grader.store.models.scores import Score

_SLICE = 100

_ASSIGNMENT, _USER = bindparam("assignment", type_=Text), bindparam("user", type_=Text)
_COURSE = select(Assignment.course_id).where(Assignment.id == _ASSIGNMENT).scalar_subquery()
_NEXT_REVISION = (
    update(Course)
    .where(Course.id == _COURSE)
    .values(score_revision=Course.score_revision + 1)
    .returning(Course.score_revision)
)
_STANDING = (
    select(Assignment, Extension, Score)
    .outerjoin(
        Extension, and_(Extension.assignment_id == Assignment.id, Extension.user_id == _USER)
    )
    .outerjoin(Score, and_(Score.assignment_id == Assignment.id, Score.user_id == _USER))
    .where(Assignment.id == _ASSIGNMENT)
)
# A row for each submission, and one for each question that has none.
ATTEMPTS = (
    select(
        Question.id,
        Question.weight,
        Variant.exercise_id,
        Submission.status,
        Submission.score,
        Submission.override,
        Submission.received_at,
    )
    .select_from(Question)
    .outerjoin(Variant, and_(Variant.question_id == Question.id, Variant.user_id == _USER))
    .outerjoin(Submission, Submission.exercise_id == Variant.exercise_id)
    .where(Question.assignment_id == _ASSIGNMENT)
    .order_by(Question.position, Submission.received_at, Submission.id)
)
Attempt = Row[*tuple[Any, ...]]


class Counted(NamedTuple):
    score: float
    received_at: datetime


def counting(terms: Terms, attempts: Iterable[Attempt]) -> dict[str, Counted]:
    """For each question that has a mark, the attempt that counts."""
    chosen: dict[str, Counted] = {}
    for row in attempts:
        score = counted(terms, row.score, row.override, row.received_at)
        if score is not None and (
            row.id not in chosen
            or terms.assignment.scoring == "last"
            or score > chosen[row.id].score
        ):
            chosen[row.id] = Counted(score, row.received_at)
    return chosen


def _total(attempts: Sequence[Attempt], chosen: dict[str, Counted]) -> float:
    weights = {row.id: row.weight for row in attempts}
    earned = sum(weight * chosen[id].score for id, weight in weights.items() if id in chosen)
    return rounded(earned / sum(weights.values()))


def take_turn(db: Transaction, assignment_id: str) -> int:
    """Locks the course's scores, so that their revisions rise in the order of commits."""
    return db.connection().execute(_NEXT_REVISION, {"assignment": assignment_id}).scalar_one()


def refresh(
    service: Service,
    db: Transaction,
    assignment_id: str,
    user_id: str,
    cause: str,
    *,
    always: bool = False,
) -> None:
    """Works the score out again. A change reaches the outbox in this same transaction.

    With `always`, it counts as changed even if its value has not.
    """
    revision = take_turn(db, assignment_id)
    whose = {"assignment": assignment_id, "user": user_id}
    assignment, extension, score = db.execute(_STANDING, whose).one()
    terms = Terms(assignment, extension)
    attempts = db.connection().execute(ATTEMPTS, whose).all()
    chosen = counting(terms, attempts)
    if score is None:
        if not chosen:
            return
        score = Score(assignment_id=assignment_id, user_id=user_id, course_id=assignment.course_id)
        db.add(score)
    value = _total(attempts, chosen) if score.override is None else score.override
    late = any(terms.days_late(attempt.received_at) for attempt in chosen.values())
    submitted_at = max((attempt.received_at for attempt in chosen.values()), default=None)
    new = value, late, submitted_at
    if always or new != (score.value, score.late, score.submitted_at):
        score.value, score.late, score.submitted_at = new
        score.revision, score.changed_at = revision, now()
        db.flush()
        score_changed(service, db, score, cause)


def rescore(service: Service, claim: Claim) -> None:
    """The job after a change of terms: one slice of the students, and then itself for the rest."""
    query = select(Score.user_id).where(
        Score.assignment_id == claim.subject, Score.user_id > claim.arguments.get("after", "")
    )
    with claim.finish() as db:
        students = db.scalars(query.order_by(Score.user_id).limit(_SLICE)).all()
        for user_id in students:
            refresh(
                service, db, claim.subject, user_id, "rescore", always=claim.arguments["always"]
            )
        if len(students) == _SLICE:
            rest = {**claim.arguments, "after": students[-1]}
            enqueue(service, db, "rescore", claim.subject, rest)


class FeedPosition(Given):
    cursor: int = Field(0, ge=0, lt=2**31, description="The `cursor` of the last answer.")
    limit: int = Field(100, ge=1, le=1000)


class ScoreChange(Shown):
    assignment_id: str
    user_id: str
    student_id: str
    email: str
    score: float
    points: float
    late: bool
    overridden: bool
    changed_at: datetime


class ScoreFeed(Shown):
    items: list[ScoreChange]
    cursor: int
    more: bool


def score_feed(service: Service, actor: Actor, course_id: str, at: FeedPosition) -> ScoreFeed:
    """The scores that changed after the cursor, each in its newest state, oldest first."""
    query = (
        select(Score, Assignment.points, Membership.student_id, User.email)
        .join(Assignment, Assignment.id == Score.assignment_id)
        .join(User, User.id == Score.user_id)
        .join(Membership, and_(Membership.user_id == User.id, Membership.course_id == course_id))
        .where(Score.course_id == course_id, Score.revision > at.cursor)
    )
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        rows = db.execute(query.order_by(Score.revision).limit(at.limit + 1)).all()
    shown = rows[: at.limit]
    items = [
        ScoreChange(
            assignment_id=score.assignment_id,
            user_id=score.user_id,
            student_id=student_id,
            email=email,
            score=score.value,
            points=round(score.value * points, 4),
            late=score.late,
            overridden=score.override is not None,
            changed_at=score.changed_at,
        )
        for score, points, student_id, email in shown
    ]
    cursor = shown[-1][0].revision if shown else at.cursor
    return ScoreFeed(items=items, cursor=cursor, more=len(rows) > len(shown))
