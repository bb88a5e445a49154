"""Signing in with a password, and choosing a new one."""

import secrets
import unicodedata
from datetime import timedelta
from functools import cache

from sqlalchemy import select
from werkzeug.security import check_password_hash, generate_password_hash

from grader.service import throttle, tokens
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.errors import Forbidden, Refusal, Unauthenticated
from grader.store.database import Transaction
from grader.store.models.people import User

MIN_LENGTH = 10
MAX_LENGTH = 200
MIN_DISTINCT_CHARACTERS = 5
LINK_LIFETIME = timedelta(days=7)

WINDOW_SECONDS = 15 * 60
# The first limit is the tight one, so that a stranger elsewhere cannot easily lock an account.
TRIES_PER_ACCOUNT_AND_ADDRESS = 5
TRIES_PER_ACCOUNT = 30
TRIES_PER_ADDRESS = 100


def _canonical(password: str) -> str:
    """One keyboard sends é as one character, and another as two."""
    return unicodedata.normalize("NFKC", password).encode(errors="backslashreplace").decode()


def hashed(password: str) -> str:
    """The hash of a new password. It is slow, so compute it outside a transaction."""
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise Refusal(
            f"A password has from {MIN_LENGTH} to {MAX_LENGTH} characters. "
            "A few unrelated words make a good one."
        )
    if len(set(password)) < MIN_DISTINCT_CHARACTERS or password.isdigit():
        raise Refusal("That password is easy to guess. A few unrelated words make a good one.")
    return generate_password_hash(_canonical(password), "scrypt")


@cache
def _decoy() -> str:
    return hashed(secrets.token_urlsafe())


def _matches(user: User | None, password: str) -> bool:
    """Takes as long for an account that does not exist, which therefore stays a secret."""
    stored = user.password_hash if user and user.password_hash else _decoy()
    return check_password_hash(stored, _canonical(password[: MAX_LENGTH + 1]))


def actor_of(user: User) -> Actor:
    return Actor(user.id, user.name, user.is_admin)


def find_account(db: Transaction, email: str) -> User | None:
    login = email.strip().lower()
    if "@" not in login or not login.isprintable():
        return None
    return db.scalar(select(User).where(User.login == login))


def store(db: Transaction, user: User, password_hash: str | None) -> None:
    """Replaces the password, and ends whatever else could sign in as them."""
    user.password_hash = password_hash
    tokens.revoke_all(db, user.id, "session", "password", "link")


def sign_in(service: Service, email: str, password: str, address: str) -> Actor:
    login = email.strip().lower()
    limits = {
        f"sign-in from {address} as {login}": TRIES_PER_ACCOUNT_AND_ADDRESS,
        f"sign-in as {login}": TRIES_PER_ACCOUNT,
    }
    for key, limit in {f"any sign-in from {address}": TRIES_PER_ADDRESS, **limits}.items():
        throttle.hit(service, key, limit, WINDOW_SECONDS, "tries at signing in")
    with service.read() as db:
        user = find_account(db, login)
    if not _matches(user, password) or user is None:
        raise Unauthenticated("That email address and password do not match an account.")
    for key in limits:
        throttle.forget(service, key)
    return actor_of(user)


def change(service: Service, actor: Actor, current: str, new: str) -> None:
    """Signs them out everywhere."""
    with service.read() as db:
        user = db.get_one(User, actor.user_id)
    if actor.course_id or not user.password_hash:
        raise Forbidden("You did not sign in with a password. An administrator can give you one.")
    key = f"password of {user.id}"
    throttle.hit(service, key, TRIES_PER_ACCOUNT_AND_ADDRESS, WINDOW_SECONDS, "wrong passwords")
    if not _matches(user, current):
        raise Refusal("The current password is wrong.")
    throttle.forget(service, key)
    password_hash = hashed(new)
    with service.write() as db:
        store(db, db.get_one(User, actor.user_id), password_hash)


def has_password(service: Service, actor: Actor) -> bool:
    """Whether this sign-in can change a password."""
    with service.read() as db:
        return not actor.course_id and bool(db.get_one(User, actor.user_id).password_hash)


def issue_link(db: Transaction, user_id: str) -> str:
    """The secret of a one-time link at which they choose a password. Earlier links lapse."""
    tokens.revoke_all(db, user_id, "password")
    return tokens.issue(db, "password", user_id, lifetime=LINK_LIFETIME)[0]


def _link_holder(db: Transaction, secret: str) -> User:
    token = tokens.find(db, secret, "password")
    if token is None:
        raise Forbidden("This link has been used or has lapsed. Ask an administrator for another.")
    return db.get_one(User, token.user_id)


def link_login(service: Service, secret: str) -> str:
    """Whose link it is. Looking does not use it up, since mail scanners open links too."""
    with service.read() as db:
        return _link_holder(db, secret).login or ""


def choose(service: Service, secret: str, password: str) -> Actor:
    link_login(service, secret)  # Spares the hash for a link that is no good.
    password_hash = hashed(password)
    with service.write() as db:
        user = _link_holder(db, secret)
        store(db, user, password_hash)
        return actor_of(user)


def require_account(service: Service, email: str) -> str:
    """For the command line, which may learn who the administrators are."""
    with service.read() as db:
        if user := find_account(db, email):
            return user.id
        logins = select(User.login).where(User.is_admin, User.login.contains("@"))
        known = ", ".join(sorted(filter(None, db.scalars(logins))))
    advice = (
        f"The administrators are {known}."
        if known
        else "There is no administrator yet: `parsegrade serve` prints a link that creates one."
    )
    raise Refusal(f"There is no account for {email}. {advice}")


def overwrite(service: Service, user_id: str, password: str) -> None:
    """For the command line: whoever can open the database needs no other proof."""
    password_hash = hashed(password)
    with service.write() as db:
        store(db, db.get_one(User, user_id), password_hash)
