"""Exercises, what was submitted to them, and every mark that it was given."""

from datetime import datetime

from sqlalchemy import Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id, mentions, part_of
from grader.store.models.base import Base, JsonList, JsonObject


class Exercise(Base):
    """It stands alone and has an owner, or is a variant of a question."""

    __tablename__ = "exercises"

    id: Mapped[Id]
    owner_id: Mapped[str | None] = part_of("users", index=True)
    course_id: Mapped[str | None] = part_of("courses")  # The scope of the token that made it.
    title: Mapped[str] = mapped_column(default="")
    grammar: Mapped[str]  # In plain form.
    parts: Mapped[JsonList]  # Each has a kind, options and a weight.
    warnings: Mapped[JsonList] = mapped_column(default=list)
    size: Mapped[int]  # The filled cells of its solution.
    solution: Mapped[JsonObject | None] = mapped_column(deferred=True)  # By kind.
    created_at: Mapped[Created]


class Submission(Base):
    """The answers never change. `status` and the scores follow its markings."""

    __tablename__ = "submissions"
    __table_args__ = (
        UniqueConstraint("exercise_id", "user_id", "idempotency_key"),
        Index(None, "assignment_id", "user_id"),
        Index(None, "user_id", "id"),
    )

    id: Mapped[Id]
    exercise_id: Mapped[str] = part_of("exercises")
    user_id: Mapped[str] = part_of("users")
    assignment_id: Mapped[str | None] = part_of("assignments")
    answers: Mapped[JsonObject] = mapped_column(deferred=True)
    idempotency_key: Mapped[str | None]
    received_at: Mapped[datetime]
    status: Mapped[str]
    score: Mapped[float | None]  # The marker's, before any late penalty.
    override: Mapped[float | None]  # A teacher's, which stands as it is.
    mistakes: Mapped[JsonList | None]  # The names of those that were found.
    marked_at: Mapped[datetime | None]


class Marking(Base):
    """One mark of a submission. None is ever changed or removed."""

    __tablename__ = "markings"

    id: Mapped[Id]
    submission_id: Mapped[str] = part_of("submissions", index=True)
    cause: Mapped[str]  # submission, regrade or override
    score: Mapped[float | None]
    reports: Mapped[JsonObject | None]  # By kind.
    errors: Mapped[JsonObject | None]  # By kind, where the answer could not be read.
    reason: Mapped[str] = mapped_column(default="")
    author_id: Mapped[str | None] = mentions("users")
    created_at: Mapped[Created]
