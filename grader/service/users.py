"""Accounts of administrators and teaching staff."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import select

from grader.service.access import Actor, is_staff, may_create_courses, require_admin
from grader.service.context import Service
from grader.service.errors import Conflict
from grader.service.values import Email, Given, Name, Page, Paging, Shown, page_of
from grader.store.models.people import User

# Not an email address, so that no account can take it.
_OPERATOR = "command-line"


class NewUser(Given):
    name: Name
    email: Email = Field(min_length=3, description="They sign in with it.")
    is_admin: bool = False


class UserView(Shown):
    id: str
    name: str
    email: str
    is_admin: bool
    may_create_courses: bool
    created_at: datetime


class Me(Shown):
    id: str
    name: str
    is_admin: bool
    is_staff: bool
    may_create_courses: bool
    course_id: str | None = Field(description="The course to which the token is confined.")


def operator(service: Service) -> Actor:
    """The administrator as whom the command line acts. It has no password."""
    with service.write() as db:
        new = db.upsert(User).values(name="Administrator", login=_OPERATOR, is_admin=True)
        db.execute(new.on_conflict_do_nothing())
        user = db.scalars(select(User).where(User.login == _OPERATOR)).one()
        return Actor(user.id, user.name, is_admin=True)


def me(service: Service, actor: Actor) -> Me:
    with service.read() as db:
        return Me(
            id=actor.user_id,
            name=actor.name,
            is_admin=actor.is_admin,
            is_staff=is_staff(db, actor),
            may_create_courses=may_create_courses(db, actor),
            course_id=actor.course_id,
        )


def create_user(service: Service, actor: Actor, new: NewUser) -> UserView:
    """An instructor, who may create courses, or another administrator."""
    require_admin(actor)
    with service.write() as db:
        row = db.upsert(User).values(**new.model_dump(), login=new.email, may_create_courses=True)
        user = db.scalar(row.on_conflict_do_nothing().returning(User))
        if user is None:
            raise Conflict(f"There is already an account for {new.email}.")
        return UserView.model_validate(user)


def list_users(service: Service, actor: Actor, paging: Paging) -> Page[UserView]:
    require_admin(actor)
    with service.read() as db:
        query = select(User).where(User.login.is_not(None))
        return page_of(db, query, User.id, paging, UserView.model_validate)
