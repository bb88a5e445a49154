"""Finds the jobs whose message was lost or whose worker died, and clears what has expired."""

from sqlalchemy import delete, select, update

from grader.service.context import Service
from grader.service.jobs.queue import reminder
from grader.service.jobs.tasks import QUEUES
from grader.store.columns import now
from grader.store.models.jobs import Job
from grader.store.models.people import Token
from grader.store.models.site import Throttle

# For each queue. It bounds the repeated messages that a long backlog causes.
_BATCH = 1000


def sweep(service: Service) -> None:
    for queue in QUEUES:
        stale = select(Job.id).where(Job.queue == queue, Job.remind_at <= now())
        stale = stale.order_by(Job.remind_at).limit(_BATCH).with_for_update(skip_locked=True)
        with service.write() as db:
            ids = db.scalars(stale).all()
            if ids:
                db.execute(update(Job).where(Job.id.in_(ids)).values(remind_at=reminder(service)))
        for job_id in ids:
            service.announcer.announce(queue, job_id)


def clear_expired(service: Service) -> None:
    with service.write() as db:
        db.execute(delete(Throttle).where(Throttle.resets_at < now()))
        db.execute(delete(Token).where(Token.expires_at < now()))
