"""What staff look at while they teach, where the API has no use case of its own."""

from functools import lru_cache
from typing import NamedTuple

from grader.service import supply
from grader.service.access import Actor, Role, reach_assignment, require_role, require_staff
from grader.service.assignments import AssignmentView, get_assignment
from grader.service.context import Service
from grader.service.courses import CourseView, get_course
from grader.service.errors import Forbidden, NotFound
from grader.service.posing import Posed
from grader.service.roster import MemberView, list_members
from grader.service.specs import QuestionSpec
from grader.service.submissions import reach_submission
from grader.service.values import every
from grader.service.variants import in_question
from grader.store.columns import now


class Answered(NamedTuple):
    """The question behind a submission."""

    assignment_id: str
    title: str
    posed: Posed


def require_teacher(service: Service, actor: Actor) -> None:
    with service.read() as db:
        require_staff(db, actor)


def open_course(
    service: Service, actor: Actor, course_id: str, least: Role = "assistant"
) -> CourseView:
    with service.read() as db:
        require_role(db, actor, course_id, least)
    return get_course(service, actor, course_id)


def open_assignment(
    service: Service, actor: Actor, assignment_id: str, least: Role = "assistant"
) -> tuple[CourseView, AssignmentView]:
    with service.read() as db:
        course_id = reach_assignment(db, actor, assignment_id, least)[0].course_id
    return get_course(service, actor, course_id), get_assignment(service, actor, assignment_id)


def members(service: Service, actor: Actor, course_id: str) -> list[MemberView]:
    everyone = every(lambda paging: list_members(service, actor, course_id, paging))
    return sorted(everyone, key=lambda member: (member.name.casefold(), member.user_id))


def member(service: Service, actor: Actor, course_id: str, user_id: str) -> MemberView:
    for found in members(service, actor, course_id):
        if found.user_id == user_id:
            return found
    raise NotFound("member of the course")


def answered(service: Service, actor: Actor, submission_id: str) -> Answered:
    with service.read() as db:
        submission, reached = reach_submission(db, actor, submission_id)
    if reached.as_student:
        raise Forbidden("Only the course's instructors and assistants may do this.")
    if submission.assignment_id is None:
        raise NotFound("submission to an assignment")
    return Answered(submission.assignment_id, reached.exercise.title, reached.posed)


@lru_cache(maxsize=32)
def _sample(question: str, seed: str) -> Posed:
    """Kept, because the page asks how an answer reads at every pause in the typing."""
    return supply.draw(QuestionSpec.model_validate_json(question), 1, seed).variants[0].posed


def trial(
    service: Service, actor: Actor, assignment_id: str, position: int, seed: str
) -> tuple[CourseView, AssignmentView, Posed]:
    """A variant for staff to answer as a student would. It is no student's, and is not stored."""
    course, assignment = open_assignment(service, actor, assignment_id)
    if not 0 <= position < len(assignment.questions):
        raise NotFound("question")
    with in_question(position):
        posed = _sample(assignment.questions[position].model_dump_json(), f"{seed}/{position}")
    return course, assignment, posed


def cautions(assignment: AssignmentView) -> list[str]:
    """What is allowed, but is seldom meant."""
    ends = assignment.due_at or assignment.closes_at
    shared = [str(n) for n, q in enumerate(assignment.questions, 1) if q.generate is None]
    late_for_ever = ends and assignment.late_penalty is not None and not assignment.closes_at
    checks = {
        "There are no students on the roster yet. Those who join later get their variants then.": (
            not assignment.variants_needed
        ),
        "The due time has passed.": ends and ends < now(),
        "Feedback shows the solution, which a student can copy into their next attempt.": (
            assignment.feedback == "solution" and assignment.attempts != 1
        ),
        "The assignment never closes, so the feedback for after closing is never shown.": (
            assignment.feedback_when_closed and (not ends or late_for_ever)
        ),
        f"All students get the same grammar in question {' and '.join(shared)}.": shared,
    }
    return [caution for caution, applies in checks.items() if applies]
