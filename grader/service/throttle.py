"""Rate limits that hold across processes."""

import math
from datetime import timedelta

from sqlalchemy import case, delete, literal

from grader.service.context import Service
from grader.service.errors import TooMany
from grader.service.tokens import digest
from grader.store.columns import Instant, now
from grader.store.models.site import Throttle


def hit(service: Service, key: str, limit: int, seconds: int, what: str) -> None:
    """Counts one try, and refuses it if there were `limit` already in this window."""
    moment = now()
    ends = moment + timedelta(seconds=seconds)
    over = Throttle.resets_at <= moment
    with service.write() as db:
        first = db.upsert(Throttle).values(key=digest(key), hits=1, resets_at=ends)
        counted = first.on_conflict_do_update(
            index_elements=[Throttle.key],
            set_={
                "hits": case((over, 1), else_=Throttle.hits + 1),
                "resets_at": case((over, literal(ends, Instant)), else_=Throttle.resets_at),
            },
        )
        hits, resets_at = db.execute(counted.returning(Throttle.hits, Throttle.resets_at)).one()
    if hits > limit:
        wait = math.ceil((resets_at - moment).total_seconds())
        raise TooMany(f"Too many {what}. Try again in {wait} seconds.", wait)


def forget(service: Service, key: str) -> None:
    with service.write() as db:
        db.execute(delete(Throttle).where(Throttle.key == digest(key)))
