"""Registering an LMS, by hand or by invitation. Only an administrator may."""

import secrets
from dataclasses import asdict
from datetime import timedelta
from typing import Annotated

from pydantic import Field, StringConstraints
from sqlalchemy import delete, func, select

from grader.engine.errors import InputError
from grader.lms import registration
from grader.lms.addresses import origin_of
from grader.lms.errors import CallError
from grader.lms.platform import Identifier, Url
from grader.service.access import Actor, require_admin
from grader.service.context import Service
from grader.service.errors import Conflict, Forbidden, NotFound
from grader.service.lms.calls import line
from grader.service.tokens import digest
from grader.service.values import Given, Line, Name, Shown
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.lms import LmsCourse, LmsDeployment, LmsInvitation, LmsPlatform

INVITATION_DAYS = 7

_Pasted = StringConstraints(strip_whitespace=True)


class PlatformSpec(Given):
    name: Name
    issuer: Annotated[Identifier, _Pasted]
    client_id: Annotated[Identifier, _Pasted]
    auth_url: Annotated[Url, _Pasted]
    jwks_url: Annotated[Url, _Pasted]
    token_url: Annotated[Url, _Pasted]
    token_audience: Annotated[Url, _Pasted] | None = None
    deployments: list[Identifier] = Field([], max_length=1000)
    enabled: bool = True


class NewInvitation(Given):
    name: Line = ""


class PlatformView(Shown):
    id: str
    name: str
    issuer: str
    client_id: str
    auth_url: str
    jwks_url: str
    token_url: str
    token_audience: str | None
    enabled: bool
    awaits_deployment: bool
    deployments: list[str]
    refused_deployments: list[str]
    courses: int

    def spec(self) -> PlatformSpec:
        return PlatformSpec.model_validate(self.model_dump(include=set(PlatformSpec.model_fields)))


def _deployments(db: Transaction, platform_id: str) -> list[LmsDeployment]:
    query = select(LmsDeployment).filter_by(platform_id=platform_id)
    return list(db.scalars(query.order_by(LmsDeployment.id)))


def _view(db: Transaction, platform: LmsPlatform) -> PlatformView:
    known = _deployments(db, platform.id)
    courses = select(func.count()).select_from(LmsCourse).join(LmsDeployment)
    more = {
        "deployments": [each.lms_id for each in known if each.allowed],
        "refused_deployments": [each.lms_id for each in known if not each.allowed],
        "courses": db.scalar(courses.where(LmsDeployment.platform_id == platform.id)),
    }
    return PlatformView.model_validate(vars(platform) | more)


def _reach(db: Transaction, actor: Actor, platform_id: str) -> LmsPlatform:
    require_admin(actor)
    platform = db.get(LmsPlatform, platform_id)
    if platform is None:
        raise NotFound("LMS")
    return platform


def _save(service: Service, db: Transaction, platform: LmsPlatform, spec: PlatformSpec) -> None:
    for name in ("auth_url", "jwks_url", "token_url"):
        try:
            line(service).client.guard.check_form(getattr(spec, name))
        except CallError as error:
            raise InputError(f"{name}: {error}") from None
    twin = db.scalar(select(LmsPlatform).filter_by(issuer=spec.issuer, client_id=spec.client_id))
    if twin and twin is not platform:
        raise Conflict(f"This issuer and client ID are registered already, as “{twin.name}”.")
    for name, value in spec.model_dump(exclude={"deployments"}).items():
        setattr(platform, name, value)
    platform.awaits_deployment = bool(platform.awaits_deployment and not spec.deployments)
    db.add(platform)
    db.flush()
    # One that is no longer listed keeps its courses, in case it was left out by mistake.
    new = dict.fromkeys(spec.deployments)
    for known in _deployments(db, platform.id):
        known.allowed = known.lms_id in spec.deployments
        new.pop(known.lms_id, None)
    db.add_all(LmsDeployment(platform_id=platform.id, lms_id=each, allowed=True) for each in new)


def _add(service: Service, spec: PlatformSpec, *, awaits_deployment: bool) -> PlatformView:
    platform = LmsPlatform(awaits_deployment=awaits_deployment)
    with service.write() as db:
        _save(service, db, platform, spec)
        return _view(db, platform)


def add_platform(service: Service, actor: Actor, spec: PlatformSpec) -> PlatformView:
    require_admin(actor)
    return _add(service, spec, awaits_deployment=False)


def get_platform(service: Service, actor: Actor, platform_id: str) -> PlatformView:
    with service.read() as db:
        return _view(db, _reach(db, actor, platform_id))


def list_platforms(service: Service, actor: Actor) -> list[PlatformView]:
    require_admin(actor)
    with service.read() as db:
        return [_view(db, row) for row in db.scalars(select(LmsPlatform).order_by(LmsPlatform.id))]


def change_platform(
    service: Service, actor: Actor, platform_id: str, spec: PlatformSpec
) -> PlatformView:
    with service.write() as db:
        platform = _reach(db, actor, platform_id)
        _save(service, db, platform, spec)
        return _view(db, platform)


def allow_deployment(service: Service, actor: Actor, platform_id: str, deployment: str) -> None:
    spec = get_platform(service, actor, platform_id).spec()
    wider = spec.model_dump() | {"deployments": [*spec.deployments, deployment]}
    change_platform(service, actor, platform_id, PlatformSpec.checked(wider))


def remove_platform(service: Service, actor: Actor, platform_id: str) -> None:
    """Its courses and their work stay, with no tie to the LMS."""
    with service.write() as db:
        db.delete(_reach(db, actor, platform_id))


def invite(service: Service, actor: Actor, new: NewInvitation) -> str:
    """A secret that is good for one Dynamic Registration."""
    require_admin(actor)
    secret, ends = secrets.token_urlsafe(32), now() + timedelta(days=INVITATION_DAYS)
    with service.write() as db:
        db.execute(delete(LmsInvitation).where(LmsInvitation.expires_at < now()))
        db.add(LmsInvitation(digest=digest(secret), name=new.name, expires_at=ends))
    return secret


def register(
    service: Service,
    tool: registration.Tool,
    invitation: str,
    configuration_url: str,
    token: str | None,
) -> PlatformView:
    """Dynamic Registration. The invitation is taken before any call, and given back on failure."""
    live = LmsInvitation.digest == digest(invitation), LmsInvitation.expires_at > now()
    with service.write() as db:
        taking = delete(LmsInvitation).where(*live).returning(*LmsInvitation.__table__.columns)
        taken = db.execute(taking).mappings().first()
    if taken is None:
        raise Forbidden(
            "This invitation is unknown, used or out of date. "
            "Ask Parsegrade's administrator for a new one."
        )
    try:
        if not configuration_url:
            raise InputError(
                "Give this address to your LMS, which opens it to register Parsegrade."
            )
        found, deployment = registration.register(
            line(service).client, tool, configuration_url, token
        )
        name = taken["name"] or origin_of(configuration_url).host[:200]
        named = {"name": name, "deployments": [deployment] if deployment else []}
        return _add(service, PlatformSpec.checked(asdict(found) | named), awaits_deployment=True)
    except Exception:
        with service.write() as db:
            db.add(LmsInvitation(**taken))
        raise
