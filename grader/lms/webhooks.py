"""Webhooks in the Standard Webhooks format."""

import base64
import hmac
import json
import secrets
import time
from collections.abc import Mapping
from typing import Any

from grader.lms.errors import CallError
from grader.lms.http import Client

_PREFIX = "whsec_"


def new_secret() -> str:
    return _PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix(_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def send(client: Client, url: str, secret: str, message_id: str, event: Mapping[str, Any]) -> None:
    """A retry keeps its `message_id`, by which the receiver can tell that it has seen it."""
    body, now = json.dumps(event, separators=(",", ":")).encode(), int(time.time())
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(now),
        "webhook-signature": signature(secret, message_id, now, body),
    }
    reply = client.request("POST", url, headers=headers, body=body)
    if not reply.ok:
        error = reply.failure("The receiver refused the message. Check its address and its secret.")
        # Only the status: the page must not become a way to read what an allowed host serves.
        raise CallError(
            str(error),
            detail=f"HTTP {reply.status}",
            temporary=error.temporary,
            retry_after=error.retry_after,
        )
