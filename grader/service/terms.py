"""An assignment's times, attempts and feedback as they hold for one student."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import cast
from zoneinfo import ZoneInfo

from grader.marking.feedback import Level
from grader.service.errors import Conflict
from grader.store.models.assignments import Assignment, Extension

# An unreadable or failed submission costs no attempt.
USES_ATTEMPT = ("queued", "graded")


@dataclass(frozen=True)
class Terms:
    assignment: Assignment
    extension: Extension | None

    @property
    def due_at(self) -> datetime | None:
        """An extension only ever adds time, even if the class's due time is moved past it."""
        due = self.assignment.due_at or self.assignment.closes_at
        extended = self.extension and self.extension.due_at
        return max(due, extended) if due and extended else due

    @property
    def closes_at(self) -> datetime | None:
        """The last moment at which work is taken."""
        due, closes = self.due_at, self.assignment.closes_at
        if self.assignment.late_penalty is None or due is None:
            return due
        return closes and max(closes, due)

    @property
    def attempts(self) -> int | None:
        extra = self.extension.extra_attempts if self.extension else 0
        return self.assignment.attempts and self.assignment.attempts + extra

    def has_opened(self, moment: datetime) -> bool:
        return self.assignment.opens_at is None or self.assignment.opens_at <= moment

    def has_closed(self, moment: datetime) -> bool:
        return self.closes_at is not None and self.closes_at < moment

    def feedback(self, moment: datetime) -> Level:
        later = self.assignment.feedback_when_closed
        return cast(Level, later if later and self.has_closed(moment) else self.assignment.feedback)

    def days_late(self, received_at: datetime) -> int:
        """Each day that has begun counts."""
        if self.due_at is None or self.assignment.late_penalty is None:
            return 0
        return max(0, math.ceil((received_at - self.due_at) / timedelta(days=1)))

    def after_penalty(self, score: float, received_at: datetime) -> float:
        lost = (self.assignment.late_penalty or 0) * self.days_late(received_at)
        return score * max(0, 1 - lost)

    def require_opened(self, moment: datetime) -> None:
        if (opens := self.assignment.opens_at) and moment < opens:
            raise Conflict(f"This assignment opens on {self._local(opens)}.")

    def require_room(self, moment: datetime, used: int) -> None:
        """Refuses a submission at this moment, after so many attempts."""
        if self.closes_at and self.has_closed(moment):
            raise Conflict(
                f"This assignment closed on {self._local(self.closes_at)}. "
                "Ask your instructor for an extension."
            )
        if self.attempts is not None and used >= self.attempts:
            spent = "your one attempt" if self.attempts == 1 else f"all {self.attempts} attempts"
            raise Conflict(f"You have used {spent} at this question.")

    def _local(self, moment: datetime) -> str:
        local = moment.astimezone(ZoneInfo(self.assignment.time_zone))
        return f"{local.day} {local:%B %Y at %H:%M %Z}"
