"""The login request, and the checks on the signed launch that answers it.

The caller sees to what needs a memory: that state and nonce are used once, by the browser that got
them, and that the deployment is known.
"""

import time
from collections.abc import Mapping
from typing import Any, Literal
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
import pydantic
from pydantic import Field

from grader.lms.errors import LaunchError
from grader.lms.http import Client, first_fault
from grader.lms.keys import ALGORITHM, PlatformKeys
from grader.lms.names import (
    AGS,
    COURSE_HISTORY,
    DEEP_LINKING_REQUEST,
    DL,
    LTI,
    NRPS,
    RESOURCE_KEY,
    RESOURCE_LINK_REQUEST,
)
from grader.lms.platform import Identifier, Message, Named, Platform, Text, Url

CLOCK_SKEW = 60
MAX_AGE = 600

_FAULTS: tuple[tuple[type[jwt.PyJWTError], str], ...] = (
    (jwt.ExpiredSignatureError, "The launch has expired."),
    (jwt.ImmatureSignatureError, "The launch is dated in the future: one of the clocks is wrong."),
    (jwt.InvalidSignatureError, "The launch's signature is not the LMS's."),
    (jwt.InvalidAudienceError, "The launch is meant for another tool."),
    (jwt.InvalidIssuerError, "The launch comes from another LMS than the login did."),
)


class Context(Message):
    id: Identifier
    label: Text = ""
    title: Text = ""


class ResourceLink(Message):
    id: Identifier
    title: Text = ""


class Records(Message):
    person_sourcedid: Text = ""


class GradeService(Message):
    scope: tuple[Identifier, ...] = ()
    lineitems: Url | None = None
    lineitem: Url | None = None


class RosterService(Message):
    context_memberships_url: Url | None = None


class DeepLinkingSettings(Message):
    deep_link_return_url: Url
    accept_types: tuple[str, ...] = ()
    data: Any = None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, value: Any) -> Any:
        return value  # Even an empty `data` must be echoed.


class Launch(Named):
    version: Literal["1.3.0"] = Field(validation_alias=f"{LTI}version")
    message_type: str = Field(validation_alias=f"{LTI}message_type")
    deployment_id: Identifier = Field(validation_alias=f"{LTI}deployment_id")
    target_link_uri: Url = Field(validation_alias=f"{LTI}target_link_uri")
    sub: Identifier | None = None
    roles: tuple[str, ...] = Field((), validation_alias=f"{LTI}roles")
    context: Context | None = Field(None, validation_alias=f"{LTI}context")
    link: ResourceLink | None = Field(None, validation_alias=f"{LTI}resource_link")
    records: Records = Field(Records(), validation_alias=f"{LTI}lis")
    custom: Mapping[str, Any] = Field({}, validation_alias=f"{LTI}custom")
    grades: GradeService = Field(GradeService(), validation_alias=f"{AGS}claim/endpoint")
    roster: RosterService = Field(RosterService(), validation_alias=f"{NRPS}claim/namesroleservice")
    deep_linking: DeepLinkingSettings | None = Field(
        None, validation_alias=f"{DL}deep_linking_settings"
    )

    @property
    def is_deep_linking(self) -> bool:
        return self.message_type == DEEP_LINKING_REQUEST

    @property
    def resource_key(self) -> str | None:
        """The link carries it twice, since an LMS may keep its address and not its parameters."""
        query = dict(parse_qsl(self.target_link_uri.partition("?")[2]))
        return self.parameter(RESOURCE_KEY) or _filled(query.get(RESOURCE_KEY))

    @property
    def course_history(self) -> list[str]:
        """The ids of the courses from which this one was copied, the latest first."""
        return [each.strip() for each in (self.parameter(COURSE_HISTORY) or "").split(",")]

    def parameter(self, name: str) -> str | None:
        return _filled(self.custom.get(name))


def _filled(value: object) -> str | None:
    """A variable that the LMS could not fill arrives as its own name."""
    text = str(value) if isinstance(value, str | int) else ""
    return text if text and text.isprintable() and not text.startswith("$") else None


def with_query(url: str, parameters: Mapping[str, str]) -> str:
    parts = urlsplit(url)
    query = "&".join(filter(None, (parts.query, urlencode(parameters))))
    return parts._replace(query=query).geturl()


def auth_request(
    platform: Platform, login: Mapping[str, str], redirect_uri: str, state: str, nonce: str
) -> str:
    """Where to send the browser after the LMS's login request."""
    hints = {name: login[name] for name in ("login_hint", "lti_message_hint") if name in login}
    fixed = {"scope": "openid", "response_type": "id_token", "response_mode": "form_post"}
    ours = {"client_id": platform.client_id, "redirect_uri": redirect_uri, "prompt": "none"}
    return with_query(platform.auth_url, {**fixed, **ours, **hints, "state": state, "nonce": nonce})


def validate(
    id_token: str, platform: Platform, nonce: str, keys: PlatformKeys, client: Client
) -> Launch:
    claims = _verified_claims(id_token, platform, keys, client)
    _check_parties(claims, platform.client_id)
    if int(claims["iat"]) < time.time() - MAX_AGE - CLOCK_SKEW:
        raise LaunchError("The launch has expired.")
    if claims["nonce"] != nonce:
        raise LaunchError("The launch does not answer this login: its nonce is another.")
    try:
        launch = Launch.model_validate(claims)
    except pydantic.ValidationError as error:
        raise LaunchError(f"This is no LTI 1.3 launch: {first_fault(error)}.") from None
    needs = {RESOURCE_LINK_REQUEST: launch.link, DEEP_LINKING_REQUEST: launch.deep_linking}
    if launch.message_type not in needs:
        raise LaunchError("Parsegrade answers resource link and Deep Linking launches only.")
    if needs[launch.message_type] is None:
        raise LaunchError("The launch lacks its resource link or its Deep Linking settings.")
    return launch


def _verified_claims(
    id_token: str, platform: Platform, keys: PlatformKeys, client: Client
) -> dict[str, Any]:
    try:
        header = jwt.get_unverified_header(id_token)
        if header.get("alg") != ALGORITHM:
            raise LaunchError(f"The launch is not signed with {ALGORITHM}.")
        return jwt.decode(
            id_token,
            keys.find(client, platform.jwks_url, header.get("kid", "")),
            algorithms=[ALGORITHM],
            audience=platform.client_id,
            issuer=platform.issuer,
            leeway=CLOCK_SKEW,
            options={"require": ["exp", "iat", "nonce"], "verify_sub": False},
        )
    except jwt.MissingRequiredClaimError as error:
        raise LaunchError(f"The launch lacks the claim {error.claim}.") from None
    except (jwt.PyJWTError, TypeError, OverflowError, RecursionError, UnicodeError) as error:
        known = (message for kind, message in _FAULTS if isinstance(error, kind))
        raise LaunchError(next(known, "The launch's token is malformed.")) from None


def _check_parties(claims: Mapping[str, Any], client_id: str) -> None:
    """The tool trusts no other party, so a token that names one is refused, with or without azp."""
    audiences = claims["aud"] if isinstance(claims["aud"], list) else [claims["aud"]]
    if any(party != client_id for party in (*audiences, claims.get("azp") or client_id)):
        raise LaunchError("The launch is meant for another tool as well.")
