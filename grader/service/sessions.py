"""Sign-ins to the pages. Whoever calls `begin` has made sure of who the person is."""

from datetime import timedelta

from grader.service import tokens
from grader.service.context import Service
from grader.store.columns import now

LIFETIME = timedelta(days=14)
CARRIED_LIFETIME = timedelta(hours=12)  # Shorter, since it is in the page and scripts can read it.


def begin(
    service: Service, user_id: str, course_id: str | None = None, lifetime: timedelta = LIFETIME
) -> str:
    with service.write() as db:
        return tokens.issue(db, "session", user_id, course_id=course_id, lifetime=lifetime)[0]


def end(service: Service, secret: str) -> None:
    with service.write() as db:
        if token := tokens.find(db, secret, "session"):
            token.revoked_at = now()
