"""Finds the jobs whose message was lost or whose worker died, and clears what has expired."""

from collections.abc import Sequence

from sqlalchemy import delete, func, select, update

from grader.service.context import Service
from grader.service.jobs.queue import reminder
from grader.service.jobs.tasks import QUEUES
from grader.store.columns import now
from grader.store.models.jobs import Job
from grader.store.models.people import Token
from grader.store.models.site import Throttle

_BATCH = 1000  # For each queue, so that a sweep is short.


def sweep(service: Service) -> None:
    for queue in QUEUES:
        for job_id in _lost(service, queue):
            service.announcer.announce(queue, job_id)


def _lost(service: Service, queue: str) -> Sequence[str]:
    """The oldest jobs, as many as the broker lacks messages.

    In a backlog every job waits long. To announce them all again would only make it longer.
    """
    due = Job.queue == queue, Job.run_at <= now()
    with service.read() as db:
        waiting = db.scalar(select(func.count()).where(*due))
    if not waiting or (lacking := waiting - service.announcer.messages(queue)) <= 0:
        return []
    stale = select(Job.id).where(*due, Job.remind_at <= now()).order_by(Job.run_at)
    with service.write() as db:
        ids = db.scalars(stale.limit(min(lacking, _BATCH)).with_for_update(skip_locked=True)).all()
        db.execute(update(Job).where(Job.id.in_(ids)).values(remind_at=reminder(service)))
    return ids


def clear_expired(service: Service) -> None:
    with service.write() as db:
        db.execute(delete(Throttle).where(Throttle.resets_at < now()))
        db.execute(delete(Token).where(Token.expires_at < now()))
