"""People, their courses and their credentials."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id, part_of
from grader.store.models.base import Base


class User(Base):
    """Staff have a `login` and may teach many courses. A student on a roster is that course's."""

    __tablename__ = "users"

    id: Mapped[Id]
    name: Mapped[str]
    email: Mapped[str] = mapped_column(default="")
    login: Mapped[str | None] = mapped_column(unique=True)
    password_hash: Mapped[str | None]
    is_admin: Mapped[bool] = mapped_column(default=False)
    may_create_courses: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[Created]


class Course(Base):
    __tablename__ = "courses"

    id: Mapped[Id]
    title: Mapped[str]
    time_zone: Mapped[str] = mapped_column(default="UTC")
    join_code: Mapped[str | None] = mapped_column(unique=True)
    score_revision: Mapped[int] = mapped_column(default=0)  # The newest of its scores' revisions.
    created_at: Mapped[Created]


class Membership(Base):
    """One who leaves is made inactive, so that their work stays."""

    __tablename__ = "memberships"

    course_id: Mapped[str] = part_of("courses", primary_key=True)
    user_id: Mapped[str] = part_of("users", primary_key=True, index=True)
    role: Mapped[str]
    student_id: Mapped[str] = mapped_column(default="")  # The school's own number.
    section: Mapped[str] = mapped_column(default="")
    active: Mapped[bool] = mapped_column(default=True)


class Token(Base):
    """Any secret that stands for a person. Only its digest is kept."""

    __tablename__ = "tokens"

    id: Mapped[Id]
    digest: Mapped[str] = mapped_column(unique=True)
    purpose: Mapped[str]
    user_id: Mapped[str | None] = part_of("users", index=True)
    course_id: Mapped[str | None] = part_of("courses")  # If set, it opens that course alone.
    name: Mapped[str] = mapped_column(default="")
    created_at: Mapped[Created]
    expires_at: Mapped[datetime | None] = mapped_column(index=True)
    revoked_at: Mapped[datetime | None]
