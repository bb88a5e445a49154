"""Fills the made-up course through the real use cases, and so the real marker."""

from datetime import timedelta
from random import Random
from typing import NamedTuple

from sqlalchemy import select

from grader.service import assignments, courses, exercises, intake, roster, tokens, users, work
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.demo.answers import made_up_answer
from grader.service.jobs.runner import drain
from grader.service.roster_file import NewMember
from grader.service.specs import AssignmentSpec, ExerciseSpec
from grader.store.columns import now
from grader.store.models.exercises import Exercise
from grader.store.models.people import Membership, User

TITLE = "Compilers (made-up demo data)"
_INSTRUCTOR = "instructor@demo.invalid"
_VISITOR = "student@demo.invalid"
_ATTEMPTS = 3

_EXAMPLE = {"grammar": "S -> A b | c\nA -> a A | ε", "parts": [{"kind": "first-follow"}]}
EXAMPLE_ANSWERS = {
    "first-follow": "FIRST(S) = {a, c}\nFIRST(A) = {a, eps}\nFOLLOW(S) = {$}\nFOLLOW(A) = {b}"
}

# Each assignment's title, and its questions' titles, requests and kinds.
_ASSIGNMENTS = {
    "Top-down parsing": [
        ("Sets and the LL(1) table", {"target": "ll1", "epsilon": True}, "first-follow ll1-table"),
    ],
    "Bottom-up parsing": [
        ("An SLR(1) table", {"target": "slr", "max_states": 10}, "follow slr-table"),
        ("Beyond SLR(1)", {"target": "lalr", "max_states": 13}, "lalr-table"),
    ],
}


class Keys(NamedTuple):
    student_link: str
    instructor_link: str
    token: str
    exercise_id: str


def exists(service: Service) -> bool:
    """The example exercise is made last, so a fill that was cut short does not count."""
    with service.read() as db:
        return (
            db.scalar(select(Exercise.id).join(User).where(User.login == _INSTRUCTOR)) is not None
        )


def made_up_people(count: int, seed: int) -> str:
    """A roster, as CSV."""
    from faker import Faker

    fake = Faker()
    fake.seed_instance(seed)
    rows = [
        f"{fake.first_name()},{fake.last_name()},student{number}@demo.invalid,D{number:05}"
        for number in range(1, count + 1)
    ]
    return "\n".join(["First name,Last name,Email,Student ID", *rows])


def _spec(title: str, days: int) -> AssignmentSpec:
    questions = [
        {"title": name, "generate": request, "parts": [{"kind": kind} for kind in kinds.split()]}
        for name, request, kinds in _ASSIGNMENTS[title]
    ]
    due_at = (now() + timedelta(days=days)).replace(hour=23, minute=59, second=0, microsecond=0)
    terms = {"due_at": due_at, "attempts": _ATTEMPTS, "late_penalty": 0.1, "feedback": "solution"}
    return AssignmentSpec.checked({"title": title, "questions": questions, **terms})


def fill(service: Service, students: int, seed: int) -> None:
    admin, random = users.operator(service), Random(seed)
    course_id = courses.create_course(service, admin, courses.CourseSpec(title=TITLE)).id
    teacher = NewMember(name="Demo Instructor", email=_INSTRUCTOR, role="instructor")
    teacher_id = roster.add_member(service, admin, course_id, teacher).user_id
    roster.add_member(service, admin, course_id, NewMember(name="Demo Student", email=_VISITOR))
    members = roster.import_roster(
        service, admin, course_id, made_up_people(students, seed)
    ).members
    ids = []
    for week, title in enumerate(_ASSIGNMENTS, 1):
        ids.append(
            assignments.create_assignment(service, admin, course_id, _spec(title, 7 * week)).id
        )
        assignments.publish(service, admin, ids[-1])
    drain(service)
    for member in members:
        student, skill = Actor(member.user_id, member.name), random.uniform(0.05, 0.85)
        for assignment_id in ids:
            if random.random() < 0.92:
                _answer(service, student, assignment_id, random, skill)
    drain(service)
    instructor = Actor(teacher_id, teacher.name, course_id=course_id)
    exercises.create_exercise(service, instructor, ExerciseSpec.checked(_EXAMPLE))


def _answer(
    service: Service, student: Actor, assignment_id: str, random: Random, skill: float
) -> None:
    for question in work.get_work(service, student, assignment_id).questions:
        assert question.exercise_id
        parts = exercises.open_exercise(service, student, question.exercise_id).posed.parts
        for attempt in range(random.choice((1, 1, 2))):
            learned = skill + (1 - skill) * attempt / _ATTEMPTS
            answers = {part.kind.name: made_up_answer(part, random, learned) for part in parts}
            intake.submit(service, student, question.exercise_id, answers)


def new_keys(service: Service) -> Keys:
    """Only digests are stored, so each showing needs new secrets. They replace the old."""
    with service.write() as db:
        example = db.scalars(select(Exercise).join(User).where(User.login == _INSTRUCTOR)).first()
        assert example and example.owner_id
        course_id, teacher_id = example.course_id, example.owner_id
        students = select(User.id).join(Membership).filter_by(course_id=course_id, role="student")
        # The visitor, unless they have been erased.
        student_id = db.scalar(students.order_by(User.email != _VISITOR)) or teacher_id
        for user_id in (student_id, teacher_id):
            tokens.revoke_all(db, user_id, "link", "api")
        return Keys(
            student_link=tokens.issue(db, "link", student_id, course_id=course_id)[0],
            instructor_link=tokens.issue(db, "link", teacher_id, course_id=course_id)[0],
            token=tokens.issue(db, "api", teacher_id, course_id=course_id, name="Demo")[0],
            exercise_id=example.id,
        )
