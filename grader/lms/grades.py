"""Assignment and Grade Services: gradebook columns, and the scores in them."""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

from pydantic import Field

from grader.lms import names
from grader.lms.errors import CallError
from grader.lms.http import Reply
from grader.lms.launch import with_query
from grader.lms.platform import Message, Url
from grader.lms.services import Services

TAG = "parsegrade"
_SCORE = "application/vnd.ims.lis.v1.score+json"
_LINE_ITEM = "application/vnd.ims.lis.v2.lineitem+json"
_LINE_ITEMS = "application/vnd.ims.lis.v2.lineitemcontainer+json"
_RESULTS = "application/vnd.ims.lis.v2.resultcontainer+json"

_NOT_GRADABLE = (
    "The LMS does not count this person as a student of the course. They may have left it, "
    "or have a role that gets no grades."
)
_BY_PHRASE = {
    "not a student": _NOT_GRADABLE,
    "has concluded": "The course has ended in the LMS. Reopen it there, then resend.",
    "unpublished": "The assignment is not published in the LMS. Publish it there, then resend.",
    "allowed attempts": "The student has no attempts left in the LMS. Allow more, then resend.",
}
_BY_STATUS = {
    400: "The LMS refused the score, most likely because this person is not a student there.",
    401: "The LMS no longer lets Parsegrade post scores. Ask its administrator whether the tool "
    "was turned off, removed, or lost a permission.",
    403: "The LMS forbids this score. The student may have left the course.",
    404: "The LMS cannot find the gradebook column or the student. The column may have been "
    "deleted, or the course may have ended.",
    412: "The gradebook column belongs to another tool. Add the assignment to the LMS again.",
    422: _NOT_GRADABLE,
}
_NEWER = (
    "The LMS holds a newer grade, probably one that a teacher typed there. Resend to replace it."
)


@dataclass(frozen=True)
class Score:
    """Always a finished grade: a post with no points, or one still pending, would erase a grade."""

    user_id: str
    points: float
    maximum: float
    timestamp: datetime
    submitted_at: datetime | None = None
    new_submission: bool = False
    """Canvas counts such a post as one of the student's attempts."""

    def to_dict(self) -> dict[str, Any]:
        canvas: dict[str, Any] = {"new_submission": self.new_submission}
        body = {
            "userId": self.user_id,
            "scoreGiven": self.points,
            "scoreMaximum": self.maximum,
            "timestamp": iso_time(self.timestamp),
            "activityProgress": "Completed",
            "gradingProgress": "FullyGraded",
            f"{names.CANVAS}submission": canvas,
        }
        if self.submitted_at:
            body["submission"] = {"submittedAt": iso_time(self.submitted_at)}
            canvas["submitted_at"] = iso_time(self.submitted_at)
        return body


class _LineItem(Message):
    id: Url
    resource_id: str | None = Field(None, alias="resourceId")
    link_id: str | None = Field(None, alias="resourceLinkId")


class _Result(Message):
    user_id: str = Field(alias="userId")
    points: float | None = Field(None, alias="resultScore")
    maximum: float = Field(1, alias="resultMaximum")


def iso_time(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def next_timestamp(changed_at: datetime, previous: datetime | None) -> datetime:
    """Moodle compares whole seconds, so stamps are a second apart."""
    return max(changed_at, previous + timedelta(seconds=1)) if previous else changed_at


def line_item(label: str, maximum: float, resource_id: str) -> dict[str, Any]:
    """Blackboard and Open edX want a whole maximum. The LMS rescales scores to it."""
    whole = max(1, round(maximum))
    return {"label": label, "scoreMaximum": whole, "resourceId": resource_id, "tag": TAG}


def find_column(
    services: Services, url: str, granted: Collection[str], link_id: str, resource_id: str
) -> str | None:
    """The link's own column, or else one that was made for the assignment or copied with it."""
    # Moodle wants the read-only scope even where the wider one was granted.
    scope = names.LINE_ITEM_READ if names.LINE_ITEM_READ in granted else names.LINE_ITEM
    pages = services.pages(url, scope, _LINE_ITEMS)
    items = [item for page in pages for item in page.read(list[_LineItem], "the columns")]
    own = [item for item in items if item.link_id == link_id]
    shared = [item for item in items if item.resource_id == resource_id]
    best = [item for item in own if item in shared] or own or shared
    return best[0].id if best else None


def create_column(services: Services, url: str, item: dict[str, Any]) -> str:
    headers = {"Content-Type": _LINE_ITEM, "Accept": _LINE_ITEM}
    reply = services.call("POST", url, names.LINE_ITEM, headers, json.dumps(item).encode())
    return reply.read(_LineItem, "a new gradebook column").id


def post_score(services: Services, column: str, score: Score) -> None:
    """Returns once the gradebook holds the score. Raises CallError otherwise."""
    body = json.dumps(score.to_dict(), allow_nan=False).encode()
    url = _beneath(column, "scores")
    reply = services.call("POST", url, names.SCORE, {"Content-Type": _SCORE}, body)
    if reply.ok:
        return
    if score.new_submission and reply.says("allowed attempts"):
        # Parsegrade has its own count of attempts. The grade must arrive all the same.
        post_score(services, column, replace(score, new_submission=False))
    elif not _is_stale(reply):
        known = (words for phrase, words in _BY_PHRASE.items() if reply.says(phrase))
        other = _BY_STATUS.get(reply.status, "The LMS refused the score.")
        raise reply.failure(next(known, other))
    elif not _is_in_gradebook(services, column, score):
        raise reply.failure(_NEWER)


def _beneath(column: str, name: str) -> str:
    """Moodle's columns have a query, which must stay at the end."""
    parts = urlsplit(column)
    return parts._replace(path=f"{parts.path.rstrip('/')}/{name}").geturl()


def _is_stale(reply: Reply) -> bool:
    phrases = ("before last updated", "timestamp")
    return reply.status == 409 or (reply.status == 400 and any(map(reply.says, phrases)))


def _is_in_gradebook(services: Services, column: str, score: Score) -> bool:
    """After a time-out, a refusal as stale may mean that the first try landed."""
    url = with_query(_beneath(column, "results"), {"user_id": score.user_id})
    try:
        pages = services.pages(url, names.RESULT_READ, _RESULTS)
        results = [result for page in pages for result in page.read(list[_Result], "the grades")]
    except CallError as error:
        if error.temporary:
            raise
        return False
    return any(
        result.user_id == score.user_id
        and result.points is not None
        and math.isclose(
            result.points, score.points / score.maximum * result.maximum, abs_tol=0.0051
        )
        for result in results
    )
