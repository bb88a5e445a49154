"""Work that a student has not yet submitted."""

from datetime import datetime

from sqlalchemy.orm import Mapped

from grader.store.columns import part_of
from grader.store.models.base import Base, JsonObject


class Draft(Base):
    __tablename__ = "drafts"

    exercise_id: Mapped[str] = part_of("exercises", primary_key=True)
    user_id: Mapped[str] = part_of("users", primary_key=True, index=True)
    parts: Mapped[JsonObject]  # The state of each part's editors, by kind.
    writer: Mapped[str]  # The window that wrote it.
    revision: Mapped[int]  # Rises with every edit.
    saved_at: Mapped[datetime]
