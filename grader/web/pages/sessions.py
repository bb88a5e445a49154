"""Who is looking at a page."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, g, redirect, request
from flask.typing import ResponseReturnValue

from grader.service import sessions, tokens
from grader.service.access import Actor
from grader.service.errors import Unauthenticated
from grader.web.current import service
from grader.web.pages import cookies, frames

blueprint = Blueprint("sessions", __name__)

SIGN_IN = "/sign-in"


def current_secret() -> str:
    carried = frames.carried()
    return carried.secret if carried else cookies.read("session")


def current_actor() -> Actor | None:
    if "visitor" not in g:
        secret = current_secret()
        g.visitor = tokens.holder(service(), secret, "session") if secret else None
    visitor: Actor | None = g.visitor
    return visitor


def sign_in(user_id: str, course_id: str | None = None) -> None:
    """With a `course_id`, the sign-in opens that course alone."""
    carried = frames.carried()
    sign_out()
    if carried:
        # Any site can post a carried session of its own, so one must never lead to a cookie.
        _carry_new(user_id, course_id, carried.ancestors)
    else:
        cookies.write("session", sessions.begin(service(), user_id, course_id), sessions.LIFETIME)
    g.pop("visitor")


def _carry_new(user_id: str, course_id: str | None, ancestors: Iterable[str]) -> None:
    secret = sessions.begin(service(), user_id, course_id, sessions.CARRIED_LIFETIME)
    frames.carry(secret, ancestors)


def launch(user_id: str, course_id: str | None, to: str, ancestors: Iterable[str]) -> Response:
    """Signs in someone sent by an LMS, whose origins are `ancestors`, and goes on to `to`.

    In a frame the page carries the session. In a window of its own, a cookie holds it.
    """
    _carry_new(user_id, course_id, ancestors)
    framed = request.headers.get("Sec-Fetch-Dest") in ("iframe", "frame")
    if not framed:
        cookies.write("session", current_secret())
    return frames.onward(to, has_cookie=not framed)


def sign_out() -> None:
    if secret := current_secret():
        sessions.end(service(), secret)
    if not frames.carried():
        cookies.write("session", "")
    g.visitor = None


def wants_json() -> bool:
    return request.accept_mimetypes.best == "application/json"


def signed_in(view: Callable[..., ResponseReturnValue]) -> Callable[..., ResponseReturnValue]:
    """Gives the view the actor as its first argument, or sends the visitor to sign in."""

    @wraps(view)
    def guarded(**arguments: Any) -> ResponseReturnValue:
        actor = current_actor()
        # A page left open must not write one person's work under another's sign-in.
        if actor and request.headers.get("X-Owner", actor.user_id) == actor.user_id:
            return view(actor, **arguments)
        if frames.carried():
            raise Unauthenticated("Your sign-in has run out. Open this again from your course.")
        if wants_json() or request.method not in ("GET", "HEAD"):
            raise Unauthenticated("You are no longer signed in.")
        return redirect(f"{SIGN_IN}?{urlencode({'next': request.full_path.rstrip('?')})}")

    return guarded


def next_page(default: str = "/") -> str:
    """The request's `next`, if it is a page of this site."""
    wanted = request.values.get("next", "")
    plain = wanted.isprintable() and "\\" not in wanted
    return wanted if plain and wanted.startswith("/") and not wanted.startswith("//") else default


@blueprint.post("/sign-out")
def leave() -> ResponseReturnValue:
    sign_out()
    return redirect("/", 303)
