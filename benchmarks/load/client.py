"""Sends requests to a server of our own on loopback, and keeps their times."""

import json
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, RemoteDisconnected
from typing import NamedTuple

_TIMEOUT = 60


class Request(NamedTuple):
    path: str
    headers: dict[str, str]
    body: bytes | None = None


class Reply(NamedTuple):
    due: float  # When it was meant to be sent, so that a slow server cannot hide its queue.
    seconds: float
    status: int
    id: str | None


def send_all(port: int, requests: Sequence[Request], clients: int, rate: float = 0) -> list[Reply]:
    """So many a second, or with no rate, as fast as they are answered."""
    local, began = threading.local(), time.time()

    def send(number: int) -> Reply:
        path, headers, body = requests[number]
        due = began + number / rate if rate else time.time()
        time.sleep(max(0, due - time.time()))
        if not hasattr(local, "connection"):
            local.connection = HTTPConnection("127.0.0.1", port, timeout=_TIMEOUT)
        for may_retry in (True, False):
            try:
                local.connection.request("POST" if body else "GET", path, body, headers)
                response = local.connection.getresponse()
                break
            except (RemoteDisconnected, BrokenPipeError, ConnectionResetError):
                local.connection.close()  # The server had closed it for being idle.
                if not may_retry:
                    raise
        content = response.read()
        accepted = json.loads(content)["id"] if response.status == 202 else None
        return Reply(due, time.time() - due, response.status, accepted)

    with ThreadPoolExecutor(clients) as pool:
        return list(pool.map(send, range(len(requests))))


def percentiles(seconds: Sequence[float]) -> str:
    ordered = sorted(seconds)
    p50, p99 = (ordered[int(len(ordered) * share)] * 1000 for share in (0.5, 0.99))
    return f"p50 {p50:,.0f} ms, p99 {p99:,.0f} ms"
