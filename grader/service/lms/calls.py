"""What the use cases need in order to call out, and when to call again."""

import logging
import random
from dataclasses import dataclass, field, fields
from weakref import WeakKeyDictionary

from sqlalchemy import select

from grader.lms.addresses import Guard
from grader.lms.errors import CallError
from grader.lms.http import Client
from grader.lms.keys import PlatformKeys
from grader.lms.platform import Platform
from grader.lms.services import Services, TokenCache
from grader.service.context import Service
from grader.service.jobs.queue import Claim, enqueue
from grader.service.lms.keys import signing_key
from grader.store.database import Transaction
from grader.store.models.lms import LmsCourse, LmsDeployment, LmsPlatform

LONGEST_PAUSE = 3600
MAX_TRIES = 100  # Nearly three days, which outlasts an outage over a weekend.
CRASHED = "Parsegrade failed while doing this. The server's log has the cause."

log = logging.getLogger(__name__)


@dataclass
class Line:
    """What one process remembers between calls."""

    client: Client
    keys: PlatformKeys = field(default_factory=PlatformKeys)
    tokens: TokenCache = field(default_factory=dict, repr=False)


_lines: WeakKeyDictionary[Service, Line] = WeakKeyDictionary()


def line(service: Service) -> Line:
    if service not in _lines:
        allowed = service.settings.allowed_hosts.replace(",", " ").split()
        _lines[service] = Line(Client(Guard(allowed)))
    return _lines[service]


def described(row: LmsPlatform) -> Platform:
    return Platform(**{each.name: getattr(row, each.name) for each in fields(Platform)})


def platform_of(db: Transaction, course_id: str) -> LmsPlatform:
    query = select(LmsPlatform).join(LmsDeployment).join(LmsCourse)
    return db.scalars(query.where(LmsCourse.course_id == course_id)).one()


def services(service: Service, platform: LmsPlatform) -> Services:
    """Call it outside a transaction: the first call ever makes the tool's key."""
    if not platform.enabled:
        raise CallError("Parsegrade's administrator has turned this LMS off.")
    own = line(service)
    return Services(described(platform), signing_key(service), own.client, own.tokens)


def next_pause(service: Service, error: CallError, tries: int) -> float | None:
    """Seconds until the next try, after this many have failed. None if there is to be none."""
    log.warning("A call failed", extra={"problem": str(error), "said": error.detail, "try": tries})
    if not error.temporary or tries >= MAX_TRIES:
        return None
    pause = min(service.settings.retry_seconds * 2.0 ** (tries - 1), LONGEST_PAUSE)
    # The spread keeps a whole class from being tried again in the same second.
    return max(pause * random.uniform(0.5, 1), error.retry_after or 0)


def try_later(service: Service, db: Transaction, claim: Claim, error: CallError) -> str:
    """Queues the job again if that may help. Gives what to tell the instructor."""
    tries = claim.arguments.get("tries", 0) + 1
    pause = next_pause(service, error, tries)
    if pause is None:
        return str(error)
    enqueue(service, db, claim.task, claim.subject, {"tries": tries}, delay=pause)
    return f"{error} Parsegrade will try again."
