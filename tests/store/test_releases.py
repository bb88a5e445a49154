"""What each release stored opens, whole, in this one."""

import gzip
import json
from contextlib import closing
from functools import partial

import pytest
from sqlalchemy import func, select, table

from grader.service import assignments, courses, exercises, gradebook, marker, submissions, tokens
from grader.service.accounts import passwords
from grader.service.context import DATABASE_FILE
from grader.service.jobs.runner import run_next
from grader.service.values import Paging, every
from grader.store.backup import restore_backup
from grader.store.database import Database
from grader.store.models.exercises import Submission
from tests.store.make_release import LOGIN, PASSWORD, RELEASES, TOKEN
from tests.support.service import open_service

VERSIONS = ["1.0.0"]


def rows_by_table(version):
    counts = {}
    for line in gzip.decompress((RELEASES / f"{version}.jsonl.gz").read_bytes()).splitlines():
        record = json.loads(line)
        if isinstance(record, list):
            counts[next(reversed(counts))] += 1
        elif "table" in record:
            counts[record["table"]] = 0
    return counts


@pytest.fixture(params=[(v, how) for v in VERSIONS for how in ("file", "backup")], ids="-".join)
def upgraded(request, tmp_path):
    """The SQLite file as it was left, or its backup restored on PostgreSQL."""
    version, how = request.param
    if how == "file":
        stored = gzip.decompress((RELEASES / f"{version}.sqlite3.gz").read_bytes())
        (tmp_path / DATABASE_FILE).write_bytes(stored)
        place = {"data": tmp_path}
    else:
        place = {"database_url": request.getfixturevalue("postgres").new_database()}
        with closing(Database(place["database_url"])) as database:
            restore_backup(database, RELEASES / f"{version}.jsonl.gz")
    with closing(open_service(**place)) as service:
        yield version, service


def test_it_opens_whole(upgraded):
    version, service = upgraded
    with service.read() as db:
        for name, count in rows_by_table(version).items():
            assert db.scalar(select(func.count()).select_from(table(name))) == count, name
        stored = db.scalars(select(Submission.id)).all()
    admin = tokens.authenticate(service, TOKEN)
    assert passwords.sign_in(service, LOGIN, PASSWORD, "here").name == "Assistant"
    # Not the queue `lms`, whose addresses are made up.
    assert run_next(service, "marking")

    [course] = courses.list_courses(service, admin, Paging()).items
    book = gradebook.gradebook(service, admin, course.id)
    assert {s.name: s.total_points for s in book.students} == {
        "Late": 9,
        "Excused": 7,
        "Waiting": 5,
    }
    for found in every(partial(assignments.list_assignments, service, admin, course.id)):
        assert len(assignments.get_assignment(service, admin, found.id).spec().questions) == 2
    assert len(stored) == 30
    for submission in stored:
        seen = submissions.get_submission(service, admin, submission)
        posed = exercises.open_exercise(service, admin, seen.exercise_id).posed
        again = marker.assess(posed, submissions.get_answers(service, admin, submission))
        assert again.score == seen.score and (seen.parts or seen.errors)
