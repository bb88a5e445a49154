"""Request ids, the access log, and the routes that an operator's tools call."""

import logging
import re
import secrets
import time
from contextlib import ExitStack

from apiflask import APIFlask
from flask import Response, g, request
from prometheus_client import CONTENT_TYPE_LATEST

from grader.service import health
from grader.service.access import Actor
from grader.service.logs import tag, tagged
from grader.web.api.routes import Routes
from grader.web.current import service

_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)

log = logging.getLogger("grader.requests")
routes = Routes("Operations", prefix="")


@routes.get("/healthz", public=True)
def alive() -> health.Liveness:
    """Whether this process answers"""
    return health.Liveness()


@routes.get("/readyz", public=True)
def ready() -> health.Readiness:
    """Whether submissions can be accepted"""
    return health.readiness(service())


@routes.get("/metrics", gives="text/plain")
def metrics(actor: Actor) -> Response:
    """Metrics for Prometheus, with an administrator's token"""
    return Response(health.metrics(service(), actor), content_type=CONTENT_TYPE_LATEST)


def _begin() -> None:
    given = request.headers.get("X-Request-ID", "")
    g.began, g.log_tags = time.perf_counter(), ExitStack()
    request_id = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)
    g.log_tags.enter_context(tagged(request_id=request_id))


def _record(response: Response) -> Response:
    if "began" not in g:
        return response
    response.headers["X-Request-ID"] = tag("request_id") or ""
    # The route and not the address, whose path or query may hold a secret.
    facts = {
        "method": request.method,
        "route": request.url_rule and request.url_rule.rule,
        "ids": [v for name, v in (request.view_args or {}).items() if name.endswith("_id")],
        "status": response.status_code,
        "ms": round((time.perf_counter() - g.began) * 1000, 1),
    }
    log.info("Request", extra=facts)
    return response


def _end(_: BaseException | None) -> None:
    g.pop("log_tags", ExitStack()).close()


def install(app: APIFlask) -> None:
    app.before_request(_begin)
    app.after_request(_record)
    app.teardown_request(_end)
    app.register_blueprint(routes.blueprint)
