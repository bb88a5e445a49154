"""Styles and scripts, at addresses that change with their content, so browsers can keep them."""

import hashlib
import mimetypes
from functools import cache
from pathlib import Path

from flask import Blueprint, Response, send_from_directory, url_for

blueprint = Blueprint("assets", __name__)

_FOLDER = Path(__file__).parent.parent / "static"
_YEAR = 365 * 24 * 3600

# The registry of Windows may call it text/plain, and browsers then refuse to run it.
mimetypes.add_type("text/javascript", ".js")


@cache
def _version() -> str:
    files = sorted(path for path in _FOLDER.rglob("*") if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:10]


def static(name: str) -> str:
    return url_for("assets.file", version=_version(), name=name)


@blueprint.get("/assets/<version>/<path:name>")
def file(version: str, name: str) -> Response:
    return send_from_directory(_FOLDER, name, max_age=_YEAR if version == _version() else 0)
