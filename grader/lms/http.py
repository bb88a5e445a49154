"""The one way out: every request is guarded, timed, capped in size and names its sender."""

import json
import os
import socket
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urljoin

import pydantic
import requests
import urllib3
from requests.adapters import HTTPAdapter

from grader import __version__
from grader.lms.addresses import Guard, Origin, origin_of
from grader.lms.errors import CallError

USER_AGENT = f"Parsegrade/{__version__}"
MAX_REDIRECTS = 3
_LONGEST_WAIT = 24 * 3600.0
_DETAIL_LENGTH = 300

T = TypeVar("T")


@dataclass(frozen=True)
class Reply:
    url: str = field(repr=False)
    status: int
    reason: str
    headers: Mapping[str, str] = field(repr=False)
    body: bytes = field(repr=False)
    secrets: Sequence[str] = field(default=(), repr=False)

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def detail(self) -> str:
        """What the other side said, fit for a log. Moodle says it in the reason phrase."""
        text = f"{self.status} {self.reason} {self.body.decode(errors='replace')}"
        for secret in self.secrets:
            text = text.replace(secret, "[hidden]")
        return "".join(filter(str.isprintable, " ".join(text.split())[:_DETAIL_LENGTH]))

    def says(self, phrase: str) -> bool:
        return phrase in f"{self.reason} {self.body.decode(errors='replace')}".lower()

    def read(self, shape: type[T], what: str) -> T:
        """The JSON body of a successful reply. `what` names it in an error."""
        host = origin_of(self.url).host
        if not self.ok:
            raise self.failure(f"{host} refused the request for {what}.")
        try:
            return pydantic.TypeAdapter(shape).validate_python(json.loads(self.body))
        except pydantic.ValidationError as error:
            fault = first_fault(error)
        except (ValueError, RecursionError):
            fault = "it is not JSON"
        raise CallError(f"{host} sent {what} in a form that cannot be read: {fault}.")

    def failure(self, refusal: str) -> CallError:
        """The error for this reply: a temporary one if it may pass, or else `refusal`."""
        host = origin_of(self.url).host
        if self.status == 429 or (self.status == 403 and self.says("rate limit exceeded")):
            message = f"{host} asked for fewer requests."
        elif self.status == 408 or self.status >= 500:
            message = f"{host} has a fault of its own."
        else:
            return CallError(refusal, detail=self.detail)
        return CallError(message, detail=self.detail, temporary=True, retry_after=self._wait())

    def _wait(self) -> float | None:
        value = self.headers.get("Retry-After", "").strip()
        try:
            if value.isdecimal():
                seconds = float(value)
            else:
                seconds = (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds()
        except (ValueError, TypeError, OverflowError):
            return None
        return min(max(seconds, 0.0), _LONGEST_WAIT)


def first_fault(error: pydantic.ValidationError) -> str:
    """Names the field, and leaves out its value, which may be a secret."""
    fault = error.errors()[0]
    place = ".".join(str(part).rpartition("/")[2] for part in fault["loc"])
    return f"{place or 'the whole'} is {'missing' if fault['type'] == 'missing' else 'malformed'}"


class _PinnedAdapter(HTTPAdapter):
    """Connects to addresses that were checked, while TLS still verifies the host's name.

    A socket's time-out starts anew with every byte, so a timer cuts the line at the deadline.
    """

    def __init__(self, origin: Origin, addresses: Sequence[str], deadline: float) -> None:
        super().__init__()
        self._origin, self._addresses, self._deadline = origin, addresses, deadline
        self._line: socket.socket | None = None
        self._timer = threading.Timer(self.time_left(), self._cut)
        self._timer.daemon = True
        self._timer.start()

    def time_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.001)

    def get_connection_with_tls_context(self, *args: Any, **kwargs: Any) -> Any:
        secure = self._origin.scheme == "https"
        kind = urllib3.HTTPSConnectionPool if secure else urllib3.HTTPConnectionPool
        pool: Any = kind(self._origin.host, self._origin.port)
        pool.ConnectionCls = type("Pinned", (pool.ConnectionCls,), {"_new_conn": self._connect})
        return pool

    def _connect(self) -> socket.socket:
        for index, address in enumerate(self._addresses):
            share = self.time_left() / (len(self._addresses) - index)
            with suppress(OSError):
                line = socket.create_connection((address, self._origin.port), share)
                line.settimeout(self.time_left())
                self._line = line.dup()  # TLS takes the original over.
                return line
        raise ConnectionError

    def _cut(self) -> None:
        if self._line:
            with suppress(OSError):
                self._line.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._timer.cancel()
        self._cut()
        if self._line:
            self._line.close()
        super().close()


