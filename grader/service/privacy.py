"""Exporting and erasing all that a course holds on one student.

Both follow the schema's own references, so a table that is added later is not forgotten.
"""

import io
import json
import zipfile
from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, Table, and_, delete, select

from grader.service.access import Actor, require_role, require_student
from grader.service.answers import unpacked
from grader.service.context import Service
from grader.store.models.assignments import Assignment, Question, Variant
from grader.store.models.base import Base
from grader.store.models.exercises import Exercise, Marking, Submission
from grader.store.models.people import Membership, User

_CREDENTIALS = ("digest", "password_hash")


def _theirs(course_id: str, user_id: str) -> Iterator[tuple[Table, ColumnElement[bool]]]:
    """Each table that has rows of theirs in this course, the tables referred to first."""
    assignments = select(Assignment.id).where(Assignment.course_id == course_id)
    exercises = select(Variant.exercise_id).join(Question)
    exercises = exercises.where(Variant.user_id == user_id, Question.assignment_id.in_(assignments))
    submissions = select(Submission.id).where(Submission.exercise_id.in_(exercises))
    for table in Base.metadata.sorted_tables:
        if table is Exercise.__table__:
            yield table, table.c.id.in_(exercises)
        elif table is Marking.__table__:
            yield table, table.c.submission_id.in_(submissions)
        elif "exercise_id" in table.c:
            yield table, table.c.exercise_id.in_(exercises)
        elif "user_id" in table.c and "course_id" in table.c:
            yield table, and_(table.c.user_id == user_id, table.c.course_id == course_id)
        elif "user_id" in table.c:
            yield table, and_(table.c.user_id == user_id, table.c.assignment_id.in_(assignments))


def export_student(service: Service, actor: Actor, course_id: str, user_id: str) -> bytes:
    """A zip of `data.json` and each answer as it arrived. Its reports give solutions away."""
    with service.read() as db:
        require_role(db, actor, course_id, "instructor")
        require_student(db, course_id, user_id)
        users = Base.metadata.tables["users"]
        data: dict[str, list[dict[str, Any]]] = {
            table.name: [
                {name: value for name, value in row.items() if name not in _CREDENTIALS}
                for row in db.execute(select(table).where(rows)).mappings()
            ]
            for table, rows in [(users, users.c.id == user_id), *_theirs(course_id, user_id)]
        }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for submission in data["submissions"]:
            for kind, answer in unpacked(submission.pop("answers")).items():
                content = answer if isinstance(answer, bytes) else answer.encode(errors="replace")
                archive.writestr(f"answers/{submission['id']}/{kind}", content)
        archive.writestr("data.json", json.dumps(data, indent=1, default=str))
    return out.getvalue()


def erase_student(service: Service, actor: Actor, course_id: str, user_id: str) -> None:
    """Their account goes too, unless they are staff or study in another course."""
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        require_student(db, course_id, user_id)
        for table, rows in _theirs(course_id, user_id):
            db.execute(delete(table).where(rows))
        elsewhere = select(Membership.user_id).where(Membership.user_id == user_id).exists()
        db.execute(delete(User).where(User.id == user_id, User.login.is_(None), ~elsewhere))
    service.database.drop_old_pages()
