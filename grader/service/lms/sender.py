"""The job that sends one row of the outbox.

No transaction is open during the call. A score that changes meanwhile clears the row's stamp and
queues nothing, so there is one post in flight, and the newest score follows it.
"""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete, update

from grader.lms import grades, webhooks
from grader.lms.errors import CallError
from grader.service.context import Service
from grader.service.jobs.queue import Claim, enqueue
from grader.service.lms import calls
from grader.service.lms.outbox import Event
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.lms import Delivery, LmsColumn, LmsPerson, LmsPlatform, Webhook
from grader.store.models.people import Membership, User

KEPT = timedelta(days=30)  # How long a webhook's sent messages stay on record.


@dataclass(frozen=True)
class _ScorePost:
    host: LmsPlatform
    url: str
    score: grades.Score

    def send(self, service: Service) -> None:
        grades.post_score(calls.services(service, self.host), self.url, self.score)


@dataclass(frozen=True)
class _WebhookPost:
    host: Webhook
    message_id: str
    message: dict[str, object]

    def send(self, service: Service) -> None:
        client = calls.line(service).client
        webhooks.send(client, self.host.url, self.host.secret, self.message_id, self.message)
        old = Delivery.status == "sent", Delivery.changed_at < now() - KEPT
        with service.write() as db:
            db.execute(delete(Delivery).where(Delivery.webhook_id == self.host.id, *old))


def deliver(service: Service, claim: Claim) -> None:
    post, wait = None, 0.0
    with service.write() as db:
        if delivery := db.get(Delivery, claim.subject, with_for_update=True):
            hook = db.get(Webhook, delivery.webhook_id) if delivery.webhook_id else None
            host = hook or calls.platform_of(db, delivery.course_id)
            wait = (host.paused_until - now()).total_seconds() if host.paused_until else 0
            if wait <= 0:
                post = _prepare(db, delivery, host, interrupted=claim.attempts > 1)
    if delivery is None:  # The student was erased, or the destination removed.
        with claim.finish():
            return
    if post is None:
        claim.release(wait * random.uniform(1, 1.5), counts=False)
        return
    error = None
    try:
        post.send(service)
    except CallError as failure:
        error = failure
    if error and error.retry_after:
        with service.write() as db:
            table, until = type(post.host), now() + timedelta(seconds=error.retry_after)
            db.execute(update(table).where(table.id == post.host.id).values(paused_until=until))
    with claim.finish() as db:
        _settle(service, db, claim.subject, delivery.stamp, error)


def _prepare(
    db: Transaction, delivery: Delivery, host: LmsPlatform | Webhook, *, interrupted: bool
) -> _ScorePost | _WebhookPost:
    if interrupted:
        _raise_floor(delivery)
    # A retry repeats its stamp, so it cannot replace a grade that a teacher has typed since.
    stamp = delivery.stamp or grades.next_timestamp(delivery.changed_at, delivery.stamp_floor)
    delivery.stamp = stamp
    _raise_floor(delivery)
    if isinstance(host, Webhook):
        return _WebhookPost(host, f"msg_{delivery.id}", _message(db, delivery))
    # A try that seemed to fail may have landed, so only the first can count as an attempt.
    is_new, delivery.new_submission = delivery.new_submission, False
    event, sub = Event.model_validate(delivery.event), db.get_one(LmsPerson, delivery.user_id).sub
    score = grades.Score(sub, event.points, event.maximum, stamp, event.submitted_at, is_new)
    return _ScorePost(host, db.get_one(LmsColumn, delivery.column_id).url, score)


def _raise_floor(delivery: Delivery) -> None:
    """Moodle compares a stamp with the time at which the grade was last modified."""
    delivery.stamp_floor = max(filter(None, (now(), delivery.stamp, delivery.stamp_floor)))


def _message(db: Transaction, delivery: Delivery) -> dict[str, object]:
    member = db.get_one(Membership, (delivery.course_id, delivery.user_id))
    whose = {
        "course_id": delivery.course_id,
        "assignment_id": delivery.assignment_id,
        "user_id": delivery.user_id,
        "student_id": member.student_id,
        "email": db.get_one(User, delivery.user_id).email,
    }
    time = grades.iso_time(delivery.changed_at)
    return {"type": "score.changed", "timestamp": time, "data": whose | delivery.event}


def _settle(
    service: Service,
    db: Transaction,
    delivery_id: str,
    stamp: datetime | None,
    error: CallError | None,
) -> None:
    delivery = db.get(Delivery, delivery_id, with_for_update=True)
    if delivery is None:
        return
    _raise_floor(delivery)
    pause = None
    if error:
        delivery.tries += 1
        delivery.problem, delivery.detail = str(error), error.detail or None
        pause = calls.next_pause(service, error, delivery.tries)
    else:
        delivery.tries, delivery.problem, delivery.detail = 0, None, None
        delivery.sent_at = now()
    if pause is not None or delivery.stamp != stamp:
        enqueue(service, db, "deliver", delivery.id, delay=pause or 0)
    else:
        delivery.status = "parked" if error else "sent"


def give_up(db: Transaction, claim: Claim) -> None:
    parked = {"status": "parked", "problem": calls.CRASHED, "detail": None}
    db.execute(update(Delivery).where(Delivery.id == claim.subject).values(parked))
