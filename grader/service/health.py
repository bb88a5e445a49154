"""What an operator's tools are told. All of it comes from the database, so any process can tell."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Literal, get_args

from prometheus_client import generate_latest
from prometheus_client.metrics_core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from pydantic import Field
from sqlalchemy import func, select

from grader.service.access import Actor, require_admin
from grader.service.context import Service
from grader.service.errors import NotReady
from grader.service.intake import Status
from grader.service.jobs.tasks import QUEUES
from grader.service.values import Shown
from grader.store.columns import id_floor, now
from grader.store.migrate import revision_of, revisions
from grader.store.models.exercises import Submission
from grader.store.models.jobs import Job
from grader.store.models.lms import Delivery

_RECENT = timedelta(minutes=5)


class Liveness(Shown):
    status: Literal["ok"] = "ok"


class Readiness(Liveness):
    broker: bool = Field(description="Submissions are accepted without it, but wait to be marked.")


def readiness(service: Service) -> Readiness:
    with service.database.reader.connect() as connection:
        current = revision_of(connection)
    # A revision that this release does not know is the next one's, during an upgrade.
    if current is None or current in revisions()[1:]:
        raise NotReady("The database is not migrated. Run: parsegrade migrate")
    return Readiness(broker=service.announcer.reachable())


def _gauge(name: str, about: str, label: str, values: dict[str, float]) -> Metric:
    gauge = GaugeMetricFamily(f"parsegrade_{name}", about, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge


class _Gauges(Collector):
    def __init__(self, service: Service) -> None:
        self.service = service

    def collect(self) -> Iterator[Metric]:
        moment = now()
        due = select(Job.queue, func.count(), func.min(Job.run_at)).where(Job.run_at <= moment)
        held = select(Job.queue, func.count()).where(Job.run_at > moment, Job.lease.is_not(None))
        recent = select(Submission.status, func.count())
        recent = recent.where(Submission.id > id_floor(moment - _RECENT))
        unsent = select(Delivery.status, func.count()).where(Delivery.status != "sent")
        with self.service.read() as db:
            waiting = db.execute(due.group_by(Job.queue)).all()
            running = dict(db.execute(held.group_by(Job.queue)).all())
            statuses = dict(db.execute(recent.group_by(Submission.status)).all())
            posts = dict(db.execute(unsent.group_by(Delivery.status)).all())
        idle = dict.fromkeys(QUEUES, 0.0)
        counts = {queue: count for queue, count, _ in waiting}
        ages = {queue: (moment - oldest).total_seconds() for queue, _, oldest in waiting}
        stored = {status: 0.0 for status in get_args(Status) if status != "running"}
        yield _gauge("jobs_waiting", "Jobs that are due and unclaimed.", "queue", idle | counts)
        yield _gauge("jobs_running", "Jobs that a worker holds.", "queue", idle | running)
        yield _gauge(
            "oldest_waiting_job_seconds", "How long it has been due.", "queue", idle | ages
        )
        yield _gauge("recent_submissions", "Of the last five minutes.", "status", stored | statuses)
        none = {"pending": 0.0, "parked": 0.0}
        yield _gauge("deliveries", "Scores not yet in an LMS or webhook.", "status", none | posts)
        up = float(self.service.announcer.reachable())
        yield GaugeMetricFamily("parsegrade_broker_up", "Whether jobs can be announced.", up)


def metrics(service: Service, actor: Actor) -> bytes:
    require_admin(actor)
    return generate_latest(_Gauges(service))
