"""Logs as one JSON object a line, tagged with the request or job that wrote them."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

_tags: ContextVar[Mapping[str, str]] = ContextVar("tags", default=MappingProxyType({}))
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}


@contextmanager
def tagged(**tags: str) -> Iterator[None]:
    token = _tags.set({**_tags.get(), **tags})
    try:
        yield
    finally:
        _tags.reset(token)


def tag(name: str) -> str | None:
    return _tags.get().get(name)


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **_tags.get(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD},
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    logging.basicConfig(handlers=[handler], level=level, force=True)
    # These say nothing new, and urllib3 would name addresses that can hold a secret.
    for name in ("alembic", "celery.app.trace", "celery.worker.strategy", "celery.beat", "faker"):
        logging.getLogger(name).setLevel(logging.WARNING)
    for name in ("urllib3", "waitress.queue"):
        logging.getLogger(name).setLevel(logging.ERROR)
