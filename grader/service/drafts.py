"""A student's unsubmitted work. A window never overwrites a draft that it has not seen."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from grader.engine.errors import LimitError
from grader.notation.answers import Source
from grader.service import throttle
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.errors import Forbidden
from grader.service.reach import reach_exercise
from grader.service.values import Given, Shown
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.drafts import Draft

MAX_BYTES = 2 * 1024 * 1024
_LONG_TEXT = 20_000
_LONG_READINGS = 30  # In a minute.


class NewDraft(Given):
    parts: dict[str, dict[str, Any]]
    writer: str = Field(pattern=r"^[0-9a-z-]{1,64}$")
    revision: int = Field(ge=1, lt=2**31)
    base: str = Field(max_length=100)  # The `stamp` of the last draft that the window saw.


class DraftView(Shown):
    parts: dict[str, Any]
    writer: str
    revision: int

    @property
    def stamp(self) -> str:
        return f"{self.writer}:{self.revision}"


def _require_own(db: Transaction, actor: Actor, exercise_id: str) -> None:
    if not reach_exercise(db, actor, exercise_id, what="question").as_student:
        raise Forbidden("Only the student whose question this is has a draft of it.")


def admit_reading(service: Service, actor: Actor, answers: Mapping[str, Source]) -> None:
    """Answers are read at each pause in typing. Files and long texts are slow, so are rationed."""
    if any(isinstance(one, bytes) or len(one) > _LONG_TEXT for one in answers.values()):
        throttle.hit(service, f"reading:{actor.user_id}", _LONG_READINGS, 60, "checks of an answer")


def get_draft(service: Service, actor: Actor, exercise_id: str) -> DraftView | None:
    with service.read() as db:
        _require_own(db, actor, exercise_id)
        draft = db.get(Draft, (exercise_id, actor.user_id))
        return DraftView.model_validate(draft) if draft else None


def save_draft(service: Service, actor: Actor, exercise_id: str, new: NewDraft) -> DraftView | None:
    """Returns the draft of another window, and saves nothing, if that one is in the way."""
    if len(json.dumps(new.parts)) > MAX_BYTES:
        raise LimitError("This draft is too large to save. Remove a file or some of the text.")
    fields = {**new.model_dump(exclude={"base"}), "saved_at": now()}
    key = {"exercise_id": exercise_id, "user_id": actor.user_id}
    with service.write() as db:
        _require_own(db, actor, exercise_id)
        db.execute(db.upsert(Draft).values(**key, **fields).on_conflict_do_nothing())
        draft = db.get_one(Draft, key, with_for_update=True)
        stored = DraftView.model_validate(draft)
        if stored.writer != new.writer and stored.stamp != new.base:
            return stored
        # A window's requests may arrive out of order.
        if stored.writer != new.writer or stored.revision < new.revision:
            for name, value in fields.items():
                setattr(draft, name, value)
        return None
