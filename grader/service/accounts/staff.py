"""What an administrator does to the accounts of staff."""

from sqlalchemy import select

from grader.service import tokens
from grader.service.access import Actor, require_admin
from grader.service.accounts import passwords
from grader.service.context import Service
from grader.service.errors import Conflict, NotFound
from grader.service.users import UserView
from grader.store.database import Transaction
from grader.store.models.people import User

# The command line's own account has no address.
_PERSON = User.login.contains("@")


class StaffView(UserView):
    has_password: bool


def list_staff(service: Service, actor: Actor) -> list[StaffView]:
    require_admin(actor)
    with service.read() as db:
        staff = [
            StaffView.model_validate({**vars(user), "has_password": bool(user.password_hash)})
            for user in db.scalars(select(User).where(_PERSON))
        ]
    return sorted(staff, key=lambda user: (user.name.casefold(), user.id))


def _account(db: Transaction, user_id: str) -> User:
    user = db.scalar(select(User).where(User.id == user_id, _PERSON))
    if user is None:
        raise NotFound("account")
    return user


def _someone_else(db: Transaction, actor: Actor, user_id: str) -> User:
    """Since nobody can take away their own rights, an administrator always remains."""
    if user_id == actor.user_id:
        raise Conflict("This is your own account. Ask another administrator to change it.")
    return _account(db, user_id)


def password_link(service: Service, actor: Actor, user_id: str) -> tuple[UserView, str]:
    """The old password works until the link is used."""
    require_admin(actor)
    with service.write() as db:
        user = _account(db, user_id)
        return UserView.model_validate(user), passwords.issue_link(db, user.id)


def set_rights(
    service: Service, actor: Actor, user_id: str, *, is_admin: bool, may_create_courses: bool
) -> None:
    require_admin(actor)
    with service.write() as db:
        user = _someone_else(db, actor, user_id)
        user.is_admin, user.may_create_courses = is_admin, may_create_courses or is_admin


def lock_out(service: Service, actor: Actor, user_id: str) -> None:
    """Removes the password and revokes every sign-in, link and token. Their courses stay."""
    require_admin(actor)
    with service.write() as db:
        passwords.store(db, _someone_else(db, actor, user_id), None)
        tokens.revoke_all(db, user_id, "api")
