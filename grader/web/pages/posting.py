"""Pages with a form, and pages that answer with a file."""

import io
import re
from collections.abc import Callable
from typing import Any

from flask import Response, make_response, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from grader.engine.errors import InputError
from grader.service.errors import Forbidden, NotFound, Refusal, TooMany
from grader.web.current import service
from grader.web.pages.announcements import announce


def form_page(
    template: str, act: Callable[[], ResponseReturnValue], **context: Any
) -> ResponseReturnValue:
    """Shows the form, or acts on it. What is refused comes back as typed, with `error`."""
    if request.method != "POST":
        return render_template(template, **context)
    try:
        return act()
    except (Forbidden, NotFound):
        raise
    except InputError as error:
        status = error.status if isinstance(error, Refusal) else 400
        response = make_response(render_template(template, error=str(error), **context), status)
        if isinstance(error, TooMany):
            response.headers["Retry-After"] = str(error.retry_after)
        return response


def typed(name: str) -> str:
    return request.form.get(name, "").replace("\r\n", "\n")


def fields(*names: str) -> dict[str, str]:
    return {name: typed(name) for name in names}


def uploaded_or_typed(name: str) -> str | bytes:
    """The upload `file` if one was chosen, and otherwise this field."""
    file = request.files.get("file")
    return file.read() if file and file.filename else typed(name)


def done(message: str, endpoint: str, **arguments: Any) -> ResponseReturnValue:
    announce(message)
    return redirect(url_for(endpoint, **arguments), 303)


def address_of(endpoint: str, **arguments: Any) -> str:
    """A whole address, to be handed to someone else."""
    site = service().settings.public_url or request.host_url
    return site.rstrip("/") + url_for(endpoint, **arguments)


def download(content: str | bytes, title: str, extension: str, mimetype: str) -> Response:
    name = "-".join(re.findall(r"[^\W_]+", title.lower()))[:80] or "parsegrade"
    data = content.encode(errors="replace") if isinstance(content, str) else content
    response = send_file(io.BytesIO(data), mimetype, True, f"{name}.{extension}")
    response.headers["Cache-Control"] = "no-store"
    return response
