"""Export and erasure of one student."""

import io
import json
import zipfile

from sqlalchemy import select

from grader.service import extensions, overrides, privacy
from grader.service.jobs.runner import drain
from grader.store.models.base import Base
from tests.support.service import FIRST, bearer, on_both_databases

NAME = "Unmistakable Name"


def busy_student(service, course, assignment):
    student = course.add(NAME, email="unmistakable@example.test")
    whose = service, course.instructor, assignment, student.user_id
    course.submit(student, assignment, FIRST.encode("utf-16"))
    course.submit(student, assignment, "Unmistakable scribble")
    extensions.grant_extension(*whose, extensions.NewExtension(extra_attempts=1))
    overrides.override_score(*whose, overrides.NewOverride(score=0.5, reason="Unmistakable"))
    bearer(service, student)
    return student


def everything(service):
    with service.read() as db:
        return repr([db.execute(select(table)).all() for table in Base.metadata.sorted_tables])


def test_the_export_holds_their_data_and_no_one_elses(service, course):
    other, assignment = course.add("Other"), course.assign()
    course.submit(other, assignment)
    student = busy_student(service, course, assignment)
    exported = privacy.export_student(service, course.instructor, course.id, student.user_id)
    archive = zipfile.ZipFile(io.BytesIO(exported))
    text = archive.read("data.json").decode()
    counts = {table: len(rows) for table, rows in json.loads(text).items() if rows}
    assert counts == {
        **dict.fromkeys(("users", "memberships", "exercises", "variants", "extensions"), 1),
        "scores": 1,
        "score_overrides": 1,
        "submissions": 2,
        "markings": 2,
    }
    assert other.user_id not in text and NAME in text
    assert FIRST.encode("utf-16") in [archive.read(name) for name in archive.namelist()]


@on_both_databases
def test_erasure_leaves_no_trace_of_them_and_all_of_the_others(service, course):
    other, assignment = course.add("Other"), course.assign()
    course.submit(other, assignment)
    student = busy_student(service, course, assignment)
    course.submit(student, assignment, mark=False)
    assert student.user_id in everything(service)
    privacy.erase_student(service, course.instructor, course.id, student.user_id)
    drain(service)
    left = everything(service)
    assert student.user_id not in left and "nmistakable" not in left
    assert course.work(other, assignment).score == 1
    if service.database.is_sqlite:
        assert not any(b"nmistakable" in f.read_bytes() for f in service.settings.data.iterdir())
