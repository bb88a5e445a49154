"""Gives each student their own exercises, and keeps some spare for latecomers."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Select, delete, func, select, update

from grader.engine.errors import InputError
from grader.service import supply
from grader.service.context import Service
from grader.service.errors import Conflict
from grader.service.jobs.queue import Claim, enqueue, enqueue_once
from grader.service.posing import Posed
from grader.service.specs import AssignmentSpec, QuestionSpec
from grader.store.columns import new_id
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment, Question, Variant
from grader.store.models.exercises import Exercise
from grader.store.models.people import Membership

SPARES = 5
_SLICE = 100  # Variants made by one job, so that none outlives its lease.


@contextmanager
def in_question(position: int) -> Iterator[None]:
    """Adds the place to an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Question {position + 1}: {error}") from None


def sample(spec: AssignmentSpec, count: int, seed: str) -> list[list[Posed]]:
    """For each of `count` students, an exercise for each question. Nothing is stored."""
    columns = []
    for position, question in enumerate(spec.questions):
        with in_question(position):
            drawn = supply.draw(question, count, f"{seed}/{position}")
            if drawn.shortfall:
                raise InputError(supply.too_few(len(drawn.variants), count, drawn))
        columns.append([variant.posed for variant in drawn.variants])
    return [list(row) for row in zip(*columns, strict=True)]


def questions_of(db: Transaction, assignment_id: str) -> list[Question]:
    query = select(Question).where(Question.assignment_id == assignment_id)
    return list(db.scalars(query.order_by(Question.position)))


def discard(db: Transaction, assignment_id: str) -> None:
    """Deletes the variants of an assignment to which nothing has been submitted."""
    theirs = select(Variant.exercise_id).join(Question)
    db.execute(
        delete(Exercise).where(
            Exercise.id.in_(theirs.where(Question.assignment_id == assignment_id))
        )
    )
    questions = update(Question).where(Question.assignment_id == assignment_id)
    db.execute(questions.values(size_low=None, size_high=None, draws=0))


def students_joined(service: Service, db: Transaction, course_id: str) -> None:
    """Has their variants made before they come for them."""
    published = select(Assignment.id).where(
        Assignment.course_id == course_id, Assignment.status == "published"
    )
    for assignment_id in db.scalars(published).all():
        enqueue_once(service, db, "prepare", assignment_id)


def _lock(db: Transaction, assignment_id: str) -> Assignment | None:
    """Variants change only under this lock."""
    return db.get(Assignment, assignment_id, with_for_update={"key_share": True})


def _waiting(course_id: str, question_id: str) -> Select[str]:
    served = select(Variant.user_id).where(
        Variant.question_id == question_id, Variant.user_id == Membership.user_id
    )
    return select(Membership.user_id).where(
        Membership.course_id == course_id,
        Membership.role == "student",
        Membership.active,
        ~served.exists(),
    )


def _allot(db: Transaction, course_id: str, question_id: str, user_id: str | None = None) -> int:
    """Hands out spares. Gives the number that are left, less the students who still have none."""
    waiting = _waiting(course_id, question_id).order_by(Membership.user_id)
    students = db.scalars(
        waiting.where(Membership.user_id == user_id) if user_id else waiting
    ).all()
    free = select(Variant).where(Variant.question_id == question_id, Variant.user_id.is_(None))
    spares = db.scalars(free.order_by(Variant.exercise_id)).all()
    for student, spare in zip(students, spares, strict=False):
        spare.user_id = student
    db.flush()
    return len(spares) - len(students)


def _keys(db: Transaction, question_id: str) -> set[str]:
    keys = db.scalars(select(Variant.grammar_key).where(Variant.question_id == question_id))
    return {key for key in keys if key}


def _draw(service: Service, seed: str, question: Question, count: int) -> supply.Draw:
    with service.read() as db:
        taken = _keys(db, question.id)
    low, high = question.size_low, question.size_high
    band = None if low is None or high is None else (low, high)
    spec = QuestionSpec.model_validate(question.spec)
    return supply.draw(spec, count, f"{seed}/{question.position}/{question.draws}", band, taken)


def _keep(db: Transaction, question_id: str, drawn: supply.Draw) -> None:
    """Stores the draw as spares, unless the question has changed meanwhile."""
    question = db.get(Question, question_id)
    if question is None or question.size_low not in (None, drawn.band[0]):
        return
    question.size_low, question.size_high = drawn.band
    question.draws += 1
    taken = _keys(db, question_id)
    new = [(new_id(), variant) for variant in drawn.variants if variant.key not in taken]
    db.add_all(v.posed.stored(id=id, title=question.spec["title"]) for id, v in new)
    db.flush()
    db.add_all(Variant(exercise_id=id, question_id=question_id, grammar_key=v.key) for id, v in new)
    db.flush()


def prepare(service: Service, claim: Claim) -> None:
    """The job: makes one slice of the variants that are lacking, and publishes when none is."""
    dry = claim.arguments.get("dry", [])  # Questions that have no more to give.
    with service.write() as db:
        assignment = _lock(db, claim.subject)
        lacking = []
        if assignment and assignment.status != "draft":
            for question in questions_of(db, assignment.id):
                left = _allot(db, assignment.course_id, question.id)
                if left < SPARES and (question.id not in dry or left < 0):
                    lacking.append((question, SPARES - left))
            if not lacking:
                assignment.status, assignment.problem = "published", None
    if assignment is None or not lacking:
        with claim.finish():
            return
    question, wanted = lacking[0]
    try:
        with in_question(question.position):
            drawn = _draw(service, assignment.seed, question, min(wanted, _SLICE))
    except InputError as error:
        with claim.finish() as db:
            _fail(db, claim.subject, str(error))
        return
    with claim.finish() as db:
        current = _lock(db, claim.subject)
        if current is None or current.status == "draft":
            return
        _keep(db, question.id, drawn)
        left = _allot(db, assignment.course_id, question.id)
        if drawn.shortfall and left < 0:
            made = db.scalar(select(func.count()).where(Variant.question_id == question.id)) or 0
            why = supply.too_few(made, made - left, drawn)
            _fail(db, claim.subject, f"Question {question.position + 1}: {why}")
        else:
            dry = [*dry, question.id] if drawn.shortfall else dry
            enqueue(service, db, "prepare", claim.subject, {"dry": dry})


def give_up(db: Transaction, claim: Claim) -> None:
    _fail(db, claim.subject, "Making the variants failed. The server's log has the cause.")


def _fail(db: Transaction, assignment_id: str, problem: str) -> None:
    if assignment := _lock(db, assignment_id):
        assignment.problem = problem
        if assignment.status == "preparing":
            assignment.status = "draft"
            discard(db, assignment_id)


def give_to_latecomer(service: Service, assignment: Assignment, user_id: str) -> None:
    """Sees to it that the student has a variant of every question, making one if none is spare."""
    while True:
        with service.write() as db:
            _lock(db, assignment.id)
            lacking = [
                question
                for question in questions_of(db, assignment.id)
                if _allot(db, assignment.course_id, question.id, user_id) < 0
            ]
            enqueue_once(service, db, "prepare", assignment.id)
        if not lacking:
            return
        for question in lacking:
            drawn = _draw(service, f"{assignment.seed}/{user_id}", question, 1)
            if not drawn.variants:
                raise Conflict(
                    f"Question {question.position + 1} has no variant left for you. "
                    "Tell your instructor."
                )
            with service.write() as db:
                _lock(db, assignment.id)
                _keep(db, question.id, drawn)
                _allot(db, assignment.course_id, question.id, user_id)
