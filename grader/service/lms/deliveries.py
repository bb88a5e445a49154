"""The outbox as a course's staff see it, and sending again."""

from datetime import datetime
from typing import Literal

from pydantic import Field
from sqlalchemy import func, select

from grader.service.access import Actor, require_role
from grader.service.context import Service
from grader.service.errors import NotFound
from grader.service.lms.outbox import lock_scores, send_anew
from grader.service.values import Id, Page, Paging, Shown, page_of
from grader.store.models.assignments import Assignment
from grader.store.models.lms import Delivery
from grader.store.models.people import User

Status = Literal["pending", "sent", "parked"]


class DeliveryQuery(Paging):
    status: Status | None = None
    webhook_id: Id | None = None
    failed: bool = Field(False, description="Only those whose last try failed.")


class DeliveryView(Shown):
    id: str
    assignment_id: str
    assignment: str
    user_id: str
    student: str
    webhook_id: str | None = Field(description="Null for a post to the LMS's gradebook.")
    status: Status
    points: float
    maximum: float
    changed_at: datetime
    sent_at: datetime | None
    tries: int = Field(description="Those that have failed in a row.")
    problem: str | None = Field(description="In plain words.")
    detail: str | None = Field(description="What the other side said.")


class Resent(Shown):
    deliveries: int


def _view(delivery: Delivery, assignment: str, student: str) -> DeliveryView:
    names = {"assignment": assignment, "student": student}
    return DeliveryView.model_validate(delivery.event | vars(delivery) | names)


def list_deliveries(
    service: Service, actor: Actor, course_id: str, asked: DeliveryQuery
) -> Page[DeliveryView]:
    query = (
        select(Delivery, Assignment.title, User.name)
        .join(Assignment, Assignment.id == Delivery.assignment_id)
        .join(User, User.id == Delivery.user_id)
        .where(Delivery.course_id == course_id)
    )
    if asked.status:
        query = query.where(Delivery.status == asked.status)
    if asked.webhook_id:
        query = query.where(Delivery.webhook_id == asked.webhook_id)
    if asked.failed:
        query = query.where(Delivery.problem.is_not(None))
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        return page_of(db, query, Delivery.id, asked, _view)


def parked_count(service: Service, actor: Actor, course_id: str) -> int:
    parked = select(func.count()).where(
        Delivery.course_id == course_id, Delivery.status == "parked"
    )
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        return db.execute(parked).scalar_one()


def resend(
    service: Service, actor: Actor, course_id: str, delivery_id: str | None = None
) -> Resent:
    """One delivery, or all that are parked. A post gets a new timestamp, so it replaces a grade."""
    which = {"id": delivery_id} if delivery_id else {"status": "parked"}
    query = select(Delivery).filter_by(course_id=course_id, **which).with_for_update()
    with service.write() as db:
        require_role(db, actor, course_id, "assistant")
        lock_scores(db, course_id)
        found = db.scalars(query).all()
        if delivery_id and not found:
            raise NotFound("delivery")
        for delivery in found:
            send_anew(service, db, delivery)
        return Resent(deliveries=len(found))
