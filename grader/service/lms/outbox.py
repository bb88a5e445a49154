"""Writes down that a score must be sent, in the transaction that changed it."""

from datetime import datetime

from sqlalchemy import bindparam, literal, select, union_all

from grader.service.context import Service
from grader.service.jobs.queue import enqueue
from grader.service.values import Shown
from grader.store.columns import new_id, now
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import Delivery, LmsColumn, LmsPerson, Webhook
from grader.store.models.people import Course
from grader.store.models.scores import Score

_DESTINATIONS = union_all(
    select(LmsColumn.id, literal(True))
    .join(LmsPerson, LmsPerson.course_id == LmsColumn.course_id)
    .where(LmsColumn.assignment_id == bindparam("assignment"))
    .where(LmsPerson.user_id == bindparam("user")),
    select(Webhook.id, literal(False)).where(Webhook.course_id == bindparam("course")),
)


class Event(Shown):
    """A score as it stood after one change."""

    cause: str
    revision: int
    score: float
    points: float
    maximum: float
    late: bool
    overridden: bool
    submitted_at: datetime | None


def score_changed(service: Service, db: Transaction, score: Score, cause: str) -> None:
    """`cause` is submission, regrade, override or rescore. The caller holds the course's lock."""
    ids = {"assignment": score.assignment_id, "user": score.user_id, "course": score.course_id}
    for destination, is_column in db.connection().execute(_DESTINATIONS, ids).all():
        if is_column:
            delivery = _row_for(db, destination, score)
        else:
            delivery = _new_row(score, webhook_id=destination)
        _fill(service, db, delivery, score, cause)


def lock_scores(db: Transaction, course_id: str) -> None:
    """Until the transaction ends no score of the course changes, so none can miss a new column."""
    db.execute(select(Course.id).where(Course.id == course_id).with_for_update(key_share=True))


def send_all(service: Service, db: Transaction, column: LmsColumn) -> None:
    """Queues every score that belongs in the column. The caller holds `lock_scores`."""
    theirs = select(Score).join(LmsPerson, LmsPerson.user_id == Score.user_id)
    scores = db.scalars(theirs.where(Score.assignment_id == column.assignment_id)).all()
    for score in scores:
        _fill(service, db, _row_for(db, column.id, score), score, "resend")


def send_anew(service: Service, db: Transaction, delivery: Delivery) -> None:
    """The row must be locked. If it has a job already, that job will see the change."""
    delivery.stamp = None
    if delivery.column_id:
        delivery.changed_at = now()
    if delivery.status != "pending":
        delivery.status, delivery.tries = "pending", 0
        delivery.problem = delivery.detail = None
        enqueue(service, db, "deliver", delivery.id)


def _row_for(db: Transaction, column_id: str, score: Score) -> Delivery:
    theirs = select(Delivery).filter_by(column_id=column_id, user_id=score.user_id)
    return db.scalar(theirs.with_for_update()) or _new_row(score, column_id=column_id)


def _new_row(score: Score, **destination: str) -> Delivery:
    return Delivery(id=new_id(), course_id=score.course_id, user_id=score.user_id, **destination)


def _fill(service: Service, db: Transaction, delivery: Delivery, score: Score, cause: str) -> None:
    maximum = db.get_one(Assignment, score.assignment_id).points
    event = Event(
        cause=cause,
        revision=score.revision,
        score=score.value,
        points=round(score.value * maximum, 4),
        maximum=maximum,
        late=score.late,
        overridden=score.override is not None,
        submitted_at=score.submitted_at,
    )
    delivery.assignment_id, delivery.changed_at = score.assignment_id, score.changed_at
    delivery.event = event.model_dump(mode="json")
    delivery.new_submission = delivery.new_submission or cause == "submission"
    send_anew(service, db, delivery)
    db.add(delivery)
