"""Column types that behave alike on SQLite and PostgreSQL."""

import json
import secrets
import time
from datetime import UTC, datetime
from typing import Annotated, Any

from sqlalchemy import DateTime, Dialect, ForeignKey, Text, TypeDecorator
from sqlalchemy.orm import MappedColumn, mapped_column

ID_PATTERN = "[0-9a-f]{32}"


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    """Random, but in order of creation, so that an id also serves as a cursor."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"


def id_floor(moment: datetime) -> str:
    """Sorts before every id that is made after the moment."""
    return f"{int(moment.timestamp() * 1_000_000):014x}"


class Instant(TypeDecorator[datetime]):
    """A moment, kept in UTC. SQLite would drop the offset without applying it."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Document(TypeDecorator[Any]):
    """JSON as ASCII text. It keeps key order, NUL and half characters, which JSONB would not."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"))

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


Id = Annotated[str, mapped_column(primary_key=True, default=new_id, sort_order=-1)]
Created = Annotated[datetime, mapped_column(default=now)]


def part_of(table: str, **options: Any) -> MappedColumn[Any]:
    """A reference to a row without which this one is deleted too."""
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), **options)


def mentions(table: str) -> MappedColumn[Any]:
    """A reference that is cleared when its row is deleted."""
    return mapped_column(ForeignKey(f"{table}.id", ondelete="SET NULL"))
