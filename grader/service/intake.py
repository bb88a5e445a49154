"""Accepts a submission. Once this returns, it is committed and will be marked."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import bindparam, func, insert, select

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.service.access import Actor
from grader.service.answers import packed
from grader.service.context import Service
from grader.service.errors import Forbidden, TooMany
from grader.service.jobs.queue import enqueue
from grader.service.reach import reach_exercise
from grader.service.terms import USES_ATTEMPT, Terms
from grader.service.values import Shown
from grader.store.columns import id_floor, new_id, now
from grader.store.database import Transaction
from grader.store.models.exercises import Exercise, Submission

Status = Literal["queued", "running", "graded", "unreadable", "failed"]

# Past either, marking can take seconds, so it waits with the bulk work and not before the class.
_LARGE_SOLUTION = 2_000
_LARGE_ANSWER = 100_000
_MAX_KEY = 255
_MINUTE = timedelta(minutes=1)

_OWN = (Submission.exercise_id == bindparam("exercise"), Submission.user_id == bindparam("user"))
_SAME_KEY = select(Submission.id, Submission.status, Submission.answers).where(
    *_OWN, Submission.idempotency_key == bindparam("key")
)
_RECENT = (Submission.user_id == bindparam("user"), Submission.id > bindparam("since"))
_COUNTS = select(
    select(func.count()).where(*_OWN, Submission.status.in_(USES_ATTEMPT)).scalar_subquery(),
    select(func.count()).where(*_RECENT).scalar_subquery(),
)
_ADD = insert(Submission)


class Receipt(Shown):
    id: str
    status: Status


def submit(
    service: Service,
    actor: Actor,
    exercise_id: str,
    answers: Mapping[str, Source],
    idempotency_key: str | None = None,
) -> Receipt:
    """A part that is left out counts as blank. The same key gives the first receipt again."""
    received_at, stored = now(), packed(answers)
    key = _checked_key(idempotency_key)
    with service.write() as db:
        # The lock makes racing submissions count each other.
        reached = reach_exercise(db, actor, exercise_id, lock=True)
        if reached.terms and not reached.as_student:
            raise Forbidden("This is a student's own variant, so only they may answer it.")
        _check_kinds(reached.exercise, answers)
        own = {"exercise": exercise_id, "user": actor.user_id}
        if key and (first := db.connection().execute(_SAME_KEY, {**own, "key": key}).first()):
            if first.answers != stored:
                raise InputError("This Idempotency-Key came with other answers. Use a new key.")
            return Receipt(id=first.id, status=first.status)
        if reached.terms:
            _check_terms(service, db, reached.terms, own, received_at)
        submission_id = new_id()
        row = {
            "id": submission_id,
            "exercise_id": exercise_id,
            "user_id": actor.user_id,
            "assignment_id": reached.terms and reached.terms.assignment.id,
            "answers": stored,
            "idempotency_key": key,
            "received_at": received_at,
            "status": "queued",
        }
        db.connection().execute(_ADD, row)
        large = reached.exercise.size > _LARGE_SOLUTION or (
            sum(map(len, answers.values())) > _LARGE_ANSWER
        )
        enqueue(service, db, "mark", submission_id, queue="bulk" if large else "marking")
    return Receipt(id=submission_id, status="queued")


def _checked_key(key: str | None) -> str | None:
    if key and (len(key) > _MAX_KEY or not key.isprintable()):
        raise InputError(f"An Idempotency-Key is at most {_MAX_KEY} printable characters.")
    return key or None


def _check_kinds(exercise: Exercise, answers: Mapping[str, Source]) -> None:
    kinds = [part["kind"] for part in exercise.parts]
    advice = f"Its parts are {', '.join(kinds)}."
    if not answers:
        raise InputError(f"The submission answers no part of the exercise. {advice}")
    for kind in answers:
        if kind not in kinds:
            raise InputError(f"This exercise has no part {kind[:80]!r}. {advice}")


def _check_terms(
    service: Service, db: Transaction, terms: Terms, own: dict[str, str], moment: datetime
) -> None:
    terms.require_opened(moment)
    since = id_floor(moment - _MINUTE)
    used, recent = db.connection().execute(_COUNTS, {**own, "since": since}).one()
    terms.require_room(moment, used)
    if recent >= service.settings.submissions_per_minute:
        oldest = select(func.min(Submission.received_at)).where(*_RECENT)
        first = db.scalar(oldest, {"user": own["user"], "since": since}) or moment
        wait = max(1, math.ceil((first + _MINUTE - moment).total_seconds()))
        raise TooMany(f"Too many submissions in a minute. Try again in {wait} seconds.", wait)
