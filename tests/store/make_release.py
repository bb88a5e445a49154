"""Writes this release's database and backup: `python -m tests.store.make_release`.

Run it once for each release. The people are made up, and the secrets open nothing else.
"""

import gzip
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import select

import grader
from grader.kinds import KIND_NAMES
from grader.service import bank, drafts, exercises, extensions, intake, overrides, tokens
from grader.service.accounts import passwords
from grader.service.context import DATABASE_FILE
from grader.service.jobs.runner import drain
from grader.service.lms import platforms
from grader.service.specs import ExerciseSpec
from grader.store.backup import write_backup
from grader.store.models import lms
from grader.store.models.people import Token
from tests.support.service import FIRST, FIRST_SHORT_OF_ONE, QUESTION, Course, open_service

RELEASES = Path(__file__).parent / "releases"
TOKEN = "pg_made-up-token"
LOGIN, PASSWORD = "assistant@example.test", "a made-up password"

_GRAMMARS = {
    "ambiguity": "E -> E + E | id",
    "conflicts": "%left +\nE -> E + E | id",
    **dict.fromkeys(("ll1-trace", "ll1-recovery", "recursive-descent"), "S -> a S b | c"),
}
_ELSE = "E -> E + T | T\nT -> ( E ) | id"
_NOWHERE = "https://lms.invalid"


def _every_kind(course):
    for kind in KIND_NAMES:
        spec = ExerciseSpec(grammar=_GRAMMARS.get(kind, _ELSE), parts=[{"kind": kind}])
        exercise = exercises.create_exercise(course.service, course.admin, spec).id
        intake.submit(course.service, course.admin, exercise, course.solutions(exercise))


def _in_an_lms(course, assignment, student):
    addresses = dict.fromkeys(("issuer", "auth_url", "jwks_url", "token_url"), _NOWHERE)
    with course.service.write() as db:
        platform = lms.LmsPlatform(name="Made up", client_id="1", **addresses)
        db.add(platform)
    platforms.allow_deployment(course.service, course.admin, platform.id, "1")
    with course.service.write() as db:
        deployment = db.scalar(select(lms.LmsDeployment.id))
        db.add(lms.LmsCourse(course_id=course.id, deployment_id=deployment, lms_id="1"))
        db.flush()
        own = {"course_id": course.id, "assignment_id": assignment}
        db.add(lms.LmsPerson(course_id=course.id, user_id=student.user_id, sub="1"))
        db.add(lms.LmsResource(**own, key="1"))
        db.add(lms.LmsLink(**own, lms_id="1", key="1"))
        db.add(lms.LmsColumn(**own, url=_NOWHERE))
        db.add(lms.Webhook(course_id=course.id, url=_NOWHERE, secret="whsec_bWFkZSB1cA=="))


def fill(service):
    course = Course.create(service, "Compilers (made up)", time_zone="Europe/Berlin")
    late, excused, waiting = (course.add(name) for name in ("Late", "Excused", "Waiting"))
    passwords.overwrite(
        service, course.add("Assistant", "assistant", email=LOGIN).user_id, PASSWORD
    )
    generated = {"generate": {"target": "slr"}, "parts": [{"kind": "slr-table"}]}
    terms = {"due_at": "2020-01-05T23:59:00", "late_penalty": 0, "points": 10}
    assignment = course.assign(questions=[QUESTION, generated], **terms)
    course.submit(late, assignment, "unreadable ~~")
    course.submit(late, assignment, FIRST_SHORT_OF_ONE.encode("utf-16"))
    course.submit(late, assignment, course.solutions(course.exercise_id(late, assignment, 1)), 1)
    draft = drafts.NewDraft(parts={"first": {"text": "FIRST(S)"}}, writer="a", revision=1, base="")
    drafts.save_draft(service, late, course.exercise_id(late, assignment), draft)
    bank.start_fill(service, course.admin, bank.FillSpec(generate={"target": "lalr"}, count=2))
    _every_kind(course)
    drain(service)
    # What follows stays in the queue, as it may at an upgrade.
    _in_an_lms(course, assignment, excused)
    whose = service, course.instructor, assignment, excused.user_id
    extensions.grant_extension(*whose, extensions.NewExtension(extra_attempts=1))
    overrides.override_score(*whose, overrides.NewOverride(score=0.7, reason="On paper"))
    course.submit(waiting, assignment, FIRST, mark=False)
    with service.write() as db:
        db.add(Token(digest=tokens.digest(TOKEN), purpose="api", user_id=course.admin.user_id))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        with closing(open_service(data=folder)) as made:
            fill(made)
            write_backup(made.database, RELEASES / f"{grader.__version__}.jsonl.gz")
        whole = (Path(folder) / DATABASE_FILE).read_bytes()
    (RELEASES / f"{grader.__version__}.sqlite3.gz").write_bytes(gzip.compress(whole))
