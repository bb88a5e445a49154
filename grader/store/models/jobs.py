"""Work that is still to be done."""

from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id
from grader.store.models.base import Base, JsonObject


class Job(Base):
    """It is deleted in the transaction that stores its result."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "queue", "run_at"),)

    id: Mapped[Id]
    queue: Mapped[str]
    task: Mapped[str]
    subject: Mapped[str] = mapped_column(index=True)  # The id of what it works on.
    arguments: Mapped[JsonObject]
    run_at: Mapped[datetime]  # From when it may be claimed. While it runs, the end of its lease.
    remind_at: Mapped[datetime]  # When the sweeper announces it again.
    lease: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[Created]
