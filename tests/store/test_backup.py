"""Backup and restore, within and between the two databases."""

import gzip
from contextlib import closing

import pytest
from sqlalchemy import inspect, select

from grader import InputError
from grader.service import submissions
from grader.service.jobs.runner import drain
from grader.store.backup import restore_backup, write_backup
from grader.store.database import Database
from grader.store.models.base import Base
from tests.support.service import FIRST, on_both_databases, open_service


def contents(database):
    with database.read() as db:
        tables = Base.metadata.sorted_tables
        return {table.name: sorted(map(repr, db.execute(select(table)))) for table in tables}


@on_both_databases
@pytest.mark.parametrize("target", ["sqlite", "postgresql"])
def test_a_restored_database_is_the_same_and_carries_on(request, service, course, tmp_path, target):
    student, assignment = course.add('Zoë "Q"'), course.assign(due_at="2031-01-05T23:59:00Z")
    course.submit(student, assignment, "\x00 half \ud800")
    course.submit(student, assignment, FIRST.encode("utf-16"))
    waiting = course.submit(student, assignment, mark=False)
    file = tmp_path / "backup.jsonl.gz"
    rows = write_backup(service.database, file)
    assert file.stat().st_mode & 0o077 == 0
    url = f"sqlite:///{tmp_path}/restored.sqlite3"
    if target == "postgresql":
        url = request.getfixturevalue("postgres").new_database()
    with closing(Database(url)) as database:
        assert restore_backup(database, file) == rows
        assert contents(database) == contents(service.database)
    with closing(open_service(database_url=url)) as restored:
        drain(restored)
        assert submissions.get_submission(restored, student, waiting).score == 1


def test_nothing_is_restored_over_data_or_from_a_damaged_file(service, course, tmp_path):
    file = tmp_path / "backup.jsonl.gz"
    write_backup(service.database, file)
    with pytest.raises(InputError, match="not empty"):
        restore_backup(service.database, file)
    whole = file.read_bytes()
    without_end = gzip.compress(b"".join(gzip.decompress(whole).splitlines(True)[:-1]))
    with closing(Database(f"sqlite:///{tmp_path}/new.sqlite3")) as database:
        for damaged in (whole[:-20], without_end, b"Name,Email", gzip.compress(b"[]")):
            file.write_bytes(damaged)
            with pytest.raises(InputError, match=r"backup\.jsonl\.gz is"):
                restore_backup(database, file)
            assert inspect(database.writer).get_table_names() == []
