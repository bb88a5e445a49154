"""Deep Linking: the signed answer that puts an assignment into the LMS."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from grader.lms import names
from grader.lms.grades import iso_time, line_item
from grader.lms.keys import SigningKey
from grader.lms.launch import DeepLinkingSettings, with_query
from grader.lms.platform import Platform

RESOURCE_LINK = "ltiResourceLink"


def content_item(
    title: str,
    url: str,
    resource_key: str,
    maximum: float,
    opens_at: datetime | None = None,
    due_at: datetime | None = None,
) -> dict[str, Any]:
    """A link with its column. Both carry the key, which survives a course copy."""
    item = {
        "type": RESOURCE_LINK,
        "title": title,
        "url": with_query(url, {names.RESOURCE_KEY: resource_key}),
        "custom": {names.RESOURCE_KEY: resource_key, **names.VARIABLES},
        "lineItem": line_item(title, maximum, resource_key),
    }
    if opens_at:
        item["available"] = {"startDateTime": iso_time(opens_at)}
    if due_at:
        item["submission"] = {"endDateTime": iso_time(due_at)}
    return item


def response(
    platform: Platform,
    key: SigningKey,
    deployment_id: str,
    settings: DeepLinkingSettings,
    items: Sequence[dict[str, Any]],
) -> str:
    """The JWT to post to the return address. Canvas takes it for five minutes only."""
    claims = {
        "iss": platform.client_id,
        "sub": platform.client_id,  # Blackboard requires it.
        "aud": platform.issuer,
        "nonce": secrets.token_urlsafe(24),
        f"{names.LTI}deployment_id": deployment_id,
        f"{names.LTI}message_type": "LtiDeepLinkingResponse",
        f"{names.LTI}version": names.VERSION,
        f"{names.DL}content_items": list(items),
    }
    if settings.data is not None:
        claims[f"{names.DL}data"] = settings.data
    return key.sign(claims)
