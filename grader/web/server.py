"""The embedded HTTP server."""

import json
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server
from waitress.task import ErrorTask

from grader.engine.errors import InputError
from grader.service.settings import Settings
from grader.web.problems import MEDIA_TYPE

_THREADS = 8
_CONNECTIONS = 900
_DRAIN_SECONDS = 10
# A body this many times the limit is still received, or its sender would never read our answer.
_POLITENESS = 4


class _ProblemTask(ErrorTask):
    """Answers with a problem document what waitress refuses by itself."""

    def execute(self) -> None:
        request: Any = self.request
        error = request.error
        problem = {"type": "about:blank", "title": error.reason, "status": error.code}
        body = json.dumps({**problem, "detail": f"The request cannot be taken: {error.body}"})
        self.status = f"{error.code} {error.reason}"
        self.response_headers = [("Content-Type", MEDIA_TYPE), ("Connection", "close")]
        self.close_on_finish, self.content_length = True, len(body)
        self.write(body.encode())


class _Channel(HTTPChannel):
    error_task_class = _ProblemTask


class Server:
    """Listens from the start, so that a port in use is reported before anything slow is done."""

    def __init__(self, app: Flask, settings: Settings, host: str, port: int) -> None:
        self._sockets: dict[int, Any] = {}
        try:
            create_server(
                app,
                self._sockets,
                host=host,
                port=port,
                threads=_THREADS,
                ident="Parsegrade",
                connection_limit=_CONNECTIONS,
                asyncore_use_poll=True,
                max_request_body_size=settings.max_body_bytes * _POLITENESS,
                # In memory, so that a full disk gets our 503 and not a dropped connection.
                inbuf_overflow=settings.max_body_bytes,
                clear_untrusted_proxy_headers=not settings.proxies,
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error).rstrip(".")
            raise InputError(
                f"Cannot listen on {host} port {port}: {cause}. Choose another --host or --port."
            ) from None
        self._listeners = self._open(BaseWSGIServer)
        for listener in self._listeners:
            listener.channel_class = _Channel
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        shown = f"[{shown}]" if ":" in shown else shown
        self.address = f"http://{shown}:{self._listeners[0].effective_port}"

    def _open(self, kind: type) -> list[Any]:
        return [socket for socket in self._sockets.values() if isinstance(socket, kind)]

    def _serve_while(self, going: Callable[[], bool]) -> None:
        while going():
            wasyncore.loop(0.2, use_poll=True, map=self._sockets, count=1)

    def run(self) -> None:
        """Until SIGINT or SIGTERM. Then it takes no new connection, and ends the open requests."""
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        self._serve_while(lambda: not stop.is_set())
        for listener in self._listeners:
            wasyncore.dispatcher.close(listener)
        deadline = time.monotonic() + _DRAIN_SECONDS
        self._serve_while(
            lambda: (
                time.monotonic() < deadline
                and any(
                    c.request or c.requests or c.total_outbufs_len for c in self._open(HTTPChannel)
                )
            )
        )
        self._listeners[0].task_dispatcher.shutdown()
