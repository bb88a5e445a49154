"""Writing, publishing and withdrawing assignments."""

import secrets
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field
from sqlalchemy import delete, func, select

from grader.marking.feedback import Level
from grader.service import supply, variants
from grader.service.access import Actor, reach_assignment, require_role
from grader.service.context import Service
from grader.service.errors import Conflict
from grader.service.jobs.queue import enqueue, enqueue_once
from grader.service.specs import TIMES, AssignmentSpec, QuestionSpec
from grader.service.values import Page, Paging, Shown, page_of
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment, Question, Variant
from grader.store.models.exercises import Submission
from grader.store.models.people import Course, Membership
from grader.store.models.scores import Score


class AssignmentSummary(Shown):
    id: str
    course_id: str
    status: Literal["draft", "preparing", "published"]
    title: str
    instructions: str
    time_zone: str
    opens_at: datetime | None
    due_at: datetime | None
    closes_at: datetime | None
    attempts: int | None
    late_penalty: float | None
    scoring: Literal["best", "last"]
    feedback: Level
    feedback_when_closed: Level | None
    points: float


class AssignmentView(AssignmentSummary):
    """For staff only: a question's request can give an answer away."""

    questions: list[QuestionSpec]
    problem: str | None = Field(description="Why the variants could not be made.")
    variants_given: int
    variants_needed: int

    def spec(self) -> AssignmentSpec:
        """As the instructor would write it, with local times."""
        values = {name: getattr(self, name) for name in AssignmentSpec.model_fields}
        zone = ZoneInfo(self.time_zone)
        local = {name: values[name].astimezone(zone) for name in TIMES if values[name]}
        return AssignmentSpec.model_validate(values | local)


def _view(db: Transaction, assignment: Assignment) -> AssignmentView:
    questions = variants.questions_of(db, assignment.id)
    students = select(Membership.user_id).filter_by(
        course_id=assignment.course_id, role="student", active=True
    )
    given = select(func.count()).select_from(Variant).join(Question)
    given = given.where(Question.assignment_id == assignment.id, Variant.user_id.in_(students))
    class_size = db.scalar(select(func.count()).select_from(students.subquery())) or 0
    return AssignmentView(
        **dict(AssignmentSummary.model_validate(assignment)),
        questions=[QuestionSpec.model_validate(question.spec) for question in questions],
        problem=assignment.problem,
        variants_given=db.scalar(given) or 0,
        variants_needed=class_size * len(questions),
    )


def _questions(spec: AssignmentSpec) -> list[Question]:
    rows = []
    for position, question in enumerate(spec.questions):
        with variants.in_question(position):
            key = supply.check(question)
        values = question.model_dump()
        rows.append(
            Question(position=position, weight=question.weight, spec=values, grammar_key=key)
        )
    return rows


def _add(db: Transaction, assignment: Assignment, questions: list[Question]) -> None:
    db.add(assignment)
    db.flush()
    for question in questions:
        question.assignment_id = assignment.id
    db.add_all(questions)
    db.flush()


def create_assignment(
    service: Service, actor: Actor, course_id: str, spec: AssignmentSpec
) -> AssignmentView:
    """A draft, which students cannot see."""
    with service.read() as db:
        require_role(db, actor, course_id, "instructor")
        settings = spec.settings(db.get_one(Course, course_id).time_zone)
    questions = _questions(spec)
    with service.write() as db:
        assignment = Assignment(course_id=course_id, seed=secrets.token_hex(16), **settings)
        _add(db, assignment, questions)
        return _view(db, assignment)


def copy_assignment(db: Transaction, source: Assignment, course_id: str) -> Assignment:
    """A draft with the same questions and new variants. The times are left out: they are past."""
    kept = AssignmentSpec.model_fields.keys() - {"questions", *TIMES}
    copy = Assignment(course_id=course_id, seed=secrets.token_hex(16))
    for name in kept:
        setattr(copy, name, getattr(source, name))
    for name in TIMES:
        setattr(copy, name, None)
    questions = [
        Question(position=q.position, weight=q.weight, spec=q.spec, grammar_key=q.grammar_key)
        for q in variants.questions_of(db, source.id)
    ]
    _add(db, copy, questions)
    return copy


