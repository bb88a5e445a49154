"""Cookies that no script can read, and that under TLS no other host can set."""

from datetime import timedelta
from typing import Any

from flask import Flask, Response, g, request
from itsdangerous import BadData, URLSafeSerializer

from grader.web.current import service


def is_secure() -> bool:
    return request.is_secure or (service().settings.public_url or "").startswith("https:")


def _full(name: str) -> str:
    return f"{'__Host-' if is_secure() else ''}parsegrade-{name}"


def read(name: str) -> str:
    """The value as this response will leave it."""
    written: dict[str, tuple[str, timedelta | None]] = g.get("cookies", {})
    return written[name][0] if name in written else request.cookies.get(_full(name), "")


def write(name: str, value: str, lifetime: timedelta | None = None) -> None:
    """An empty value removes the cookie."""
    g.setdefault("cookies", {})[name] = (value, lifetime if value else timedelta(0))


def seal(purpose: str, value: Any) -> str:
    """A JSON value that the browser can hold and read, but not alter."""
    return URLSafeSerializer(service().signing_key, purpose).dumps(value)


def unseal(purpose: str, sealed: str) -> Any:
    """The value, or None if it is not one that was sealed for this purpose."""
    try:
        return (sealed and URLSafeSerializer(service().signing_key, purpose).loads(sealed)) or None
    except BadData:
        return None


def _send(response: Response) -> Response:
    for name, (value, lifetime) in g.get("cookies", {}).items():
        response.set_cookie(
            _full(name), value, lifetime, secure=is_secure(), httponly=True, samesite="Lax"
        )
    return response


def install(app: Flask) -> None:
    app.after_request(_send)
