"""The tasks. Each is a few lines around a job in `grader.service`."""

import logging
import threading
import time
from functools import cache, partial
from typing import Any

from celery import signals

from grader.service.context import Service
from grader.service.jobs import runner, sweeper
from grader.service.jobs.announce import RUN_TASK, BrokerAnnouncer
from grader.service.logs import configure_logging
from grader.service.tuning import tune_process
from grader.store.database import UNAVAILABLE
from worker.config import CLEAR_TASK, SWEEP_TASK, UPKEEP, app, broker_url, settings

__all__ = ["app"]

log = logging.getLogger(__name__)


@cache
def _service() -> Service:
    """Made on first use, in the child process: connections must not cross a fork."""
    tune_process()
    return Service(settings)


def run(queue: str, job_id: str) -> None:
    try:
        runner.run_job(_service(), queue, job_id)
    except UNAVAILABLE:
        log.warning("The database is unavailable; the sweeper will announce the job again")


def sweep() -> None:
    try:
        sweeper.sweep(_service())
    except UNAVAILABLE:
        log.warning("The database is unavailable; the next sweep will try again")


def clear_expired() -> None:
    sweeper.clear_expired(_service())


def _keep_sweeping(**_: Any) -> None:
    """A worker asks for sweeps too, so that nothing is stuck while the scheduler is down."""
    seconds = settings.sweep_seconds
    ask = partial(BrokerAnnouncer(broker_url).send, SWEEP_TASK, (), queue=UPKEEP, expires=seconds)

    def forever() -> None:
        while True:
            ask()
            time.sleep(seconds)

    threading.Thread(target=forever, name="sweeps", daemon=True).start()


def _log_as_json(**_: Any) -> None:
    configure_logging(settings.log_level)


app.task(run, name=RUN_TASK)
app.task(sweep, name=SWEEP_TASK)
app.task(clear_expired, name=CLEAR_TASK)
signals.worker_ready.connect(_keep_sweeping)
signals.setup_logging.connect(_log_as_json)
