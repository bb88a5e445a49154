"""Routes for accounts and API tokens."""

from grader.service import tokens, users
from grader.service.access import Actor
from grader.service.tokens import IssuedToken, NewToken, TokenView
from grader.service.users import Me, NewUser, UserView
from grader.service.values import Id, Page, Paging
from grader.web.api.routes import Routes
from grader.web.current import service

routes = Routes("People")


class TokenPaging(Paging):
    course_id: Id | None = None


@routes.get("/me")
def get_me(actor: Actor) -> Me:
    """Learn whose token this is"""
    return users.me(service(), actor)


@routes.post("/users", 201)
def create_user(actor: Actor, body: NewUser) -> UserView:
    """Create an instructor or an administrator (administrators)"""
    return users.create_user(service(), actor, body)


@routes.get("/users")
def list_users(actor: Actor, query: Paging) -> Page[UserView]:
    """List the accounts of staff (administrators)"""
    return users.list_users(service(), actor, query)


@routes.post("/tokens", 201)
def create_token(actor: Actor, body: NewToken) -> IssuedToken:
    """Create a token for yourself, or as an instructor for a student"""
    return tokens.create_token(service(), actor, body)


@routes.get("/tokens")
def list_tokens(actor: Actor, query: TokenPaging) -> Page[TokenView]:
    """List your tokens, or those of a course that you teach"""
    return tokens.list_tokens(service(), actor, query, query.course_id)


@routes.delete("/tokens/<token_id>")
def revoke_token(actor: Actor, token_id: str) -> None:
    """Revoke a token"""
    tokens.revoke_token(service(), actor, token_id)
