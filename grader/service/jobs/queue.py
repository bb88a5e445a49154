"""Adding a job, claiming it under a lease, and ending it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from sqlalchemy import bindparam, delete, insert, select, update

from grader.service.context import Service
from grader.service.jobs.tasks import LEASES, TASKS, Queue
from grader.store.columns import new_id, now
from grader.store.database import Transaction
from grader.store.models.jobs import Job

# How many sweeps pass before a job that nobody has claimed is announced again.
REMINDER_SWEEPS = 3

_ADD = insert(Job)
_MINE = (Job.id == bindparam("job"), Job.lease == bindparam("held"))
_END = delete(Job).where(*_MINE)


class LeaseLost(Exception):
    """Another worker has taken the job over, so this one's result must not be stored."""


def reminder(service: Service) -> datetime:
    return now() + timedelta(seconds=service.settings.sweep_seconds * REMINDER_SWEEPS)


def enqueue(
    service: Service,
    db: Transaction,
    task: str,
    subject: str,
    arguments: Mapping[str, Any] = {},
    *,
    delay: float = 0,
    queue: Queue | None = None,
) -> None:
    """Adds a job to the transaction. It is announced once that has committed."""
    job_id, queue = new_id(), queue or TASKS[task].queue
    run_at = now() + timedelta(seconds=delay)
    row = {"id": job_id, "queue": queue, "task": task, "subject": subject, "run_at": run_at}
    row |= {"arguments": dict(arguments), "remind_at": run_at if delay else reminder(service)}
    db.connection().execute(_ADD, row)
    if not delay:
        db.after_commit.append(partial(service.announcer.announce, queue, job_id))


def enqueue_once(service: Service, db: Transaction, task: str, subject: str) -> None:
    """As `enqueue`, unless the same job is waiting and has not begun."""
    same = select(Job.id).where(Job.subject == subject, Job.task == task, Job.lease.is_(None))
    # The lock keeps it from beginning before it can see what this transaction changes.
    if db.scalar(same.limit(1).with_for_update()) is None:
        enqueue(service, db, task, subject)


@dataclass(frozen=True)
class Claim:
    """A job that this worker holds until its lease ends."""

    service: Service
    id: str
    task: str
    subject: str
    arguments: dict[str, Any]
    lease: str
    attempts: int

    @contextmanager
    def finish(self) -> Iterator[Transaction]:
        """The transaction in which to store the result. It commits for one worker at most."""
        with self.service.write() as db:
            if not db.connection().execute(_END, {"job": self.id, "held": self.lease}).rowcount:
                raise LeaseLost
            yield db

    def release(self, delay: float, *, counts: bool) -> None:
        """Gives the job back, to be tried again."""
        run_at = now() + timedelta(seconds=delay)
        attempts = self.attempts if counts else self.attempts - 1
        change = update(Job).where(Job.id == self.id, Job.lease == self.lease)
        with self.service.write() as db:
            db.execute(
                change.values(lease=None, run_at=run_at, remind_at=run_at, attempts=attempts)
            )


_DUE = Job.run_at <= bindparam("now")
_TAKE = (
    update(Job)
    .values(
        lease=bindparam("held"),
        run_at=bindparam("until"),
        remind_at=bindparam("until"),
        attempts=Job.attempts + 1,
    )
    .returning(Job.id, Job.task, Job.subject, Job.arguments, Job.lease, Job.attempts)
    .where(Job.id == bindparam("job"), _DUE)
)
_NEXT = select(Job.id).where(Job.queue == bindparam("queue"), _DUE).order_by(Job.run_at).limit(1)


def next_due(service: Service, queue: str) -> str | None:
    with service.database.reader.connect() as connection:
        return connection.scalar(_NEXT, {"queue": queue, "now": now()})


def claim(service: Service, queue: str, job_id: str) -> Claim | None:
    """None if the job is done, or is another worker's."""
    moment = now()
    until = moment + timedelta(seconds=service.settings.lease_seconds * LEASES[queue])
    values = {"job": job_id, "now": moment, "held": new_id(), "until": until}
    with service.database.writer.begin() as connection:
        row = connection.execute(_TAKE, values).first()
    return row and Claim(service, **row._asdict())
