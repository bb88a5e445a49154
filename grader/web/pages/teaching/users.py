"""The administrator's list of staff accounts."""

from flask import render_template
from flask.typing import ResponseReturnValue

from grader.service.access import Actor
from grader.service.accounts import passwords, staff
from grader.service.users import NewUser, create_user
from grader.web.current import service
from grader.web.pages.posting import address_of, done, fields, form_page, typed
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint

RIGHTS = {
    "member": "Only courses they are added to",
    "instructor": "May create courses",
    "admin": "Administrator",
}


def _link_page(actor: Actor, user_id: str) -> str:
    user, secret = staff.password_link(service(), actor, user_id)
    link, days = address_of("sign_in.password", secret=secret), passwords.LINK_LIFETIME.days
    return render_template("teaching/password_link.html", user=user, link=link, days=days)


@blueprint.route("/users", methods=GET_AND_POST)
@signed_in
def users(actor: Actor) -> ResponseReturnValue:
    def act() -> str:
        new = NewUser.checked({**fields("name", "email"), "is_admin": bool(typed("is_admin"))})
        return _link_page(actor, create_user(service(), actor, new).id)

    accounts = staff.list_staff(service(), actor)
    return form_page("teaching/users.html", act, accounts=accounts, rights=RIGHTS)


@blueprint.post("/users/<id:user_id>/password")
@signed_in
def reset_password(actor: Actor, user_id: str) -> str:
    return _link_page(actor, user_id)


@blueprint.post("/users/<id:user_id>/rights")
@signed_in
def set_rights(actor: Actor, user_id: str) -> ResponseReturnValue:
    is_admin, may_create = typed("rights") == "admin", typed("rights") == "instructor"
    staff.set_rights(service(), actor, user_id, is_admin=is_admin, may_create_courses=may_create)
    return done("The rights are changed.", ".users")


@blueprint.post("/users/<id:user_id>/lock")
@signed_in
def lock_out(actor: Actor, user_id: str) -> ResponseReturnValue:
    staff.lock_out(service(), actor, user_id)
    return done("The account is locked. A new password link opens it again.", ".users")
