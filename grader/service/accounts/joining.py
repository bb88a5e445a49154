"""Joining a course by its code.

The whole class knows the code, so it proves nothing about who is typing. It only ever makes a new
student, and never opens one who is on the roster.
"""

import re
import secrets

from pydantic import Field
from sqlalchemy import select

from grader.service import throttle
from grader.service.access import Actor, require_role
from grader.service.accounts import links
from grader.service.context import Service
from grader.service.errors import Conflict, Refusal
from grader.service.values import Email, Given, Line, Name
from grader.store.models.people import Course, Membership, User

# No 0, 1, I, L, O or U, which are misread from a slide. Ten of these hold 49 bits.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
_HALF = 5

# A whole lecture hall may join from behind one address.
JOINS_PER_ADDRESS = 600
WINDOW_SECONDS = 15 * 60


class Joining(Given):
    code: Name
    name: Name
    email: Email = Field(min_length=3)
    student_id: Line = ""


def _spelled(characters: str) -> str:
    return f"{characters[:_HALF]}-{characters[_HALF:]}"


def course_code(service: Service, actor: Actor, course_id: str) -> str | None:
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        return db.get_one(Course, course_id).join_code


def set_course_code(service: Service, actor: Actor, course_id: str, *, on: bool) -> str | None:
    """A new code, or none. The old one stops working."""
    code = _spelled("".join(secrets.choice(_ALPHABET) for _ in range(2 * _HALF))) if on else None
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        db.get_one(Course, course_id).join_code = code
    return code


def join(service: Service, joining: Joining, address: str) -> tuple[Actor, links.PersonalLink]:
    throttle.hit(service, f"join from {address}", JOINS_PER_ADDRESS, WINDOW_SECONDS, "tries")
    code = _spelled(re.sub(r"[\W_]", "", joining.code.upper()))
    same_person = User.email == joining.email
    if joining.student_id:
        same_person |= Membership.student_id == joining.student_id
    with service.write() as db:
        # The lock makes a form that is sent twice add one student.
        with_code = select(Course).where(Course.join_code == code)
        course = db.scalar(with_code.with_for_update(key_share=True))
        if course is None:
            raise Refusal("No course has this code. Check it with your instructor.")
        members = select(User.id).join(Membership).where(Membership.course_id == course.id)
        if db.scalar(members.where(same_person).limit(1)):
            raise Conflict(
                "This email address or student number is on the roster already. Open your "
                "personal link, or ask your instructor for a new one."
            )
        user = User(name=joining.name, email=joining.email)
        db.add(user)
        db.flush()
        member = Membership(
            course_id=course.id, user_id=user.id, role="student", student_id=joining.student_id
        )
        db.add(member)
        return Actor(user.id, user.name, course_id=course.id), links.issue(db, member, user)
