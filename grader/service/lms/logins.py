"""The handshake before a launch: one login, answered once, in the browser that began it."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta

from sqlalchemy import delete, func, select

from grader.lms.addresses import origin_of
from grader.lms.errors import LaunchError
from grader.lms.launch import Launch, auth_request, validate
from grader.lms.registration import Tool
from grader.service.context import Service
from grader.service.lms.calls import described, line
from grader.service.tokens import digest
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.lms import LmsDeployment, LmsLogin, LmsPlatform

LIFETIME = timedelta(minutes=10)
_MAX_REFUSED = 50  # Deployments that are kept for the administrator to see, for each platform.
_NAMES = ("iss", "client_id", "lti_deployment_id", "deployment_id", "lti_storage_target")
_SPENT = "This launch has been used already, or took too long."


@dataclass(frozen=True)
class Storage:
    """The LMS's frame that keeps values for a tool, and the origin from which it answers."""

    target: str
    origin: str


@dataclass(frozen=True, repr=False)
class Login:
    state: str
    proof: str  # For the browser to keep. It never travels through the LMS's server.
    auth_url: str
    storage: Storage | None


@dataclass(frozen=True)
class Verified:
    """A launch that the LMS has signed, and that this browser asked for."""

    deployment_id: str
    launch: Launch = field(repr=False)


def _storage(platform: LmsPlatform, target: str | None) -> Storage | None:
    return Storage(target, str(origin_of(platform.auth_url))) if target else None


def begin(service: Service, tool: Tool, request: Mapping[str, str]) -> Login:
    """Nothing in the request is signed, so it only chooses among the registered platforms."""
    for name in ("iss", "login_hint"):
        if not request.get(name):
            raise LaunchError(f"This is no LTI 1.3 login: it lacks {name}.")
    for name in _NAMES:
        if len(request.get(name, "")) > 255 or not request.get(name, "").isprintable():
            raise LaunchError(f"This is no LTI 1.3 login: {name} is malformed.")
    with service.read() as db:
        platform = _platform_for(db, request)
    state, nonce, proof = (secrets.token_urlsafe(32) for _ in range(3))
    target = request.get("lti_storage_target") or None
    login = LmsLogin(state=digest(state), proof=digest(proof), nonce=nonce, storage_target=target)
    login.platform_id, login.expires_at = platform.id, now() + LIFETIME
    with service.write() as db:
        db.execute(delete(LmsLogin).where(LmsLogin.expires_at < now()))
        db.add(login)
    url = auth_request(described(platform), request, tool.launch_url, state, nonce)
    return Login(state, proof, url, _storage(platform, target))


def _platform_for(db: Transaction, request: Mapping[str, str]) -> LmsPlatform:
    query = select(LmsPlatform).filter_by(issuer=request["iss"], enabled=True)
    if client_id := request.get("client_id"):
        query = query.filter_by(client_id=client_id)
    found = db.scalars(query).all()
    if not found:
        client = f" with the client ID {client_id}" if client_id else ""
        raise LaunchError(
            f"Parsegrade's administrator has not registered the LMS {request['iss']}{client}, "
            "or has turned it off."
        )
    if len(found) > 1:
        deployment = request.get("lti_deployment_id") or request.get("deployment_id")
        found = db.scalars(
            query.join(LmsDeployment).filter_by(lms_id=deployment, allowed=True)
        ).all()
    if len(found) != 1:
        raise LaunchError("Several schools share this issuer, and the login names no client ID.")
    return found[0]


def finish(service: Service, state: str, id_token: str, proof: str | None) -> Verified | Storage:
    """Uses the login up, unless it gives the storage in which the missing proof may be found."""
    if not state or not id_token:
        raise LaunchError("This is no LTI 1.3 launch: it lacks its id_token or its state.")
    live = LmsLogin.state == digest(state), LmsLogin.expires_at > now()
    with service.read() as db:
        row = db.execute(select(LmsLogin, LmsPlatform).join(LmsPlatform).where(*live)).first()
    if row is None or not row.LmsPlatform.enabled:
        raise LaunchError(_SPENT)
    login, platform = row
    own = line(service)
    try:
        launch = validate(id_token, described(platform), login.nonce, own.keys, own.client)
    except LaunchError:
        _use_up(service, login)
        raise
    if proof is None and (storage := _storage(platform, login.storage_target)):
        return storage
    if not _use_up(service, login):
        raise LaunchError(_SPENT)
    if not secrets.compare_digest(digest(proof or ""), login.proof):
        raise LaunchError(
            "This launch was begun in another browser, or this one kept no cookie. "
            "If it happens again, open the link in a new window."
        )
    return Verified(_deployment(service, platform.id, launch.deployment_id), launch)


def _use_up(service: Service, login: LmsLogin) -> bool:
    """True for one caller only. The state and the nonce go together."""
    with service.write() as db:
        gone = delete(LmsLogin).where(LmsLogin.state == login.state).returning(LmsLogin.state)
        return db.scalar(gone) is not None


def _deployment(service: Service, platform_id: str, lms_id: str) -> str:
    named = select(LmsDeployment).filter_by(platform_id=platform_id, lms_id=lms_id)
    with service.read() as db:
        known = db.scalar(named)
    if known is None:
        with service.write() as db:
            platform = db.get_one(LmsPlatform, platform_id, with_for_update={"key_share": True})
            known = db.scalar(named) or _note(db, platform, lms_id)
    if not known.allowed:
        raise LaunchError(f"Parsegrade's administrator has not allowed the deployment {lms_id}.")
    return known.id


def _note(db: Transaction, platform: LmsPlatform, lms_id: str) -> LmsDeployment:
    new = LmsDeployment(platform_id=platform.id, lms_id=lms_id, allowed=platform.awaits_deployment)
    platform.awaits_deployment = False
    refused = select(func.count()).where(
        LmsDeployment.platform_id == platform.id, ~LmsDeployment.allowed
    )
    if db.execute(refused).scalar_one() < _MAX_REFUSED:
        db.add(new)
    return new
