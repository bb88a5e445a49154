"""The administrator's pages: registrations, invitations and keys."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from grader.service.access import Actor, require_admin
from grader.service.lms import keys
from grader.service.lms import platforms as registry
from grader.service.lms.platforms import NewInvitation, PlatformSpec
from grader.web.current import service
from grader.web.pages.lms.lti import tool
from grader.web.pages.posting import done, fields, form_page, typed
from grader.web.pages.sessions import signed_in

blueprint = Blueprint("lms_admin", __name__, url_prefix="/admin/lms")


def _typed_spec() -> PlatformSpec:
    plain = fields("name", "issuer", "client_id", "auth_url", "jwks_url", "token_url")
    other = {
        "token_audience": typed("token_audience").strip() or None,
        "deployments": [line.strip() for line in typed("deployments").splitlines() if line.strip()],
        "enabled": bool(typed("enabled")),
    }
    return PlatformSpec.checked(plain | other)


@blueprint.get("")
@signed_in
def platforms(actor: Actor) -> str:
    return render_template(
        "lms/platforms.html",
        platforms=registry.list_platforms(service(), actor),
        keys=keys.list_keys(service(), actor),
        tool=tool(),
        has_public_url=bool(service().settings.public_url),
    )


@blueprint.post("/invitations")
@signed_in
def invite(actor: Actor) -> str:
    secret = registry.invite(service(), actor, NewInvitation.checked(fields("name")))
    url = tool().invitation_url(secret)
    return render_template("lms/invitation.html", url=url, days=registry.INVITATION_DAYS)


@blueprint.route("/new", methods=("GET", "POST"))
@signed_in
def add(actor: Actor) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        added = registry.add_platform(service(), actor, _typed_spec())
        return done(f"{added.name} is registered.", ".platforms")

    require_admin(actor)
    return form_page("lms/platform.html", act, platform=None, tool=tool())


@blueprint.route("/<id:platform_id>", methods=("GET", "POST"))
@signed_in
def change(actor: Actor, platform_id: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        registry.change_platform(service(), actor, platform_id, _typed_spec())
        return done("The registration is changed.", ".platforms")

    known = registry.get_platform(service(), actor, platform_id)
    return form_page("lms/platform.html", act, platform=known, tool=tool())


@blueprint.post("/<id:platform_id>/deployments")
@signed_in
def allow(actor: Actor, platform_id: str) -> ResponseReturnValue:
    registry.allow_deployment(service(), actor, platform_id, typed("deployment"))
    return done("The deployment is allowed.", ".platforms")


@blueprint.post("/<id:platform_id>/remove")
@signed_in
def remove(actor: Actor, platform_id: str) -> ResponseReturnValue:
    registry.remove_platform(service(), actor, platform_id)
    return done("The registration is removed. Its courses and their work remain.", ".platforms")


@blueprint.post("/keys")
@signed_in
def rotate(actor: Actor) -> ResponseReturnValue:
    keys.rotate(service(), actor, at_once=bool(typed("at_once")))
    return done("A new key is published.", ".platforms")
