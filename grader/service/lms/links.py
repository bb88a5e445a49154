"""Which assignment a link in the LMS opens, also in a copy of its course."""

import secrets

from sqlalchemy import select

from grader.lms.launch import Launch
from grader.service.assignments import copy_assignment, start_publishing
from grader.service.context import Service
from grader.service.lms import columns
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import LmsCourse, LmsDeployment, LmsLink, LmsResource


def key_of(db: Transaction, assignment: Assignment) -> str:
    """Random, since whoever holds it can copy the assignment. The caller holds `lock_scores`."""
    resource = db.get(LmsResource, assignment.id)
    if resource is None:
        resource = LmsResource(assignment_id=assignment.id, course_id=assignment.course_id)
        resource.key = secrets.token_hex(16)
        db.add(resource)
    return resource.key


def follow(
    service: Service, db: Transaction, course: LmsCourse, launch: Launch, *, by_instructor: bool
) -> LmsLink:
    """Binds a link at its first launch, even a student's. The caller holds `lock_scores`."""
    assert launch.link
    named = {"course_id": course.course_id, "lms_id": launch.link.id}
    link = db.scalar(select(LmsLink).filter_by(**named)) or LmsLink(**named, title="")
    link.title = launch.link.title or link.title
    db.add(link)
    db.flush()
    key, given = launch.resource_key, launch.grades.lineitem
    changed = False
    if key and key != link.key:
        link.key, link.assignment_id = key, _assignment_for(service, db, course, launch, key)
        changed = True
    if given and given != link.given_column:
        link.given_column, changed = given, True
    if changed or (link.column_id is None and (by_instructor or not link.problem)):
        columns.connect(service, db, link)
    return link


def _assignment_for(
    service: Service, db: Transaction, course: LmsCourse, launch: Launch, key: str
) -> str | None:
    """The course's own, or else a copy from the course that this one was copied from."""
    platform_id = db.get_one(LmsDeployment, course.deployment_id).platform_id
    holders = db.execute(
        select(LmsResource.assignment_id, LmsCourse)
        .join(LmsCourse, LmsCourse.course_id == LmsResource.course_id)
        .join(LmsDeployment)
        .where(LmsResource.key == key, LmsDeployment.platform_id == platform_id)
        .order_by(LmsResource.assignment_id)
    ).all()
    own = [id for id, holder in holders if holder.course_id == course.course_id]
    if own:
        return own[0]
    history = launch.course_history
    ancestors = [id for past in history for id, holder in holders if holder.lms_id == past]
    neighbours = [id for id, holder in holders if holder.deployment_id == course.deployment_id]
    if not (sources := ancestors or neighbours):
        return None
    source = db.get_one(Assignment, sources[0])
    copy = copy_assignment(db, source, course.course_id)
    db.add(LmsResource(assignment_id=copy.id, course_id=course.course_id, key=key))
    if source.status != "draft":
        start_publishing(service, db, copy)
    return copy.id
