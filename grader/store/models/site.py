"""What the processes of one installation share."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from grader.store.models.base import Base


class SiteSecret(Base):
    """Made on first use, so that there is no default secret."""

    __tablename__ = "site_secrets"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class Throttle(Base):
    """How often something was tried in the current window."""

    __tablename__ = "throttles"

    key: Mapped[str] = mapped_column(primary_key=True)
    hits: Mapped[int]
    resets_at: Mapped[datetime] = mapped_column(index=True)
