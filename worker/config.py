"""How Celery is set up. The database holds every job, so a message may be lost or repeated."""

import sys

from celery import Celery

from grader.engine.errors import InputError
from grader.service.jobs.tasks import LEASES, QUEUES
from grader.service.settings import load_settings

SWEEP_TASK = "parsegrade.sweep"
CLEAR_TASK = "parsegrade.clear"
# A queue of its own, so that a sweep never waits behind the backlog that it is meant to mend.
UPKEEP = "upkeep"
_CLEARING_SECONDS = 600

try:
    settings = load_settings()
except InputError as error:
    sys.exit(str(error))
if settings.broker_url is None or settings.database_url is None:
    sys.exit("A Celery worker needs PARSEGRADE_BROKER_URL and PARSEGRADE_DATABASE_URL.")

broker_url = settings.broker_url.get_secret_value()
app = Celery("parsegrade", broker=broker_url)
app.conf.update(
    task_queues={name: {"exchange": name, "routing_key": name} for name in (*QUEUES, UPKEEP)},
    task_default_queue=UPKEEP,
    task_ignore_result=True,
    # With late acknowledgement, a process takes no message that it cannot start at once.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    # A guard against a hung process, not a limit on marking: the job's lease has ended by then.
    task_time_limit=settings.lease_seconds * max(LEASES.values()) + 60,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    beat_schedule={
        name: {"task": name, "schedule": seconds, "options": {"expires": seconds * 3}}
        for name, seconds in ((SWEEP_TASK, settings.sweep_seconds), (CLEAR_TASK, _CLEARING_SECONDS))
    },
    # Nothing is worth keeping between runs, so the scheduler needs no file.
    beat_scheduler="celery.beat:Scheduler",
)
