"""A teacher's own mark, on one submission or on a student's whole assignment."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import select

from grader.service import scores
from grader.service.access import Actor, reach_assignment, require_student
from grader.service.context import Service
from grader.service.errors import Conflict, Forbidden
from grader.service.submissions import SubmissionView, get_submission, reach_submission
from grader.service.values import Given, Page, Paging, Reason, Share, Shown, page_of
from grader.store.columns import now
from grader.store.models.exercises import Marking
from grader.store.models.people import User
from grader.store.models.scores import Score, ScoreOverride


class NewOverride(Given):
    score: Share | None = Field(description="From 0 to 1. Null lifts the override.")
    reason: Reason


class OverrideView(Shown):
    id: str
    score: float | None
    previous: float | None
    reason: str
    author: str | None
    created_at: datetime


def override_submission(
    service: Service, actor: Actor, submission_id: str, new: NewOverride
) -> SubmissionView:
    """It takes no late penalty, and outlasts a regrade."""
    with service.write() as db:
        submission, reached = reach_submission(db, actor, submission_id, lock=True)
        if reached.as_student:
            raise Forbidden("Only the course's instructors and assistants may do this.")
        if submission.status == "queued":
            raise Conflict("This submission is still being marked. Try again in a moment.")
        submission.override = new.score
        db.add(
            Marking(
                submission_id=submission_id,
                cause="override",
                author_id=actor.user_id,
                **new.model_dump(),
            )
        )
        db.flush()
        if submission.assignment_id:
            scores.refresh(service, db, submission.assignment_id, submission.user_id, "override")
    return get_submission(service, actor, submission_id)


def _view(change: ScoreOverride, author: str | None) -> OverrideView:
    return OverrideView.model_validate({**vars(change), "score": change.value, "author": author})


def override_score(
    service: Service, actor: Actor, assignment_id: str, user_id: str, new: NewOverride
) -> OverrideView:
    """Sets what stands in the gradebook, whatever the student has submitted or will."""
    whose = {"assignment_id": assignment_id, "user_id": user_id}
    with service.write() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "assistant")
        require_student(db, assignment.course_id, user_id)
        if assignment.status != "published":
            raise Conflict("Publish the assignment before you give marks for it.")
        revision = scores.take_turn(db, assignment_id)
        score = db.get(Score, whose)
        previous = score and score.value
        if score is None:
            if new.score is None:
                raise Conflict("This student's score is not overridden.")
            score = Score(**whose, course_id=assignment.course_id, value=0, late=False)
            score.revision, score.changed_at = revision, now()
        score.override = new.score
        change = ScoreOverride(
            **whose, value=new.score, previous=previous, reason=new.reason, author_id=actor.user_id
        )
        db.add_all([score, change])
        db.flush()
        scores.refresh(service, db, assignment_id, user_id, "override", always=True)
        return _view(change, actor.name)


def list_overrides(
    service: Service, actor: Actor, assignment_id: str, user_id: str, paging: Paging
) -> Page[OverrideView]:
    query = (
        select(ScoreOverride, User.name)
        .outerjoin(User, User.id == ScoreOverride.author_id)
        .where(ScoreOverride.assignment_id == assignment_id, ScoreOverride.user_id == user_id)
    )
    with service.read() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "assistant")
        require_student(db, assignment.course_id, user_id)
        return page_of(db, query, ScoreOverride.id, paging, _view)
