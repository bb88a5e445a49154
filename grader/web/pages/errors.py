"""The page that says what went wrong and what to do next."""

from flask import Response, jsonify, make_response, render_template

from grader.store.database import UNAVAILABLE
from grader.web.pages.sessions import wants_json

_UNUSABLE = ("That could not be used", "Go back, correct it and try again.")
_BROKEN = (
    "Something went wrong on our side",
    "Try again. If it happens again, tell your instructor what you were doing and when.",
)
_PAGES = {
    401: ("You are not signed in", "Sign in, then go back and try again."),
    403: ("That is not allowed", "If you think it should be, ask your instructor."),
    404: ("Not found", "Check the address, or start again from the first page."),
    405: ("That page cannot be opened this way", "Start again from the first page."),
    409: ("That cannot be done now", "Go back and reload the page to see how things stand."),
    413: ("That is too large", "Go back and send something smaller."),
    429: ("Too many requests", "Wait a little, then reload this page."),
    503: (
        "The server is busy or down",
        "Your drafts and submissions are safe. Wait a minute, then reload this page.",
    ),
}


def error_page(status: int, message: str) -> Response:
    """HTML, or for a page's own script, JSON."""
    title, advice = _PAGES.get(status, _UNUSABLE if status < 500 else _BROKEN)
    if wants_json():
        return make_response(jsonify(status=status, title=title, detail=message or advice), status)
    facts = {"status": status, "title": title, "detail": message, "advice": advice}
    try:
        # The navigation asks the database who is signed in, and the database may be what failed.
        page = render_template("error.html", bare=status >= 500, **facts)
    except UNAVAILABLE:
        page = render_template("error.html", bare=True, **facts)
    return make_response(page, status)
