"""A made-up class with its answers, and ways to make its database larger."""

import json
from dataclasses import dataclass
from random import Random

from sqlalchemy import func, insert, literal, select

from benchmarks.load.client import Request
from grader.service import exercises, roster, sessions
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.demo.answers import made_up_answer
from grader.service.demo.course import made_up_people
from grader.service.specs import ExerciseSpec
from grader.store.models.exercises import Marking, Submission
from tests.support.service import Course, bearer

_QUESTION = {"generate": {"target": "slr"}, "parts": [{"kind": "slr-table"}]}
_LEVELS = 60  # Of operators, in the huge grammar.


@dataclass
class School:
    course: Course
    assignment: str
    students: list[Actor]
    exercises: list[str]
    submissions: list[Request]

    def pages(self, count: int) -> list[Request]:
        """Each of the first students opens their list, their assignment and their exercise."""
        found = []
        for student, exercise in zip(self.students[:count], self.exercises, strict=False):
            secret = sessions.begin(self.course.service, student.user_id, self.course.id)
            cookie = {"Cookie": f"parsegrade-session={secret}"}
            paths = "/", f"/assignments/{self.assignment}", f"/questions/{exercise}"
            found += [Request(path, cookie) for path in paths]
        return found


def _submission(exercise: str, headers: dict[str, str], answers: dict[str, str]) -> Request:
    body = json.dumps({"answers": answers}).encode()
    path = f"/api/v1/exercises/{exercise}/submissions"
    return Request(path, {**headers, "Content-Type": "application/json"}, body)


def enrol(service: Service, students: int, answers: int) -> School:
    """Each student has an SLR table of their own to fill. Seven answers in ten have mistakes."""
    course, random = Course.create(service), Random(1)
    people = made_up_people(students, 1)
    members = roster.import_roster(service, course.admin, course.id, people).members
    actors = [Actor(member.user_id, member.name) for member in members]
    assignment = course.assign(questions=[_QUESTION])
    ids = [course.exercise_id(student, assignment) for student in actors]
    requests = []
    for student, exercise in zip(actors, ids, strict=True):
        [part] = exercises.open_exercise(service, student, exercise).posed.parts
        headers = bearer(service, student)
        for _ in range(-(-answers // students)):
            answer = {part.kind.name: made_up_answer(part, random, 0.3)}
            requests.append(_submission(exercise, headers, answer))
    random.shuffle(requests)
    return School(course, assignment, actors, ids, requests[:answers])


def huge_submission(school: School) -> Request:
    """A wrong canonical table of hundreds of states."""
    service, admin = school.course.service, school.course.admin
    rules = [f"E{n} -> E{n} o{n} E{n + 1} | E{n + 1}" for n in range(_LEVELS)]
    grammar = "\n".join([*rules, f"E{_LEVELS} -> ( E0 ) | [ E0 ] | id"])
    spec = ExerciseSpec.checked({"grammar": grammar, "parts": [{"kind": "clr-table"}]})
    exercise = exercises.create_exercise(service, admin, spec).id
    [part] = exercises.open_exercise(service, admin, exercise).posed.parts
    answer = part.solution().render("csv").replace("r7,", "r8,")
    return _submission(exercise, bearer(service, admin), {"clr-table": answer})


def store_copies(school: School, copies: int, sparing: int) -> int:
    """Copies the marked work of all but the first students. Gives the submissions now stored."""
    spared = [student.user_id for student in school.students[:sparing]]
    originals = select(Submission.id).where(
        Submission.assignment_id == school.assignment,
        Submission.user_id.not_in(spared),
        func.length(Submission.id) == len(school.assignment),
    )
    with school.course.service.write() as db:
        for copy in range(copies):
            for model, key in ((Submission, Submission.id), (Marking, Marking.submission_id)):
                columns = model.__table__.c
                renamed = [
                    column + literal(str(copy)) if name in ("id", "submission_id") else column
                    for name, column in columns.items()
                ]
                rows = select(*renamed).where(key.in_(originals))
                db.execute(insert(model).from_select(columns.keys(), rows))
        return db.scalar(select(func.count(Submission.id))) or 0