def get_assignment(service: Service, actor: Actor, assignment_id: str) -> AssignmentView:
    with service.read() as db:
        return _view(db, reach_assignment(db, actor, assignment_id, "assistant")[0])


def list_assignments(
    service: Service, actor: Actor, course_id: str, paging: Paging
) -> Page[AssignmentSummary]:
    query = select(Assignment).where(Assignment.course_id == course_id)
    with service.read() as db:
        if require_role(db, actor, course_id, "student") == "student":
            query = query.where(Assignment.status == "published")
        return page_of(db, query, Assignment.id, paging, AssignmentSummary.model_validate)


def change_assignment(
    service: Service, actor: Actor, assignment_id: str, spec: AssignmentSpec
) -> AssignmentView:
    """Once it is published, a question's title and weight can change, but not what it asks."""
    with service.read() as db:
        reach_assignment(db, actor, assignment_id, "instructor")
    questions = _questions(spec)
    with service.write() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "instructor", lock=True)
        new_points = spec.points != assignment.points
        for name, value in spec.settings(assignment.time_zone).items():
            setattr(assignment, name, value)
        if assignment.status == "draft":
            db.execute(delete(Question).where(Question.assignment_id == assignment_id))
            assignment.problem = None
            _add(db, assignment, questions)
        else:
            _retitle(variants.questions_of(db, assignment_id), questions)
            enqueue(service, db, "rescore", assignment_id, {"always": new_points})
        db.flush()
        return _view(db, assignment)


def _retitle(old: list[Question], new: list[Question]) -> None:
    def asked(question: Question) -> dict[str, object]:
        return {**question.spec, "title": "", "weight": 1}

    if list(map(asked, old)) != list(map(asked, new)):
        raise Conflict(
            "Students have their variants, so only the questions' titles and weights can change. "
            "Withdraw the assignment first, or set a new one."
        )
    for kept, changed in zip(old, new, strict=True):
        kept.weight, kept.spec = changed.weight, changed.spec


def start_publishing(service: Service, db: Transaction, assignment: Assignment) -> None:
    if assignment.status == "draft":
        assignment.status, assignment.problem = "preparing", None
    enqueue_once(service, db, "prepare", assignment.id)


def publish(service: Service, actor: Actor, assignment_id: str) -> AssignmentView:
    """It is `preparing` until every student has fair variants; failing that, a draft again."""
    with service.write() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "instructor", lock=True)
        start_publishing(service, db, assignment)
        return _view(db, assignment)


def _clear(db: Transaction, actor: Actor, assignment_id: str, verb: str) -> Assignment:
    reach_assignment(db, actor, assignment_id, "instructor")
    # Unlike the usual lock, this one waits for submissions that are on their way in.
    assignment = db.get_one(Assignment, assignment_id, with_for_update=True)
    for table in (Submission, Score):
        if db.scalar(select(table.user_id).where(table.assignment_id == assignment_id).limit(1)):
            raise Conflict(
                f"Students have work or marks in this assignment, so it cannot be {verb}. "
                "Close it by its due time instead."
            )
    variants.discard(db, assignment_id)
    return assignment


def withdraw(service: Service, actor: Actor, assignment_id: str) -> AssignmentView:
    """Makes it a draft again, as long as nothing has been submitted."""
    with service.write() as db:
        assignment = _clear(db, actor, assignment_id, "withdrawn")
        assignment.status, assignment.problem = "draft", None
        return _view(db, assignment)


def delete_assignment(service: Service, actor: Actor, assignment_id: str) -> None:
    with service.write() as db:
        db.delete(_clear(db, actor, assignment_id, "deleted"))
