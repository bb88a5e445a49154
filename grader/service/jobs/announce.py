"""Tells workers that a job is waiting. It may fail: the sweeper announces the job again."""

from __future__ import annotations

import logging
import threading
import time
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from grader.service.jobs.tasks import QUEUES

if TYPE_CHECKING:
    from celery import Celery

RUN_TASK = "parsegrade.run"
_SOCKET_SECONDS = 1
_PAUSE_SECONDS = 3

log = logging.getLogger(__name__)


class Announcer(Protocol):
    def announce(self, queue: str, job_id: str) -> None: ...

    def messages(self, queue: str) -> int:
        """How many wait to be delivered."""

    def reachable(self) -> bool: ...

    def close(self) -> None: ...


class LocalAnnouncer:
    """Wakes this process's own worker threads."""

    def __init__(self) -> None:
        self.bells: dict[str, threading.Event] = {queue: threading.Event() for queue in QUEUES}

    def announce(self, queue: str, job_id: str) -> None:
        self.bells[queue].set()

    def messages(self, queue: str) -> int:
        return 0

    def reachable(self) -> bool:
        return True

    def close(self) -> None:
        for bell in self.bells.values():
            bell.set()


class BrokerAnnouncer:
    """Publishes to Celery, and never keeps a student waiting for a broker that is down."""

    def __init__(self, url: str) -> None:
        self.url = url
        self._paused_until = 0.0

    @cached_property
    def _app(self) -> Celery:
        from celery import Celery

        app = Celery(broker=self.url, set_as_current=False)
        app.conf.update(
            task_publish_retry=False,
            task_ignore_result=True,
            broker_pool_limit=32,
            broker_transport_options={
                "max_retries": 0,
                "socket_timeout": _SOCKET_SECONDS,
                "socket_connect_timeout": _SOCKET_SECONDS,
            },
        )
        return app

    def announce(self, queue: str, job_id: str) -> None:
        self.send(RUN_TASK, (queue, job_id), queue=queue)

    def send(self, task: str, arguments: tuple[str, ...], **options: Any) -> None:
        if time.monotonic() < self._paused_until:
            return
        try:
            self._app.send_task(task, arguments, ignore_result=True, **options)
        except Exception as error:  # Whatever went wrong, the job is safe in the database.
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            log.warning("The broker is unreachable", extra={"cause": type(error).__name__})

    def messages(self, queue: str) -> int:
        try:
            with self._app.connection_for_write() as connection:
                return int(connection.default_channel.queue_declare(queue).message_count)
        except Exception:  # Then none can be counted on.
            return 0

    def reachable(self) -> bool:
        try:
            with self._app.connection_for_write() as connection:
                return bool(connection.default_channel.client.ping())
        except Exception:
            return False

    def close(self) -> None:
        if "_app" in vars(self):
            self._app.close()
