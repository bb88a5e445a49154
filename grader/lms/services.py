"""Calls to an LMS's services: access tokens, and lists that come in pages."""

import re
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from pydantic import Field

from grader.lms.addresses import origin_of
from grader.lms.errors import CallError
from grader.lms.http import Client, Reply, resolve_link
from grader.lms.keys import SigningKey
from grader.lms.platform import Message, Platform

MAX_PAGES = 400
_RENEW_EARLY = 60
_LINK = re.compile(r"<([^<>]*)>([^<]*)")
_NEXT = re.compile(r';\s*rel\s*=\s*(?:"(?:[^"]*\s)?next[\s"]|next\b)', re.IGNORECASE)

TokenCache = dict[tuple[Platform, str], tuple[str, float]]


class _Grant(Message):
    access_token: str = Field(repr=False)
    expires_in: float = 3600
    scope: str | None = None


@dataclass(frozen=True)
class Services:
    platform: Platform
    key: SigningKey
    client: Client
    tokens: TokenCache = field(default_factory=dict, repr=False)

    def call(
        self,
        method: str,
        url: str,
        scope: str,
        headers: Mapping[str, str],
        body: bytes | None = None,
    ) -> Reply:
        """Tries once more with a new token if the LMS no longer takes the one that we hold."""
        self.client.guard.check_form(url)
        for _ in range(2):
            token = self._token(scope)
            reply = self.client.request(method, url, token=token, headers=headers, body=body)
            if reply.status != 401:
                break
            self.tokens.pop((self.platform, scope), None)
        return reply

    def pages(self, url: str, scope: str, media_type: str) -> Iterator[Reply]:
        origin, seen = origin_of(url), set[str]()
        while url not in seen and len(seen) < MAX_PAGES:
            seen.add(url)
            reply = self.call("GET", url, scope, {"Accept": media_type})
            yield reply
            links = _LINK.findall(reply.headers.get("Link", ""))
            following = next((link for link, rest in links if _NEXT.search(rest)), None)
            if following is None:
                return
            url = resolve_link(url, following)
            if origin_of(url) != origin:
                raise CallError(f"{origin.host} put the next page of a list on another site.")
        raise CallError(f"{origin.host} sent a list whose pages do not end.")

    def _token(self, scope: str) -> str:
        token, expires = self.tokens.get((self.platform, scope), ("", 0.0))
        if not token or time.monotonic() >= expires:
            grant = self._request_token(scope)
            token, expires = grant.access_token, time.monotonic() + grant.expires_in - _RENEW_EARLY
            self.tokens[self.platform, scope] = token, expires
        return token

    def _request_token(self, scope: str) -> _Grant:
        platform = self.platform
        audience = platform.token_audience or platform.token_url
        assertion = self.key.sign(
            {"iss": platform.client_id, "sub": platform.client_id, "aud": audience}
        )
        form = {
            "grant_type": "client_credentials",
            "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
            "client_assertion": assertion,
            "scope": scope,
        }
        reply = self.client.request("POST", platform.token_url, body=form, secret=assertion)
        if not reply.ok:
            raise reply.failure(
                "The LMS does not let Parsegrade sign in. Ask its administrator to check that "
                "the tool is turned on, has its permissions, and that its keys can be fetched."
            )
        grant = reply.read(_Grant, "an access token")
        # Moodle and Open edX narrow the scopes without an error.
        if grant.scope is not None and scope not in grant.scope.split():
            name = scope.rpartition("/")[2]
            raise CallError(
                f"The LMS has not given Parsegrade the permission “{name}”. "
                "Its administrator can grant it in the tool's settings."
            )
        return grant
