"""Connections and transactions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, InterfaceError, OperationalError, TimeoutError
from sqlalchemy.orm import Session

from grader.engine.errors import InputError
from grader.store.models.base import Base

# The database is down, locked for too long or out of space: nothing is wrong with the request.
UNAVAILABLE = (OperationalError, InterfaceError, TimeoutError)

_WAIT_SECONDS = 20


class Transaction(Session):
    def __init__(self, engine: Engine) -> None:
        super().__init__(engine, expire_on_commit=False)
        self.engine = engine
        self.after_commit: list[Callable[[], None]] = []

    def upsert(self, model: type[Base]) -> postgresql.Insert | sqlite.Insert:
        """An INSERT with `on_conflict_do_nothing` and `on_conflict_do_update`."""
        return sqlite.insert(model) if self.engine.name == "sqlite" else postgresql.insert(model)


class Database:
    def __init__(self, address: str | URL) -> None:
        self.url = _parse(address)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        make = _sqlite_engine if self.is_sqlite else _postgresql_engine
        self.reader, self.writer = make(self.url, writes=False), make(self.url, writes=True)

    def read(self) -> Transaction:
        return Transaction(self.reader)

    @contextmanager
    def write(self) -> Iterator[Transaction]:
        """Commits at the end. SQLite has one writer, so do slow work outside, and never nest."""
        with Transaction(self.writer) as db:
            yield db
            db.commit()
        for action in db.after_commit:
            action()

    def drop_old_pages(self) -> None:
        """Empties SQLite's write-ahead log, which may still hold what was deleted."""
        if self.is_sqlite:
            with self.writer.connect() as connection:
                connection.connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.reader.dispose()
        self.writer.dispose()


def _parse(address: str | URL) -> URL:
    advice = "PARSEGRADE_DATABASE_URL must look like postgresql://user:password@host/database."
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise InputError(advice) from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError(advice)
    return url


def _postgresql_engine(url: URL, writes: bool) -> Engine:
    return create_engine(
        url,
        isolation_level="READ COMMITTED" if writes else "AUTOCOMMIT",
        pool_pre_ping=True,
        pool_size=8,
        pool_timeout=_WAIT_SECONDS,
        hide_parameters=True,
        connect_args={"connect_timeout": 3, "tcp_user_timeout": _WAIT_SECONDS * 1000},
    )


def _sqlite_engine(url: URL, writes: bool) -> Engine:
    # Writers queue for one connection, which is quicker than SQLite's own sleeping and retrying.
    engine = create_engine(
        url,
        pool_size=1 if writes else 16,
        max_overflow=0 if writes else 16,
        pool_timeout=_WAIT_SECONDS,
        hide_parameters=True,
        connect_args={"timeout": _WAIT_SECONDS, "isolation_level": None},
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        # FULL: what was committed survives a power cut, not only a crash.
        connection.execute("PRAGMA synchronous = FULL")
        # Erasing a student must not leave their work in free pages.
        connection.execute("PRAGMA secure_delete = ON")
        if not writes:
            connection.execute("PRAGMA query_only = ON")

    if writes:

        @event.listens_for(engine, "begin")
        def lock(connection: Connection) -> None:
            # Taking the lock first makes what the transaction reads hold until it commits.
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine
