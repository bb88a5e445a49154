"""More time or more attempts for one student."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import delete, select

from grader.engine.errors import InputError
from grader.service import scores
from grader.service.access import Actor, reach_assignment, require_student
from grader.service.context import Service
from grader.service.specs import absolute
from grader.service.values import Given, Line, Moment, Page, Paging, Shown, page_of
from grader.store.models.assignments import Extension


class NewExtension(Given):
    due_at: Moment | None = Field(None, description="With no offset, in the assignment's zone.")
    extra_attempts: int = Field(0, ge=0, le=1000)
    reason: Line = ""


class ExtensionView(Shown):
    user_id: str
    due_at: datetime | None
    extra_attempts: int
    reason: str


def grant_extension(
    service: Service, actor: Actor, assignment_id: str, user_id: str, new: NewExtension
) -> ExtensionView:
    """Replaces any earlier one. Work that was late may now be on time."""
    with service.write() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "assistant", lock=True)
        require_student(db, assignment.course_id, user_id)
        due_at = new.due_at and absolute(new.due_at, assignment.time_zone)
        if not due_at and not new.extra_attempts:
            raise InputError("Give a later due_at, or extra_attempts, or both.")
        if due_at and assignment.due_at and due_at < assignment.due_at:
            raise InputError("due_at is before the assignment's own due time.")
        values = {**new.model_dump(), "due_at": due_at}
        extension = db.merge(Extension(assignment_id=assignment_id, user_id=user_id, **values))
        db.flush()
        scores.refresh(service, db, assignment_id, user_id, "rescore")
        return ExtensionView.model_validate(extension)


def revoke_extension(service: Service, actor: Actor, assignment_id: str, user_id: str) -> None:
    with service.write() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "assistant", lock=True)
        require_student(db, assignment.course_id, user_id)
        db.execute(delete(Extension).filter_by(assignment_id=assignment_id, user_id=user_id))
        scores.refresh(service, db, assignment_id, user_id, "rescore")


def list_extensions(
    service: Service, actor: Actor, assignment_id: str, paging: Paging
) -> Page[ExtensionView]:
    query = select(Extension).where(Extension.assignment_id == assignment_id)
    with service.read() as db:
        reach_assignment(db, actor, assignment_id, "assistant")
        return page_of(db, query, Extension.user_id, paging, ExtensionView.model_validate)