@dataclass(frozen=True)
class Client:
    guard: Guard = field(default_factory=Guard)
    timeout: float = 15.0
    """Seconds for a whole request, redirects included."""
    max_bytes: int = 8_000_000

    def request(
        self,
        method: str,
        url: str,
        *,
        token: str | None = None,
        headers: Mapping[str, str] | None = None,
        body: bytes | Mapping[str, str] | None = None,
        secret: str | None = None,
    ) -> Reply:
        """Raises CallError if no reply came. `secret` is a part of the body to keep out of logs."""
        if token and not (token.isascii() and token.isprintable()):
            raise CallError("The access token holds characters that cannot be sent.")
        secrets = [each for each in (token, secret) if each]
        deadline = time.monotonic() + self.timeout
        for _ in range(MAX_REDIRECTS + 1):
            sent = {"User-Agent": USER_AGENT, "Accept": "application/json", **(headers or {})}
            if token:
                sent["Authorization"] = f"Bearer {token}"
            reply = self._send(requests.Request(method, url, sent, data=body), deadline, secrets)
            if reply.status not in (301, 302, 303, 307, 308) or "Location" not in reply.headers:
                return reply
            here, url = origin_of(url), resolve_link(url, reply.headers["Location"])
            leaves = origin_of(url) != here
            # Another origin must not get the body, and a post turned into a GET only seems to work.
            if method != "GET" and (leaves or reply.status < 307):
                raise CallError(f"{here.host} redirected the request, so its address is outdated.")
            if leaves:
                token = None
        raise CallError(f"{here.host} redirected the request more than {MAX_REDIRECTS} times.")

    def _send(self, request: requests.Request, deadline: float, secrets: Sequence[str]) -> Reply:
        url = str(request.url)
        origin, addresses = origin_of(url), self.guard.addresses(url)
        problem = None
        # Without a Session, no proxy, .netrc or cookie comes in from the environment.
        with closing(_PinnedAdapter(origin, addresses, deadline)) as adapter:
            try:
                trusted = os.environ.get("REQUESTS_CA_BUNDLE") or True
                with adapter.send(
                    request.prepare(), stream=True, timeout=adapter.time_left(), verify=trusted
                ) as response:
                    body = self._body(response, origin)
            except requests.exceptions.InvalidURL:
                raise CallError("The address has a malformed host or port.") from None
            except requests.exceptions.SSLError:
                problem = "has no secure connection that this server trusts"
            except (OSError, urllib3.exceptions.HTTPError):
                problem = "could not be reached"
        if time.monotonic() >= deadline:
            # Others wait in the same queue, so a silent host is left alone for a while.
            raise CallError(
                f"{origin.host} did not answer in time.", temporary=True, retry_after=self.timeout
            )
        if problem:
            # The library's own message quotes the whole address, which may hold a secret.
            raise CallError(f"{origin.host} {problem}.", temporary=True)
        return Reply(url, response.status_code, response.reason, response.headers, body, secrets)

    def _body(self, response: requests.Response, origin: Origin) -> bytes:
        body = bytearray()
        for chunk in response.iter_content(65536):
            body += chunk
            if len(body) > self.max_bytes:
                raise CallError(f"{origin.host} sent more than {self.max_bytes:,} bytes.")
        return bytes(body)


def resolve_link(base: str, link: str) -> str:
    try:
        return urljoin(base, link)
    except ValueError:
        raise CallError(f"{origin_of(base).host} pointed to a malformed address.") from None
