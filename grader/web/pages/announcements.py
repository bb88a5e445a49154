"""Messages for the next page that is shown, such as "Saved" after a redirect."""

from typing import Literal

from flask import g, request

from grader.web.pages import cookies

Tone = Literal["good", "info", "warn", "bad"]

_NAME = "announcements"
_MAX_MESSAGES, _MAX_LENGTH = 3, 600  # A cookie holds 4 KB.


def announce(message: str, tone: Tone = "good") -> None:
    short = message if len(message) <= _MAX_LENGTH else f"{message[:_MAX_LENGTH]}…"
    waiting = [*_waiting(), [tone, short]][-_MAX_MESSAGES:]
    cookies.write(_NAME, cookies.seal(_NAME, waiting))


def _waiting() -> list[list[str]]:
    carried = "" if _NAME in g.get("cookies", {}) else request.headers.get("X-Announcements", "")
    return cookies.unseal(_NAME, carried or cookies.read(_NAME)) or []


def take() -> list[list[str]]:
    """The tone and text of each message, which will not be shown again."""
    if waiting := _waiting():
        cookies.write(_NAME, "")
    return waiting


def take_sealed() -> str:
    """The messages for a page that must carry them on without a cookie."""
    return cookies.seal(_NAME, waiting) if (waiting := take()) else ""
