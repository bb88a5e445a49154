"""How the tool describes itself to an LMS, and Dynamic Registration."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from grader.lms import names
from grader.lms.addresses import origin_of
from grader.lms.errors import CallError
from grader.lms.http import Client
from grader.lms.platform import Identifier, Message, Platform, Url

_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_PLACEMENTS = ("assignment_selection", "link_selection")

# Hosted services whose configuration is served from another domain than their issuer's.
_HOSTED = {
    "https://canvas.instructure.com": ("instructure.com", "canvaslms.com"),
    "https://canvas.beta.instructure.com": ("beta.instructure.com", "beta.canvaslms.com"),
    "https://canvas.test.instructure.com": ("test.instructure.com", "test.canvaslms.com"),
    "https://blackboard.com": ("developer.blackboard.com",),
}


@dataclass(frozen=True)
class Tool:
    """The addresses that an LMS must know."""

    base_url: str

    @property
    def login_url(self) -> str:
        return self._at("login")

    @property
    def launch_url(self) -> str:
        return self._at("launch")

    @property
    def jwks_url(self) -> str:
        return self._at("jwks")

    def invitation_url(self, invitation: str) -> str:
        return self._at(f"register?invitation={invitation}")

    def _at(self, path: str) -> str:
        return f"{self.base_url.rstrip('/')}/lti/{path}"

    def configuration(self, scopes: Sequence[str], canvas: bool) -> dict[str, Any]:
        picker: dict[str, Any] = {
            "type": names.DEEP_LINKING_REQUEST,
            "target_link_uri": self.launch_url,
            "label": "Parsegrade",
        }
        if canvas:
            picker["placements"] = [names.CANVAS + name for name in _PLACEMENTS]
        return {
            "application_type": "web",
            "response_types": ["id_token"],
            "grant_types": ["client_credentials", "implicit"],
            "token_endpoint_auth_method": "private_key_jwt",
            "initiate_login_uri": self.login_url,
            "redirect_uris": [self.launch_url],
            "jwks_uri": self.jwks_url,
            "client_name": "Parsegrade",
            "scope": " ".join(scopes),
            _TOOL: {
                "domain": origin_of(self.base_url).authority,
                "description": "Parsing exercises, marked cell by cell.",
                "target_link_uri": self.launch_url,
                "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
                "custom_parameters": names.VARIABLES,
                "messages": [picker],
                f"{names.CANVAS}privacy_level": "public",
            },
        }


class _Product(Message):
    product_family_code: str = ""


class _Configuration(Message):
    issuer: Identifier
    authorization_endpoint: Url
    token_endpoint: Url
    jwks_uri: Url
    registration_endpoint: Url
    scopes_supported: tuple[str, ...] = names.SCOPES
    authorization_server: Url | None = None
    product: _Product = Field(
        _Product(), validation_alias="https://purl.imsglobal.org/spec/lti-platform-configuration"
    )


class _Deployment(Message):
    deployment_id: Identifier | None = None


class _Registered(Message):
    client_id: Identifier
    tool: _Deployment = Field(_Deployment(), validation_alias=_TOOL)


def register(
    client: Client, tool: Tool, configuration_url: str, token: str | None
) -> tuple[Platform, str | None]:
    """Registers the tool. Gives the platform, and the deployment's id if the LMS names one."""
    reply = client.request("GET", configuration_url, token=token)
    found = reply.read(_Configuration, "its OpenID configuration")
    _check_issuer(found.issuer, reply.url)
    for url in (found.authorization_endpoint, found.token_endpoint, found.jwks_uri):
        client.guard.check_form(url)
    if origin_of(found.registration_endpoint) != origin_of(configuration_url):
        _check_issuer(found.issuer, found.registration_endpoint)
    scopes = [scope for scope in names.SCOPES if scope in found.scopes_supported]
    body = tool.configuration(scopes, canvas=found.product.product_family_code == "canvas")
    registered = client.request(
        "POST",
        found.registration_endpoint,
        token=token,
        headers={"Content-Type": "application/json"},
        body=json.dumps(body).encode(),
    ).read(_Registered, "a registration")
    platform = Platform(
        found.issuer,
        registered.client_id,
        found.authorization_endpoint,
        found.jwks_uri,
        found.token_endpoint,
        found.authorization_server,
    )
    return platform, registered.tool.deployment_id


def _check_issuer(issuer: str, url: str) -> None:
    """A site may speak only for itself, or it could claim another school's name."""
    origin = origin_of(url)
    domains = _HOSTED.get(issuer, ())
    if origin != origin_of(issuer) and not any(
        f".{origin.host}".endswith(f".{d}") for d in domains
    ):
        raise CallError(
            f"{origin.host} cannot speak for the issuer {issuer}. If this is your LMS, such as a "
            "self-hosted Canvas, register it with the form instead."
        )
