"""Who is acting, and what they may do."""

from dataclasses import dataclass
from typing import Literal, cast

from sqlalchemy import select

from grader.service.errors import Forbidden, NotFound
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.people import Course, Membership, User

Role = Literal["student", "assistant", "instructor"]
ROLES: tuple[Role, ...] = ("student", "assistant", "instructor")  # Each may do more than the last.


@dataclass(frozen=True)
class Actor:
    user_id: str
    name: str
    is_admin: bool = False  # Never with a `course_id`.
    course_id: str | None = None  # The one course that their token or sign-in opens.


def role_in(db: Transaction, actor: Actor, course_id: str) -> Role | None:
    if actor.is_admin:
        return "instructor" if db.get(Course, course_id) else None
    if actor.course_id not in (None, course_id):
        return None
    member = db.get(Membership, (course_id, actor.user_id))
    return cast(Role, member.role) if member and member.active else None


def require_role(
    db: Transaction, actor: Actor, course_id: str, least: Role, what: str = "course"
) -> Role:
    """`what` names the thing that was asked for, for one who is not in the course."""
    role = role_in(db, actor, course_id)
    if role is None:
        raise NotFound(what)
    if ROLES.index(role) < ROLES.index(least):
        who = "instructors" if least == "instructor" else "instructors and assistants"
        raise Forbidden(f"Only the course's {who} may do this.")
    return role


def require_admin(actor: Actor) -> None:
    if not actor.is_admin:
        raise Forbidden("Only an administrator may do this.")


def may_create_courses(db: Transaction, actor: Actor) -> bool:
    if actor.is_admin or actor.course_id:
        return actor.is_admin
    return bool(db.scalar(select(User.may_create_courses).where(User.id == actor.user_id)))


def is_staff(db: Transaction, actor: Actor) -> bool:
    """Whether they teach or assist in any course that they can reach."""
    teaching = select(Membership.role).where(
        Membership.user_id == actor.user_id, Membership.role != "student", Membership.active
    )
    if actor.course_id:
        teaching = teaching.where(Membership.course_id == actor.course_id)
    return may_create_courses(db, actor) or db.scalar(teaching.limit(1)) is not None


def require_staff(db: Transaction, actor: Actor) -> None:
    if not is_staff(db, actor):
        raise Forbidden("Only teaching staff may do this.")


def reach_assignment(
    db: Transaction, actor: Actor, assignment_id: str, least: Role, *, lock: bool = False
) -> tuple[Assignment, Role]:
    """A student cannot tell that a draft exists."""
    assignment = db.get(Assignment, assignment_id, with_for_update=lock and {"key_share": True})
    if assignment is None:
        raise NotFound("assignment")
    role = require_role(db, actor, assignment.course_id, "student", "assignment")
    if role == "student" and assignment.status != "published":
        raise NotFound("assignment")
    return assignment, require_role(db, actor, assignment.course_id, least)


def require_student(db: Transaction, course_id: str, user_id: str) -> Membership:
    member = db.get(Membership, (course_id, user_id))
    if member is None or member.role != "student":
        raise NotFound("student")
    return member
