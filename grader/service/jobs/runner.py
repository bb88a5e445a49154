"""Runs one job. Both set-ups come through here."""

import logging
from importlib import import_module

from grader.service.context import Service
from grader.service.jobs.queue import Claim, LeaseLost, claim, next_due
from grader.service.jobs.tasks import QUEUES, TASKS
from grader.service.logs import tagged
from grader.store.database import UNAVAILABLE

MAX_ATTEMPTS = 3

log = logging.getLogger(__name__)


def run_job(service: Service, queue: str, job_id: str) -> None:
    held = claim(service, queue, job_id)
    if held is None:
        return
    pause = service.settings.retry_seconds
    with tagged(job_id=job_id, task=held.task, subject=held.subject):
        try:
            _perform(service, held)
        except LeaseLost:
            log.warning("Another worker took the job over")
        except UNAVAILABLE:
            log.warning("The database is unavailable; the job will run again")
            held.release(pause, counts=False)
        except Exception:
            log.exception("The job crashed", extra={"attempt": held.attempts})
            held.release(pause * min(held.attempts, 100), counts=True)


def _perform(service: Service, held: Claim) -> None:
    task = TASKS[held.task]
    module = import_module(f"grader.service.{task.module}")
    # Attempts are counted when claimed, so a job that kills its process is caught here too.
    if held.attempts <= MAX_ATTEMPTS:
        getattr(module, task.run)(service, held)
        return
    log.error("Giving up on the job")
    with held.finish() as db:
        if task.give_up:
            getattr(module, task.give_up)(db, held)


def run_next(service: Service, queue: str) -> bool:
    """Runs the job that has waited longest. False if none is due."""
    job_id = next_due(service, queue)
    if job_id is not None:
        run_job(service, queue, job_id)
    return job_id is not None


def drain(service: Service) -> None:
    """Runs jobs in this thread until none is due."""
    while any(run_next(service, queue) for queue in QUEUES):
        pass
