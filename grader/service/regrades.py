"""Marks an assignment's submissions again. The earlier marks are kept."""

from sqlalchemy import func, select, update

from grader.service.access import Actor, reach_assignment
from grader.service.context import Service
from grader.service.jobs.queue import Claim, enqueue
from grader.service.values import Given, Reason, Shown
from grader.store.models.assignments import Question, Variant
from grader.store.models.exercises import Exercise, Submission
from grader.store.models.jobs import Job

# Not the unreadable ones: they used no attempt, so a mark for them would be an extra attempt.
_MARKABLE = Submission.status.in_(("graded", "failed"))
_SLICE = 200


class NewRegrade(Given):
    reason: Reason = "Regraded"


class Regrade(Shown):
    submissions: int


def start_regrade(service: Service, actor: Actor, assignment_id: str, new: NewRegrade) -> Regrade:
    variants = select(Variant.exercise_id).join(Question).filter_by(assignment_id=assignment_id)
    with service.write() as db:
        reach_assignment(db, actor, assignment_id, "instructor")
        # Whatever corrected the marker may have corrected the solutions too.
        kept = update(Exercise).where(Exercise.id.in_(variants), Exercise.solution.is_not(None))
        db.execute(kept.values(solution=None))
        marking = {"reason": new.reason, "author_id": actor.user_id}
        enqueue(service, db, "regrade", assignment_id, {"marking": marking, "after": ""})
        count = select(func.count()).where(Submission.assignment_id == assignment_id, _MARKABLE)
        return Regrade(submissions=db.scalar(count) or 0)


def regrade(service: Service, claim: Claim) -> None:
    """The job: queues one slice of the submissions, and then itself for the rest."""
    query = select(Submission.id).where(
        Submission.assignment_id == claim.subject,
        Submission.id > claim.arguments["after"],
        _MARKABLE,
    )
    with claim.finish() as db:
        ids = db.scalars(query.order_by(Submission.id).limit(_SLICE)).all()
        for submission_id in ids:
            enqueue(service, db, "mark", submission_id, claim.arguments["marking"], queue="bulk")
        if len(ids) == _SLICE:
            enqueue(service, db, "regrade", claim.subject, {**claim.arguments, "after": ids[-1]})


def progress(service: Service, actor: Actor, assignment_id: str) -> tuple[int, int] | None:
    """While a regrade or a change of terms is under way, the submissions done and all of them."""
    theirs = select(Submission.id).where(Submission.assignment_id == assignment_id, _MARKABLE)
    scheduled = select(Job.id).where(
        Job.subject.in_(theirs) | (Job.subject == assignment_id) & (Job.task != "prepare")
    )
    with service.read() as db:
        reach_assignment(db, actor, assignment_id, "assistant")
        total, left = (
            db.scalar(select(func.count()).select_from(query.subquery())) or 0
            for query in (theirs, scheduled)
        )
    return (max(0, total - left), total) if left else None
