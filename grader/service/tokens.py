"""Secrets that stand for a person: API tokens, sign-ins and one-time links."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Literal

from pydantic import Field
from sqlalchemy import bindparam, or_, select, update

from grader.service.access import Actor, require_role, require_student, role_in
from grader.service.context import Service
from grader.service.errors import Forbidden, NotFound, Unauthenticated
from grader.service.values import Given, Id, Line, Page, Paging, Shown, page_of
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.people import Membership, Token, User

Purpose = Literal["api", "session", "link", "password", "setup", "invitation"]


class NewToken(Given):
    name: Line = ""
    course_id: Id | None = Field(None, description="Confines the token to this course.")
    user_id: Id | None = Field(None, description="A student of that course, for their instructor.")


class TokenView(Shown):
    id: str
    name: str
    user_id: str
    course_id: str | None
    created_at: datetime
    revoked_at: datetime | None


class IssuedToken(TokenView):
    token: str = Field(description="Shown this once.")


def digest(secret: str) -> str:
    """A fast hash is enough, since the secret is 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(
    db: Transaction,
    purpose: Purpose,
    user_id: str | None,
    *,
    course_id: str | None = None,
    name: str = "",
    lifetime: timedelta | None = None,
) -> tuple[str, Token]:
    secret = f"pg_{secrets.token_urlsafe(32)}"
    token = Token(
        digest=digest(secret),
        purpose=purpose,
        user_id=user_id,
        course_id=course_id,
        name=name,
        expires_at=now() + lifetime if lifetime else None,
    )
    db.add(token)
    db.flush()
    return secret, token


_LIVE = (
    Token.digest == bindparam("hashed"),
    Token.purpose == bindparam("use"),
    Token.revoked_at.is_(None),
    or_(Token.expires_at.is_(None), Token.expires_at > bindparam("now")),
)
_HOLDER = select(User.id, User.name, User.is_admin, Token.course_id).join(Token).where(*_LIVE)


def holder(service: Service, secret: str, purpose: Purpose) -> Actor | None:
    values = {"hashed": digest(secret), "use": purpose, "now": now()}
    with service.database.reader.connect() as connection:
        row = connection.execute(_HOLDER, values).first()
    return row and Actor(row.id, row.name, row.is_admin and not row.course_id, row.course_id)


def find(db: Transaction, secret: str, purpose: Purpose) -> Token | None:
    """The live token, locked: to use it up, set its `revoked_at`."""
    values = {"hashed": digest(secret), "use": purpose, "now": now()}
    return db.scalar(select(Token).where(*_LIVE).with_for_update(), values)


def revoke_all(db: Transaction, user_id: str, *purposes: Purpose) -> None:
    theirs = update(Token).where(Token.user_id == user_id, Token.purpose.in_(purposes))
    db.execute(theirs.where(Token.revoked_at.is_(None)).values(revoked_at=now()))


def authenticate(service: Service, secret: str | None) -> Actor:
    if not secret:
        raise Unauthenticated("Send an API token in the header Authorization: Bearer TOKEN.")
    actor = holder(service, secret, "api")
    if actor is None:
        raise Unauthenticated("This API token is unknown or has been revoked. Ask for a new one.")
    return actor


def create_token(service: Service, actor: Actor, new: NewToken) -> IssuedToken:
    """A token never opens more than the one that asked for it."""
    course_id, user_id = new.course_id or actor.course_id, new.user_id or actor.user_id
    with service.write() as db:
        if user_id != actor.user_id:
            if course_id is None:
                raise Forbidden("A token for a student needs the course_id of their course.")
            require_role(db, actor, course_id, "instructor")
            require_student(db, course_id, user_id)
        elif course_id:
            require_role(db, actor, course_id, "student")
            if actor.is_admin:
                # The token will not carry their rights as an administrator.
                db.merge(
                    Membership(course_id=course_id, user_id=user_id, role="instructor", active=True)
                )
        secret, token = issue(db, "api", user_id, course_id=course_id, name=new.name)
        return IssuedToken(token=secret, **TokenView.model_validate(token).model_dump())


def list_tokens(
    service: Service, actor: Actor, paging: Paging, course_id: str | None = None
) -> Page[TokenView]:
    """Their own, or those confined to a course that they teach. An administrator sees all."""
    query = select(Token).where(Token.purpose == "api")
    with service.read() as db:
        if course_id:
            require_role(db, actor, course_id, "instructor")
        elif not actor.is_admin:
            query = query.where(Token.user_id == actor.user_id)
        if scope := course_id or actor.course_id:
            query = query.where(Token.course_id == scope)
        return page_of(db, query, Token.id, paging, TokenView.model_validate)


def revoke_token(service: Service, actor: Actor, token_id: str) -> None:
    with service.write() as db:
        token = db.get(Token, token_id)
        if token is None or token.purpose != "api":
            raise NotFound("token")
        own = token.user_id == actor.user_id and actor.course_id in (None, token.course_id)
        teaches = token.course_id and role_in(db, actor, token.course_id) == "instructor"
        if not (own or teaches or actor.is_admin):
            raise NotFound("token")
        token.revoked_at = token.revoked_at or now()
