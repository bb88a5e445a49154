"""The workers of the embedded set-up: for each queue a thread, which marks in a child process."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import update

from grader.service.context import Service
from grader.service.jobs.announce import LocalAnnouncer
from grader.service.jobs.aside import with_child
from grader.service.jobs.runner import run_next
from grader.service.jobs.sweeper import clear_expired
from grader.store.columns import now
from grader.store.models.jobs import Job

_POLL_SECONDS = 0.5
_CLEARING_SECONDS = 600
_SHUTDOWN_SECONDS = 20

log = logging.getLogger(__name__)


@contextmanager
def embedded_workers(service: Service) -> Iterator[None]:
    """On leaving, lets the running jobs end. With a broker, the jobs are Celery's."""
    if not isinstance(service.announcer, LocalAnnouncer):
        yield
        return
    with service.write() as db:
        # Whoever held these has most likely died. If not, its lease keeps it from storing twice.
        db.execute(update(Job).where(Job.lease.is_not(None)).values(run_at=now()))
    stop = threading.Event()
    threads = [
        threading.Thread(target=_work, args=(service, queue, bell, stop), name=queue, daemon=True)
        for queue, bell in service.announcer.bells.items()
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        service.announcer.close()
        deadline = time.monotonic() + _SHUTDOWN_SECONDS
        for thread in threads:
            thread.join(max(0, deadline - time.monotonic()))


@with_child()
def _work(service: Service, queue: str, bell: threading.Event, stop: threading.Event) -> None:
    clear_at = 0.0
    while not stop.is_set():
        bell.clear()
        try:
            if queue == "bulk" and time.monotonic() > clear_at:
                clear_at = time.monotonic() + _CLEARING_SECONDS
                clear_expired(service)
            if not run_next(service, queue):
                bell.wait(_POLL_SECONDS)
        except Exception:
            log.exception("Jobs cannot be run just now")
            stop.wait(service.settings.retry_seconds)
