"""Backups that either database can restore, in this release or a later one.

A backup is gzipped JSON lines: a header with the schema's revision, then for each table an object
that names it and its columns and a list for each row, and last the count of the rows. The tables
are read from the database and not from the models, so a backup keeps its own schema.
"""

import gzip
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from alembic import command
from sqlalchemy import Connection, DateTime, MetaData, Table, inspect, select

from grader.engine.errors import InputError
from grader.store.database import Database
from grader.store.migrate import alembic_config, migrate, revision_of, revisions

_FORMAT = "parsegrade-backup-1"
_BATCH = 500


def _tables(connection: Connection) -> list[Table]:
    """Each after those that it refers to."""
    metadata = MetaData()
    metadata.reflect(connection)
    return [table for table in metadata.sorted_tables if table.name != "alembic_version"]


@contextmanager
def _snapshot(database: Database) -> Iterator[Connection]:
    with database.reader.connect() as connection:
        if database.is_sqlite:
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def _records(connection: Connection) -> Iterator[Any]:
    revision = revision_of(connection)
    if revision is None:
        raise InputError("There is no Parsegrade database here to back up. Check --data.")
    yield {"format": _FORMAT, "revision": revision}
    for table in _tables(connection):
        yield {"table": table.name, "columns": table.c.keys()}
        yield from map(list, connection.execute(select(table).execution_options(yield_per=_BATCH)))


def write_backup(database: Database, path: Path) -> int:
    """The file appears only when it is whole, and only its owner may read it."""
    handle, partial = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.")
    rows = 0
    try:
        with open(handle, "wb") as file, _snapshot(database) as connection:
            with gzip.open(file, "wt", encoding="ascii", compresslevel=6) as lines:
                for record in _records(connection):
                    rows += isinstance(record, list)
                    print(json.dumps(record, default=datetime.isoformat), file=lines)
                print(json.dumps({"rows": rows}), file=lines)
            file.flush()
            os.fsync(handle)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)
    return rows


def _read(path: Path) -> Iterator[Any]:
    try:
        with gzip.open(path, "rt", encoding="ascii") as lines:
            yield from map(json.loads, lines)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise InputError(f"{path} is damaged, or is not a backup: {error}") from None


def restore_backup(database: Database, path: Path) -> int:
    """All of it or nothing. Then it is migrated to this release's schema."""
    records = _read(path)
    header = next(records, None)
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise InputError(f"{path} is not a Parsegrade backup.")
    if header["revision"] not in revisions():
        raise InputError(f"{path} is from a newer Parsegrade. Install that release or a later one.")
    with database.writer.begin() as connection:
        if inspect(connection).get_table_names():
            raise InputError("The database is not empty. Restore into a new folder or database.")
        command.upgrade(alembic_config(connection), header["revision"])
        rows = _load(connection, records, path)
    migrate(database)
    return rows


def _load(connection: Connection, records: Iterator[Any], path: Path) -> int:
    tables = {table.name: table for table in _tables(connection)}
    last: dict[str, Any] = {}
    rows = 0
    for are_rows, group in groupby(records, lambda record: isinstance(record, list)):
        if not are_rows:
            *_, last = group
            continue
        table, names = tables[last["table"]], last["columns"]
        times = {name for name in names if isinstance(table.c[name].type, DateTime)}
        while batch := [dict(zip(names, row, strict=True)) for row in islice(group, _BATCH)]:
            for row in batch:
                row.update({n: datetime.fromisoformat(row[n]) for n in times if row[n]})
            connection.execute(table.insert(), batch)
            rows += len(batch)
    if last.get("rows") != rows:
        raise InputError(f"{path} is cut short, after {rows:,} rows. Nothing was restored.")
    return rows
