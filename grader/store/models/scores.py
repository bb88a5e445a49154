"""What stands in the gradebook."""

from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped

from grader.store.columns import Created, Id, mentions, part_of
from grader.store.models.base import Base


class Score(Base):
    """A student's score on an assignment, from 0 to 1, kept in step with their markings."""

    __tablename__ = "scores"
    __table_args__ = (Index(None, "course_id", "revision"),)

    assignment_id: Mapped[str] = part_of("assignments", primary_key=True)
    user_id: Mapped[str] = part_of("users", primary_key=True, index=True)
    course_id: Mapped[str] = part_of("courses")
    value: Mapped[float]
    override: Mapped[float | None]  # If set, it is also the value.
    late: Mapped[bool]
    submitted_at: Mapped[datetime | None]  # Of the newest submission that counts.
    revision: Mapped[int]  # Rises within a course, in the order of commits.
    changed_at: Mapped[datetime]


class ScoreOverride(Base):
    """A teacher's change to a score, with the score before it. No `value` lifts an override."""

    __tablename__ = "score_overrides"
    __table_args__ = (Index(None, "assignment_id", "user_id"),)

    id: Mapped[Id]
    assignment_id: Mapped[str] = part_of("assignments")
    user_id: Mapped[str] = part_of("users")
    value: Mapped[float | None]
    previous: Mapped[float | None]
    reason: Mapped[str]
    author_id: Mapped[str | None] = mentions("users")
    created_at: Mapped[Created]
