"""Turns every error into an RFC 9457 problem document, or outside the API into a page."""

import errno
import json
import logging
from http import HTTPStatus
from typing import Any

from apiflask import APIFlask, HTTPError
from flask import Response, request
from pydantic import Field
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from grader.engine.errors import InputError
from grader.service.errors import Refusal, TooMany
from grader.service.logs import tag
from grader.service.values import Shown, plain_fault
from grader.store.database import UNAVAILABLE
from grader.web.current import service
from grader.web.pages import error_page

MEDIA_TYPE = "application/problem+json"
_FOR_PROGRAMS = ("/api/v1/", "/healthz", "/readyz", "/metrics", "/openapi.json")
_RETRY_SECONDS = 5

log = logging.getLogger(__name__)


class Problem(Shown):
    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The cause and the place, and what to do next.")
    request_id: str | None = Field(None, description="Also in the server's log.")
    line: int | None = Field(None, description="In the text that was sent, from 1.")


def _answer(status: int, detail: str, line: int | None = None) -> Response:
    if not request.path.startswith(_FOR_PROGRAMS):
        return error_page(status, detail.encode(errors="backslashreplace").decode())
    title = HTTPStatus(status).phrase
    problem = Problem(
        title=title, status=status, detail=detail, request_id=tag("request_id"), line=line
    )
    response = Response(
        json.dumps(problem.model_dump(exclude_none=True)), status, mimetype=MEDIA_TYPE
    )
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _refused(error: InputError) -> Response:
    response = _answer(error.status if isinstance(error, Refusal) else 422, str(error), error.line)
    if isinstance(error, TooMany):
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _invalid(error: HTTPError) -> Response:
    """APIFlask gives the messages by location, and then by field."""
    locations: dict[str, Any] = error.detail if isinstance(error.detail, dict) else {}
    faults = [
        plain_fault(
            [int(s) if s.isdecimal() else s for s in field.split(".") if s != "_schema"], text
        )
        for fields in locations.values()
        for field, texts in fields.items()
        for text in texts
    ]
    return _answer(error.status_code, " ".join(faults[:10]) or str(error.message))


def _http(error: HTTPException) -> Response:
    status = error.code or 500
    detail = error.description or ""
    if status == 413:
        detail = f"The request is over the limit of {service().settings.max_body_bytes:,} bytes."
    elif status == 404 and request.url_rule is None:
        detail = "There is nothing at this address."
    response = _answer(status, detail)
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def _unexpected(error: Exception) -> Response:
    disk_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    if not (disk_full or isinstance(error, UNAVAILABLE)):
        log.error("The request crashed", exc_info=error)
        return _answer(500, f"The fault is in the server's log as request {tag('request_id')}.")
    log.error("The database is unavailable", extra={"cause": str(getattr(error, "orig", error))})
    response = _answer(
        503, "The database is down, busy or out of space. Keep your work and send it again shortly."
    )
    response.headers["Retry-After"] = str(_RETRY_SECONDS)
    return response


def install(app: APIFlask) -> None:
    app.register_error_handler(InputError, _refused)
    app.register_error_handler(HTTPError, _invalid)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(Exception, _unexpected)
