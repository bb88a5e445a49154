"""Brings a database up to this release's schema."""

import sqlite3
import time
from functools import cache

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from grader.engine.errors import InputError
from grader.resources import data_folder
from grader.store.database import Database

_LOCK = int.from_bytes(b"parsegra")


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(data_folder("migrations")).replace("%", "%%"))
    return config


@cache
def revisions() -> list[str]:
    """Newest first."""
    return [s.revision for s in ScriptDirectory.from_config(alembic_config()).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(database: Database) -> None:
    """One transaction under a lock, so processes that start together take turns."""
    if database.is_sqlite:
        _use_write_ahead_log(database)
    with database.writer.begin() as connection:
        if not database.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
        current = revision_of(connection)
        if current is not None and current not in revisions():
            raise InputError(
                f"The database is at schema {current}, which a newer Parsegrade wrote. "
                "Install that release or a later one."
            )
        if current != revisions()[0]:
            command.upgrade(alembic_config(connection), "head")


def _use_write_ahead_log(database: Database) -> None:
    """SQLite does not wait for the lock that this change needs, so we do."""
    with database.writer.connect() as connection:
        for tries_left in reversed(range(200)):
            try:
                connection.connection.cursor().execute("PRAGMA journal_mode = WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or not tries_left:
                    raise
                time.sleep(0.05)
