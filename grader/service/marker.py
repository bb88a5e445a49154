"""The job that marks a submission."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import bindparam, insert, select, update

from grader.engine.errors import InputError
from grader.kinds.part import mark_parts
from grader.marking.report import Report, rounded
from grader.notation.answers import Source
from grader.service import scores
from grader.service.answers import unpacked
from grader.service.context import Service
from grader.service.jobs import aside
from grader.service.jobs.queue import Claim
from grader.service.posing import Posed, posed_again
from grader.store.columns import now
from grader.store.database import Transaction
from grader.store.models.exercises import Exercise, Marking, Submission

_THIS = Submission.id == bindparam("submission")
_LOAD = (
    select(
        Submission.answers,
        Submission.status,
        Submission.assignment_id,
        Submission.user_id,
        Exercise.grammar,
        Exercise.parts,
        Exercise.size,
    )
    .join(Exercise)
    .where(_THIS)
)
_SETTLE = update(Submission).where(_THIS)
_RECORD = insert(Marking)


class Outcome(NamedTuple):
    """Either a score with reports, or errors: one unreadable part leaves the whole unmarked."""

    score: float | None
    reports: dict[str, dict[str, Any]] | None
    errors: dict[str, dict[str, Any]] | None


def assess(posed: Posed, answers: Mapping[str, Source]) -> Outcome:
    results = mark_parts(posed.parts, answers)
    reports = {kind: result for kind, result in results.items() if isinstance(result, Report)}
    if errors := {k: e.to_dict() for k, e in results.items() if isinstance(e, InputError)}:
        return Outcome(None, None, errors)
    earned = sum(spec["weight"] * reports[spec["kind"]].score for spec in posed.specs)
    score = rounded(earned / sum(spec["weight"] for spec in posed.specs))
    return Outcome(score, {kind: report.to_dict() for kind, report in reports.items()}, None)


def _assess_stored(
    grammar: str, parts: list[dict[str, Any]], size: int, answers: dict[str, Any]
) -> Outcome:
    return assess(posed_again(grammar, parts, size), unpacked(answers))


def _mistakes(reports: Mapping[str, Any]) -> list[str]:
    found = (entry for r in reports.values() for entry in (*r["findings"], *r["summaries"]))
    return sorted({entry["mistake"] for entry in found if entry["mistake"]})


def mark(service: Service, claim: Claim) -> None:
    """A regrade's arguments hold its `reason` and `author_id`."""
    this, regrade = {"submission": claim.subject}, bool(claim.arguments)
    with service.database.reader.connect() as connection:
        row = connection.execute(_LOAD, this).first()
    if row is None:  # Its student has been erased.
        with claim.finish():
            return
    outcome = aside.call(_assess_stored, row.grammar, row.parts, row.size, row.answers)
    change: dict[str, Any] = {"marked_at": now()}
    if outcome.reports:
        change |= {"status": "graded", "score": outcome.score}
        change["mistakes"] = _mistakes(outcome.reports)
    elif row.status != "graded":  # A regrade never takes a mark away for being unreadable.
        change["status"] = "unreadable"
    cause = "regrade" if regrade else "submission"
    with claim.finish() as db:
        if not db.connection().execute(_SETTLE, {**this, **change}).rowcount:
            return
        marking = {"submission_id": claim.subject, "cause": cause, **outcome._asdict()}
        db.connection().execute(_RECORD, marking | claim.arguments)
        if row.assignment_id and outcome.reports:
            scores.refresh(service, db, row.assignment_id, row.user_id, cause)


def give_up(db: Transaction, claim: Claim) -> None:
    waiting = update(Submission).where(
        Submission.id == claim.subject, Submission.status == "queued"
    )
    db.execute(waiting.values(status="failed", marked_at=now()))
