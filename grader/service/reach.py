"""Who may reach an exercise, and on what terms."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import and_, bindparam, select

from grader.marking.feedback import Level
from grader.service.access import Actor, require_role
from grader.service.errors import NotFound
from grader.service.posing import Posed, posed_again
from grader.service.terms import Terms
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment, Extension, Question, Variant
from grader.store.models.exercises import Exercise
from grader.store.models.people import Membership

_FIND = (
    select(Exercise, Assignment, Extension, Variant.user_id, Membership.role)
    .outerjoin(Variant, Variant.exercise_id == Exercise.id)
    .outerjoin(Question, Question.id == Variant.question_id)
    .outerjoin(Assignment, Assignment.id == Question.assignment_id)
    .outerjoin(
        Extension,
        and_(Extension.assignment_id == Assignment.id, Extension.user_id == Variant.user_id),
    )
    .outerjoin(
        Membership,
        and_(
            Membership.course_id == Assignment.course_id,
            Membership.user_id == Variant.user_id,
            Membership.active,
        ),
    )
    .where(Exercise.id == bindparam("exercise"))
)
_LOCK = _FIND.with_for_update(of=Exercise, key_share=True)


@dataclass(frozen=True)
class Reached:
    exercise: Exercise
    terms: Terms | None  # None for an exercise that stands alone.
    as_student: bool

    @property
    def posed(self) -> Posed:
        return posed_again(self.exercise.grammar, self.exercise.parts, self.exercise.size)

    def feedback(self, moment: datetime) -> Level:
        return self.terms.feedback(moment) if self.terms and self.as_student else "solution"


def reach_exercise(
    db: Transaction, actor: Actor, exercise_id: str, *, lock: bool = False, what: str = "exercise"
) -> Reached:
    """A variant opens to its student and the course's staff; any other exercise, to its owner."""
    row = db.execute(_LOCK if lock else _FIND, {"exercise": exercise_id}).first()
    if row is None:
        raise NotFound(what)
    exercise, assignment, extension, student_id, role = row
    if assignment is None:
        owns = exercise.owner_id == actor.user_id and actor.course_id in (None, exercise.course_id)
        if not (owns or actor.is_admin):
            raise NotFound(what)
        return Reached(exercise, None, as_student=False)
    own = (
        (student_id, role) == (actor.user_id, "student")
        and actor.course_id in (None, assignment.course_id)
        and assignment.status == "published"
    )
    if not own and require_role(db, actor, assignment.course_id, "student", what) == "student":
        raise NotFound(what)
    return Reached(exercise, Terms(assignment, extension), as_student=own)
