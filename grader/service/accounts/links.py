"""Personal links. Each signs one person in to one course, as often as they like."""

from collections.abc import Sequence

from sqlalchemy import Select, select, update

from grader.service import tokens
from grader.service.access import Actor, require_role, role_in
from grader.service.context import Service
from grader.service.errors import Forbidden, NotFound
from grader.service.values import Shown
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.people import Membership, Token, User


class PersonalLink(Shown):
    name: str
    email: str
    student_id: str
    secret: str


def withdraw(db: Transaction, course_id: str, user_id: str) -> None:
    """Revokes their link to the course, and every sign-in and token that it may have led to."""
    theirs = update(Token).where(Token.user_id == user_id, Token.course_id == course_id)
    db.execute(theirs.where(Token.revoked_at.is_(None)).values(revoked_at=now()))


def issue(db: Transaction, member: Membership, user: User) -> PersonalLink:
    secret, _ = tokens.issue(db, "link", user.id, course_id=member.course_id)
    return PersonalLink(
        name=user.name, email=user.email, student_id=member.student_id, secret=secret
    )


def _members(course_id: str) -> Select[Membership, User]:
    members = select(Membership, User).join(User)
    return members.where(Membership.course_id == course_id, Membership.active)


def _linked(course_id: str) -> Select[str | None]:
    return select(Token.user_id).where(
        Token.course_id == course_id,
        Token.purpose == "link",
        Token.revoked_at.is_(None),
        Token.user_id.is_not(None),
    )


def reset_link(service: Service, actor: Actor, course_id: str, user_id: str) -> PersonalLink:
    """A new link, in place of any that they had."""
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        row = db.execute(_members(course_id).where(User.id == user_id)).first()
        if row is None:
            raise NotFound("member of the course")
        member, user = row
        if user.id == actor.user_id:
            raise Forbidden("A new link would sign you out. Ask a colleague to make you one.")
        # Marks that were changed through the link would bear this colleague's name.
        teaches = user.may_create_courses or (member.role == "instructor" and user.password_hash)
        if (user.is_admin or teaches) and not actor.is_admin:
            raise Forbidden(f"{user.name} signs in with a password. An administrator can reset it.")
        withdraw(db, course_id, user_id)
        return issue(db, member, user)


def issue_links(
    service: Service, actor: Actor, course_id: str, *, replace: bool = False
) -> Sequence[PersonalLink]:
    """Links for the students who have none, or with `replace` new ones for them all."""
    students = _members(course_id).where(Membership.role == "student", ~User.is_admin)
    if not replace:
        students = students.where(User.id.not_in(_linked(course_id)))
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        links = []
        for member, user in db.execute(students.order_by(User.name, User.id)).all():
            if replace:
                withdraw(db, course_id, user.id)
            links.append(issue(db, member, user))
        return links


def link_holders(service: Service, actor: Actor, course_id: str) -> set[str]:
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        return set(filter(None, db.scalars(_linked(course_id))))


def open_link(service: Service, secret: str) -> Actor:
    actor = tokens.holder(service, secret, "link")
    if actor is None:
        raise Forbidden(
            "This link is incomplete or has been replaced. Ask your instructor for a new one."
        )
    with service.read() as db:
        if actor.course_id and role_in(db, actor, actor.course_id) is None:
            raise Forbidden("You are no longer on this course's roster. Ask your instructor.")
    return actor
