"""From a verified launch to a course, a person and the place where they are going."""

from dataclasses import dataclass

from sqlalchemy import select

from grader.lms.deep_linking import RESOURCE_LINK
from grader.lms.errors import CallError, LaunchError
from grader.lms.launch import Context, DeepLinkingSettings, Launch
from grader.lms.roles import course_role
from grader.service.access import Actor, Role, require_role
from grader.service.context import Service
from grader.service.errors import Forbidden, NotFound
from grader.service.lms import links, people
from grader.service.lms.calls import line
from grader.service.lms.logins import Verified
from grader.service.lms.outbox import lock_scores
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import LmsCourse, LmsDeployment, LmsResource
from grader.store.models.people import Course


@dataclass(frozen=True)
class Arrival:
    user_id: str
    course_id: str
    role: Role
    deep_linking: DeepLinkingSettings | None = None
    link_id: str | None = None
    assignment_id: str | None = None
    published: bool = False


def arrive(service: Service, verified: Verified) -> Arrival:
    launch, role = verified.launch, course_role(verified.launch.roles)
    if not launch.sub:
        raise LaunchError("The LMS did not say who you are. Sign in to it first.")
    if not launch.context:
        raise LaunchError("The LMS named no course. Open Parsegrade from inside a course.")
    if role is None:
        raise Forbidden("Parsegrade is for this course's students and teaching staff only.")
    if launch.is_deep_linking:
        _check_deep_linking(service, launch, role)
    with service.write() as db:
        course = _course(db, verified.deployment_id, launch.context)
        lock_scores(db, course.course_id)
        _note_services(course, launch)
        user_id = people.launched(service, db, course, launch, role)
        if launch.is_deep_linking:
            return Arrival(user_id, course.course_id, role, launch.deep_linking)
        link = links.follow(service, db, course, launch, by_instructor=role == "instructor")
        assignment = db.get(Assignment, link.assignment_id) if link.assignment_id else None
        published = assignment is not None and assignment.status == "published"
        return Arrival(
            user_id, course.course_id, role, None, link.id, link.assignment_id, published
        )


def _check_deep_linking(service: Service, launch: Launch, role: Role) -> None:
    assert launch.deep_linking
    if role != "instructor":
        raise Forbidden("Only the course's instructors may add an assignment.")
    if RESOURCE_LINK not in launch.deep_linking.accept_types:
        raise LaunchError("This place in the LMS takes no links. Add an assignment instead.")
    try:
        line(service).client.guard.check_form(launch.deep_linking.deep_link_return_url)
    except CallError as error:
        raise LaunchError(f"The LMS's return address cannot be used. {error}") from None


def _course(db: Transaction, deployment_id: str, context: Context) -> LmsCourse:
    named = select(LmsCourse).filter_by(deployment_id=deployment_id, lms_id=context.id)
    if known := db.scalar(named):
        return known
    # A whole class may come at once.
    db.get(LmsDeployment, deployment_id, with_for_update={"key_share": True})
    if known := db.scalar(named):
        return known
    course = Course(title=context.title or context.label or "Untitled course")
    db.add(course)
    db.flush()
    tie = LmsCourse(course_id=course.id, deployment_id=deployment_id, lms_id=context.id)
    db.add(tie)
    db.flush()
    return tie


def _note_services(course: LmsCourse, launch: Launch) -> None:
    """Addresses can change. A launch that leaves one out has not withdrawn it."""
    course.columns_url = launch.grades.lineitems or course.columns_url
    course.scopes = list(launch.grades.scope) or course.scopes
    course.roster_url = launch.roster.context_memberships_url or course.roster_url


def status_of(service: Service, actor: Actor, assignment_id: str) -> str:
    """For a student who came by its link, and so knows that it exists."""
    with service.read() as db:
        resource = db.get(LmsResource, assignment_id)
        if resource is None:
            raise NotFound("assignment")
        require_role(db, actor, resource.course_id, "student", "assignment")
        return db.get_one(Assignment, assignment_id).status
