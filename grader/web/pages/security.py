"""Protection from forged requests, and the headers that confine a page."""

import re
import secrets
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any, TypeVar

from flask import Flask, Response, abort, current_app, g, request

from grader.web.pages import cookies, frames

View = TypeVar("View", bound=Callable[..., Any])

_POLICY = {
    "default-src": ["'none'"],
    "script-src": ["'self'"],
    "style-src": ["'self'"],
    "img-src": ["'self'"],
    "connect-src": ["'self'"],
    "form-action": ["'self'"],
    "base-uri": [],
    "frame-ancestors": [],
}
_SOURCE = re.compile(r"[\w.:/*\[\]-]+", re.ASCII)
_FORGED = "This form is out of date, or the browser is refusing this site's cookies."


def allow(*, frame_ancestors: Iterable[str] = (), form_action: Iterable[str] = ()) -> None:
    """Lets these origins frame this response, or receive its forms."""
    allowed = g.setdefault("allowed", {})
    for directive, origins in (("frame-ancestors", frame_ancestors), ("form-action", form_action)):
        allowed.setdefault(directive, []).extend(filter(_SOURCE.fullmatch, origins))


def csrf_exempt(view: View) -> View:
    """For a view that other sites post to, and that makes its own checks."""
    view.csrf_exempt = True  # type: ignore[attr-defined]
    return view


def csrf_token() -> str:
    """It outlasts a sign-in, so a page left open works again once its owner has signed back in."""
    if not cookies.read("csrf"):
        cookies.write("csrf", secrets.token_urlsafe(32), timedelta(days=365))
    return cookies.read("csrf")


def _refuse_forgery() -> None:
    if request.path.startswith("/api/"):
        return  # It takes no cookies.
    view = current_app.view_functions.get(request.endpoint or "")
    safe = request.method in ("GET", "HEAD", "OPTIONS")
    # A carried session is proof enough: no browser adds it to a request by itself.
    if frames.carried() or safe or view is None or hasattr(view, "csrf_exempt"):
        return
    sent = request.headers.get("X-CSRF-Token") or request.form.get("csrf", "")
    matches = sent and secrets.compare_digest(sent.encode(), cookies.read("csrf").encode())
    if not matches or request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        abort(403, f"{_FORGED} Reload the page and try again.")


def _confine(response: Response) -> Response:
    if frames.carried_token():
        allow(frame_ancestors=g.carried.ancestors)
    allowed = g.get("allowed", {})
    policy = "; ".join(
        " ".join([name, *(dict.fromkeys([*sources, *allowed.get(name, ())]) or ["'none'"])])
        for name, sources in _POLICY.items()
    )
    headers = response.headers
    headers.setdefault("Content-Security-Policy", policy)
    headers.setdefault("X-Content-Type-Options", "nosniff")
    headers.setdefault("Referrer-Policy", "same-origin")
    headers.setdefault("Cache-Control", "no-store")
    return response


def install(app: Flask) -> None:
    app.before_request(_refuse_forgery)
    app.after_request(_confine)
