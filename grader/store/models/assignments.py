"""Assignments, their questions, and each student's variants."""

from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id, part_of
from grader.store.models.base import Base, JsonObject


class Assignment(Base):
    __tablename__ = "assignments"

    id: Mapped[Id]
    course_id: Mapped[str] = part_of("courses", index=True)
    status: Mapped[str] = mapped_column(default="draft")  # Then preparing, then published.
    problem: Mapped[str | None]  # Why variants could not be made.
    seed: Mapped[str]
    title: Mapped[str]
    instructions: Mapped[str]
    time_zone: Mapped[str]
    opens_at: Mapped[datetime | None]
    due_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]
    attempts: Mapped[int | None]
    late_penalty: Mapped[float | None]
    scoring: Mapped[str]
    feedback: Mapped[str]
    feedback_when_closed: Mapped[str | None]
    points: Mapped[float]
    created_at: Mapped[Created]


class Question(Base):
    __tablename__ = "questions"

    id: Mapped[Id]
    assignment_id: Mapped[str] = part_of("assignments", index=True)
    position: Mapped[int]
    weight: Mapped[float]
    spec: Mapped[JsonObject]
    grammar_key: Mapped[str | None] = mapped_column(index=True)  # Where all share one grammar.
    # The sizes between which every variant lies, and how many batches have been drawn.
    size_low: Mapped[int | None]
    size_high: Mapped[int | None]
    draws: Mapped[int] = mapped_column(default=0)


class Variant(Base):
    """A question as one student gets it. One with no student is a spare for a latecomer."""

    __tablename__ = "variants"
    __table_args__ = (
        UniqueConstraint("question_id", "user_id"),
        UniqueConstraint("grammar_key", "question_id"),
    )

    exercise_id: Mapped[str] = part_of("exercises", primary_key=True)
    question_id: Mapped[str] = part_of("questions")
    user_id: Mapped[str | None] = part_of("users", index=True)
    grammar_key: Mapped[str | None]  # Where the grammar is the student's own.


class Extension(Base):
    __tablename__ = "extensions"

    assignment_id: Mapped[str] = part_of("assignments", primary_key=True)
    user_id: Mapped[str] = part_of("users", primary_key=True)
    due_at: Mapped[datetime | None]
    extra_attempts: Mapped[int]
    reason: Mapped[str]
