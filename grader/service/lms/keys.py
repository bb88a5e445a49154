"""The tool's signing keys: made on first use, and rotated without breaking a call."""

from datetime import datetime, timedelta

from sqlalchemy import delete, select

from grader.lms.keys import SigningKey
from grader.service.access import Actor, require_admin
from grader.service.context import Service
from grader.service.values import Shown
from grader.store.columns import now
from grader.store.models.lms import LmsKey

NOTICE = timedelta(hours=1)  # An LMS caches our keys, so a new one is published before it signs.
GRACE = timedelta(days=1)  # How long the one before it stays published.


class KeyView(Shown):
    kid: str
    signs_from: datetime
    signing: bool


def _published(service: Service) -> list[LmsKey]:
    """Oldest first."""
    with service.read() as db:
        keys = list(db.scalars(select(LmsKey).order_by(LmsKey.number)))
    if not keys:
        first = {"number": 1, "pem": SigningKey.generate().pem, "signs_from": now() - NOTICE}
        with service.write() as db:
            db.execute(db.upsert(LmsKey).values(first).on_conflict_do_nothing())
        return _published(service)
    while len(keys) > 1 and keys[1].signs_from < now() - GRACE:
        del keys[0]
    return keys


def _signing(keys: list[LmsKey]) -> LmsKey:
    return next((key for key in reversed(keys) if key.signs_from <= now()), keys[0])


def signing_key(service: Service) -> SigningKey:
    return SigningKey(_signing(_published(service)).pem)


def key_set(service: Service) -> dict[str, list[dict[str, str]]]:
    return {"keys": [SigningKey(key.pem).jwk for key in _published(service)]}


def list_keys(service: Service, actor: Actor) -> list[KeyView]:
    require_admin(actor)
    keys = _published(service)
    signing = _signing(keys)
    return [
        KeyView(
            kid=SigningKey(key.pem).jwk["kid"], signs_from=key.signs_from, signing=key is signing
        )
        for key in keys
    ]


def rotate(service: Service, actor: Actor, *, at_once: bool = False) -> None:
    """`at_once` is for a key that has leaked: every older one is withdrawn."""
    require_admin(actor)
    keys = _published(service)
    number = keys[-1].number + 1
    signs_from = now() if at_once else now() + NOTICE
    new = {"number": number, "pem": SigningKey.generate().pem, "signs_from": signs_from}
    with service.write() as db:
        db.execute(db.upsert(LmsKey).values(new).on_conflict_do_nothing())
        db.execute(delete(LmsKey).where(LmsKey.number < (number if at_once else keys[0].number)))
