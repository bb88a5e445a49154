"""Sessions inside an LMS's frame, where a browser may refuse every cookie.

The page itself carries the session, sealed with the origins that may frame it. Scripts send it in a
header and forms in a field. A link becomes a POST to `?carried`, which is read here as a GET, so
the session is never in an address, a log or a Referer.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, make_response, render_template, request
from werkzeug.wsgi import get_input_stream

from grader.web.pages import announcements, cookies

_PURPOSE = "carried-session"
_FIELD = "carried_session"
_MARK = re.compile(r"(^|&)carried$")
_MAX_VISIT_BYTES = 16_384


class Carried(NamedTuple):
    token: str
    secret: str
    ancestors: list[str]


def carried() -> Carried | None:
    """The session that came with the request, though it may have run out."""
    if "carried" not in g:
        g.carried = None  # So it stays, if the body or the database fails on the way.
        token = request.headers.get("X-Carried-Session") or request.form.get(_FIELD, "")
        if opened := cookies.unseal(_PURPOSE, token):
            g.carried = Carried(token, *opened)
    found: Carried | None = g.carried
    return found


def carry(secret: str, ancestors: Iterable[str]) -> None:
    """Makes this response, and the pages that follow from it, carry the session."""
    origins = list(ancestors)
    g.carried = Carried(cookies.seal(_PURPOSE, [secret, origins]), secret, origins)


def carried_token() -> str:
    session: Carried | None = g.get("carried")
    return session.token if session else ""


def onward(to: str, *, has_cookie: bool = False) -> Response:
    """Stands in for a redirect, which would drop the session."""
    sealed = announcements.take_sealed()
    return make_response(render_template("onward.html", to=to, sealed=sealed, cookie=has_cookie))


def _keep_session(response: Response) -> Response:
    redirects = carried_token() and 300 < response.status_code < 400 and response.location
    if redirects and urlsplit(response.location).netloc in ("", request.host):
        return onward(response.location)
    return response


def _reading_visits(app: WSGIApplication) -> WSGIApplication:
    def serve(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        query = environ.get("QUERY_STRING", "")
        if environ["REQUEST_METHOD"] == "POST" and _MARK.search(query):
            fields = parse_qs(get_input_stream(environ).read(_MAX_VISIT_BYTES).decode("latin-1"))
            environ.update(
                REQUEST_METHOD="GET",
                QUERY_STRING=_MARK.sub("", query),
                CONTENT_LENGTH="0",
                CONTENT_TYPE="",
                HTTP_X_CARRIED_SESSION=fields.get(_FIELD, [""])[0],
                HTTP_X_ANNOUNCEMENTS=fields.get("announcements", [""])[0],
            )
        return app(environ, start)

    return serve


def install(app: Flask) -> None:
    app.wsgi_app = _reading_visits(app.wsgi_app)  # type: ignore[method-assign,assignment]
    app.after_request(_keep_session)
