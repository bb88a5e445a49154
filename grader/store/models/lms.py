"""Registered LMSs, what their launches have told us, and the outbox of scores."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id, mentions, part_of
from grader.store.models.base import Base, JsonList, JsonObject


def _in_lms_course() -> Mapped[str]:
    return mapped_column(ForeignKey("lms_courses.course_id", ondelete="CASCADE"))


class LmsKey(Base):
    """A signing key of the tool. It is published before it signs, and for a while after."""

    __tablename__ = "lms_keys"

    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    pem: Mapped[str]
    signs_from: Mapped[datetime]


class LmsInvitation(Base):
    """Leave for one Dynamic Registration."""

    __tablename__ = "lms_invitations"

    digest: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    expires_at: Mapped[datetime]


class LmsPlatform(Base):
    __tablename__ = "lms_platforms"
    __table_args__ = (UniqueConstraint("issuer", "client_id"),)

    id: Mapped[Id]
    name: Mapped[str]
    issuer: Mapped[str]
    client_id: Mapped[str]
    auth_url: Mapped[str]
    jwks_url: Mapped[str]
    token_url: Mapped[str]
    token_audience: Mapped[str | None]
    enabled: Mapped[bool] = mapped_column(default=True)
    # Canvas names no deployment when it registers, so its first signed launch does.
    awaits_deployment: Mapped[bool] = mapped_column(default=False)
    paused_until: Mapped[datetime | None]  # It asked for fewer requests.
    created_at: Mapped[Created]


class LmsDeployment(Base):
    """One that is not allowed is kept so that an administrator can allow it."""

    __tablename__ = "lms_deployments"
    __table_args__ = (UniqueConstraint("platform_id", "lms_id"),)

    id: Mapped[Id]
    platform_id: Mapped[str] = part_of("lms_platforms")
    lms_id: Mapped[str]
    allowed: Mapped[bool]


class LmsLogin(Base):
    """A login that waits for its launch. The launch deletes it."""

    __tablename__ = "lms_logins"

    state: Mapped[str] = mapped_column(primary_key=True)  # A digest.
    proof: Mapped[str]  # The digest of what the browser was given to keep.
    nonce: Mapped[str]
    platform_id: Mapped[str] = part_of("lms_platforms")
    storage_target: Mapped[str | None]
    expires_at: Mapped[datetime] = mapped_column(index=True)


class LmsCourse(Base):
    __tablename__ = "lms_courses"
    __table_args__ = (UniqueConstraint("deployment_id", "lms_id"),)

    course_id: Mapped[str] = part_of("courses", primary_key=True)
    deployment_id: Mapped[str] = part_of("lms_deployments")
    lms_id: Mapped[str]
    columns_url: Mapped[str | None]
    scopes: Mapped[JsonList] = mapped_column(default=list)
    roster_url: Mapped[str | None]
    roster_synced_at: Mapped[datetime | None]
    roster_problem: Mapped[str | None]


class LmsPerson(Base):
    """Who a user is in the LMS. As on any roster, the user belongs to that one course."""

    __tablename__ = "lms_people"
    __table_args__ = (UniqueConstraint("course_id", "sub"), Index(None, "sub"))

    user_id: Mapped[str] = part_of("users", primary_key=True)
    course_id: Mapped[str] = _in_lms_course()
    sub: Mapped[str]
    canvas_id: Mapped[str | None]
    launched_at: Mapped[datetime | None]


class LmsResource(Base):
    """The assignment for which a key stands in a course. Copies of the course share the key."""

    __tablename__ = "lms_resources"
    __table_args__ = (UniqueConstraint("key", "course_id"),)

    assignment_id: Mapped[str] = part_of("assignments", primary_key=True)
    course_id: Mapped[str] = _in_lms_course()
    key: Mapped[str]


class LmsColumn(Base):
    """A column of the LMS's gradebook."""

    __tablename__ = "lms_columns"
    __table_args__ = (UniqueConstraint("url", "course_id"),)

    id: Mapped[Id]
    course_id: Mapped[str] = _in_lms_course()
    assignment_id: Mapped[str] = part_of("assignments", index=True)
    url: Mapped[str]


class LmsLink(Base):
    """A place in the LMS's course that opens Parsegrade."""

    __tablename__ = "lms_links"
    __table_args__ = (UniqueConstraint("course_id", "lms_id"),)

    id: Mapped[Id]
    course_id: Mapped[str] = _in_lms_course()
    lms_id: Mapped[str]
    title: Mapped[str] = mapped_column(default="")
    key: Mapped[str | None]  # As its last launch gave it.
    given_column: Mapped[str | None]  # The last column that a launch gave.
    assignment_id: Mapped[str | None] = mentions("assignments")
    column_id: Mapped[str | None] = mentions("lms_columns")
    problem: Mapped[str | None]  # Why it has no column.


class LmsChoice(Base):
    """A request to choose an assignment. It ends with the session that it opened."""

    __tablename__ = "lms_choices"

    id: Mapped[Id]
    token_id: Mapped[str] = part_of("tokens", index=True)
    settings: Mapped[JsonObject | None]  # Of Deep Linking.
    link_id: Mapped[str | None] = part_of("lms_links")  # Or else a link that opens nothing yet.


class Webhook(Base):
    __tablename__ = "webhooks"

    id: Mapped[Id]
    course_id: Mapped[str] = part_of("courses", index=True)
    url: Mapped[str]
    secret: Mapped[str]
    paused_until: Mapped[datetime | None]
    created_at: Mapped[Created]


class Delivery(Base):
    """A score on its way to a column or to a webhook. Exactly one job exists while it is pending.

    A column has one row for each student, which holds their newest score. A webhook has one row
    for each change.
    """

    __tablename__ = "deliveries"
    __table_args__ = (
        UniqueConstraint("column_id", "user_id"),
        Index(None, "course_id", "status"),
        Index(None, "webhook_id", "changed_at"),
    )

    id: Mapped[Id]
    course_id: Mapped[str] = part_of("courses")
    assignment_id: Mapped[str] = part_of("assignments", index=True)
    user_id: Mapped[str] = part_of("users", index=True)
    column_id: Mapped[str | None] = part_of("lms_columns")
    webhook_id: Mapped[str | None] = part_of("webhooks")
    status: Mapped[str]  # pending, sent or parked
    event: Mapped[JsonObject]
    changed_at: Mapped[datetime]
    new_submission: Mapped[bool] = mapped_column(default=False)  # Not yet told to the LMS.
    stamp: Mapped[datetime | None]  # Given at the first try, and cleared by a newer score.
    stamp_floor: Mapped[datetime | None]  # The latest time that the LMS may hold for this grade.
    tries: Mapped[int] = mapped_column(default=0)
    problem: Mapped[str | None]
    detail: Mapped[str | None]
    sent_at: Mapped[datetime | None]
