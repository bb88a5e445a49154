"""The first administrator."""

from sqlalchemy import select

from grader.service import tokens
from grader.service.access import Actor
from grader.service.accounts import passwords
from grader.service.context import Service
from grader.service.errors import Forbidden
from grader.service.users import NewUser
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.people import Token, User


def _is_set_up(db: Transaction) -> bool:
    able = select(User.id).where(User.is_admin, User.password_hash.is_not(None))
    return db.scalar(able.limit(1)) is not None


def is_set_up(service: Service) -> bool:
    with service.read() as db:
        return _is_set_up(db)


def setup_secret(service: Service) -> str | None:
    """A secret that creates the administrator, while no administrator has a password.

    Earlier ones stay good, because each of several web processes prints its own.
    """
    with service.write() as db:
        if _is_set_up(db):
            return None
        return tokens.issue(db, "setup", None, lifetime=passwords.LINK_LIFETIME)[0]


def _require_live(db: Transaction, secret: str) -> None:
    if _is_set_up(db):
        raise Forbidden("The administrator has been created already. Sign in instead.")
    if tokens.find(db, secret, "setup") is None:
        raise Forbidden("This link is wrong or has lapsed. Restart the server for a new one.")


def check_secret(service: Service, secret: str) -> None:
    with service.read() as db:
        _require_live(db, secret)


def create_administrator(
    service: Service, secret: str, name: str, email: str, password: str
) -> Actor:
    """An account that has this address already is promoted."""
    check_secret(service, secret)
    new = NewUser.checked({"name": name, "email": email})
    password_hash = passwords.hashed(password)
    with service.write() as db:
        # Locked in one order, so that of two links used at once only the first counts.
        every_link = select(Token).where(Token.purpose == "setup").order_by(Token.id)
        links = db.scalars(every_link.with_for_update()).all()
        _require_live(db, secret)
        for link in links:
            link.revoked_at = now()
        user = passwords.find_account(db, new.email) or User(login=new.email, email=new.email)
        user.name, user.is_admin, user.may_create_courses = new.name, True, True
        db.add(user)
        db.flush()
        passwords.store(db, user, password_hash)
        return passwords.actor_of(user)
