"""Getting in: set-up, passwords, personal links and course codes. Also one's own account."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from grader.service import tokens
from grader.service.access import Actor
from grader.service.accounts import joining, links, passwords, setup
from grader.service.courses import list_courses
from grader.service.errors import Refusal
from grader.service.values import every
from grader.web.current import service
from grader.web.pages import sessions
from grader.web.pages.posting import address_of, done, fields, form_page, typed
from grader.web.pages.sessions import signed_in

blueprint = Blueprint("sign_in", __name__)
blueprint.context_processor(lambda: {"shortest_password": passwords.MIN_LENGTH})


def _enter(actor: Actor) -> ResponseReturnValue:
    sessions.sign_in(actor.user_id, actor.course_id)
    return redirect(sessions.next_page(), 303)


def _new_password() -> str:
    if typed("password") != typed("again"):
        raise Refusal("The two passwords differ. Type them again.")
    return typed("password")


@blueprint.route(sessions.SIGN_IN, methods=["GET", "POST"])
def form() -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        address = request.remote_addr or ""
        return _enter(passwords.sign_in(service(), typed("email"), typed("password"), address))

    return form_page("accounts/sign_in.html", act, is_set_up=setup.is_set_up(service()))


@blueprint.route("/setup/<secret>", methods=["GET", "POST"])
def set_up(secret: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        name, email = typed("name"), typed("email")
        return _enter(setup.create_administrator(service(), secret, name, email, _new_password()))

    setup.check_secret(service(), secret)
    return form_page("accounts/setup.html", act)


@blueprint.route("/password/<secret>", methods=["GET", "POST"])
def password(secret: str) -> ResponseReturnValue:
    return form_page(
        "accounts/password.html",
        lambda: _enter(passwords.choose(service(), secret, _new_password())),
        login=passwords.link_login(service(), secret),
    )


@blueprint.route("/link/<secret>", methods=["GET", "POST"])
def link(secret: str) -> ResponseReturnValue:
    holder, visitor = links.open_link(service(), secret), sessions.current_actor()
    # Following a link must not silently turn one person's work into another's.
    if visitor and visitor.user_id != holder.user_id:
        return form_page("accounts/switch.html", lambda: _enter(holder), holder=holder)
    return _enter(holder)


@blueprint.route("/join", methods=["GET", "POST"])
def join() -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        details = joining.Joining.checked(fields("code", "name", "email", "student_id"))
        actor, own = joining.join(service(), details, request.remote_addr or "")
        sessions.sign_in(actor.user_id, actor.course_id)
        return render_template("accounts/joined.html", link=address_of(".link", secret=own.secret))

    return form_page("accounts/join.html", act)


@blueprint.route("/account", methods=["GET", "POST"])
@signed_in
def account(actor: Actor) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        if "password" in request.form:
            passwords.change(service(), actor, typed("current"), _new_password())
            sessions.sign_in(actor.user_id)
            return done("The password is changed. Other devices are signed out.", ".account")
        new = tokens.NewToken.checked(
            {"name": typed("name"), "course_id": typed("course_id") or None}
        )
        issued = tokens.create_token(service(), actor, new)
        return render_template("accounts/token.html", token=issued.token)

    visible = every(lambda paging: tokens.list_tokens(service(), actor, paging))
    courses = every(lambda paging: list_courses(service(), actor, paging))
    return form_page(
        "accounts/account.html",
        act,
        actor=actor,
        has_password=passwords.has_password(service(), actor),
        tokens=[t for t in visible if t.user_id == actor.user_id and not t.revoked_at],
        courses={course.id: course.title for course in courses},
    )


@blueprint.post("/account/tokens/<id:token_id>/revoke")
@signed_in
def revoke_token(actor: Actor, token_id: str) -> ResponseReturnValue:
    tokens.revoke_token(service(), actor, token_id)
    return done("The token is revoked.", ".account")
