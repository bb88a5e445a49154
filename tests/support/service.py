"""Fixtures for a service on SQLite or PostgreSQL, and a school to fill it with."""

import shutil
from contextlib import closing
from dataclasses import dataclass

import pytest

from grader.service import assignments, courses, exercises, intake, roster, tokens, users, work
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.jobs.runner import drain
from grader.service.roster_file import NewMember
from grader.service.settings import Settings
from grader.service.specs import AssignmentSpec
from grader.store.migrate import migrate
from tests.support.servers import Postgres, Redis

# Its FIRST sets, worked out on paper, have five members in all.
GRAMMAR = "S -> A b | c\nA -> a A | ε"
FIRST = "FIRST(S) = {a, b, c}\nFIRST(A) = {a, ε}"
FIRST_SHORT_OF_ONE = "FIRST(S) = {a, c}\nFIRST(A) = {a, ε}"  # Four of five: 0.8.
FIRST_SHORT_OF_TWO = "FIRST(S) = {a, c}\nFIRST(A) = {a}"  # Three of five: 0.6.
QUESTION = {"grammar": GRAMMAR, "parts": [{"kind": "first"}]}


def open_service(**settings):
    """Migrated, and untouched by the environment's own database and broker."""
    service = Service(Settings(**{"database_url": None, "broker_url": None, **settings}))
    migrate(service.database)
    return service


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def redis(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture(scope="session")
def migrated_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("migrated")
    open_service(data=folder).close()
    return folder


@pytest.fixture
def settings():
    """Override it to change the service's settings."""
    return {}


@pytest.fixture
def service(request, tmp_path, migrated_folder, settings):
    """On SQLite, and with `@on_both_databases` on PostgreSQL too. Run jobs with `drain`."""
    if getattr(request, "param", "sqlite") == "postgresql":
        place = {"database_url": request.getfixturevalue("postgres").new_database()}
    else:
        place = {"data": shutil.copytree(migrated_folder, tmp_path / "data")}
    with closing(open_service(**place, **settings)) as opened:
        yield opened


on_both_databases = pytest.mark.parametrize("service", ["sqlite", "postgresql"], indirect=True)


@dataclass
class Course:
    """A course of made-up people, driven through the use cases."""

    service: Service
    id: str
    admin: Actor
    instructor: Actor

    @classmethod
    def create(cls, service, title="Compilers", **spec):
        admin = users.operator(service)
        created = courses.create_course(service, admin, courses.CourseSpec(title=title, **spec))
        course = cls(service, created.id, admin, admin)
        course.instructor = course.add("Instructor", "instructor")
        return course

    def add(self, name="Student", role="student", **details):
        address = {"email": f"{role}-{self.id}@example.test"} if role != "student" else {}
        new = NewMember(name=name, role=role, **address | details)
        return Actor(roster.add_member(self.service, self.admin, self.id, new).user_id, name)

    def enrol(self, count):
        text = "Name,Email\n" + "".join(f"Student {n},s{n}@example.test\n" for n in range(count))
        members = roster.import_roster(self.service, self.admin, self.id, text).members
        return [Actor(member.user_id, member.name) for member in members]

    def draft(self, **spec):
        spec = AssignmentSpec.checked({"title": "Sets", "questions": [QUESTION], **spec})
        return assignments.create_assignment(self.service, self.instructor, self.id, spec).id

    def assign(self, **spec):
        """Publishes an assignment, by default of QUESTION alone, and gives its id."""
        assignment_id = self.draft(**spec)
        assignments.publish(self.service, self.instructor, assignment_id)
        drain(self.service)
        return assignment_id

    def change(self, assignment_id, **changes):
        spec = assignments.get_assignment(self.service, self.instructor, assignment_id).spec()
        changed = AssignmentSpec.checked(spec.model_dump() | changes)
        assignments.change_assignment(self.service, self.instructor, assignment_id, changed)
        drain(self.service)

    def work(self, student, assignment_id):
        return work.get_work(self.service, student, assignment_id)

    def exercise_id(self, student, assignment_id, question=0):
        return self.work(student, assignment_id).questions[question].exercise_id

    def solutions(self, exercise_id):
        parts = exercises.open_exercise(self.service, self.admin, exercise_id).posed.parts
        return {part.kind.name: part.solution().render("text") for part in parts}

    def submit(self, student, assignment_id, answers=FIRST, question=0, mark=True):
        """Gives the submission's id. Text alone answers QUESTION."""
        answers = answers if isinstance(answers, dict) else {"first": answers}
        exercise_id = self.exercise_id(student, assignment_id, question)
        receipt = intake.submit(self.service, student, exercise_id, answers)
        if mark:
            drain(self.service)
        return receipt.id


@pytest.fixture
def course(service):
    return Course.create(service)


def bearer(service, actor):
    """The headers of an API request by this actor."""
    with service.write() as db:
        secret, _ = tokens.issue(db, "api", actor.user_id, course_id=actor.course_id)
    return {"Authorization": f"Bearer {secret}"}


@pytest.fixture
def client(service):
    from grader.web import create_app

    return create_app(service).test_client()
