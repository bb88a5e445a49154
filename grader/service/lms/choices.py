"""An instructor chooses the assignment that a link opens, as a rule through Deep Linking."""

from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Select, select

from grader.lms import deep_linking
from grader.lms.launch import DeepLinkingSettings
from grader.lms.registration import Tool
from grader.service import assignments
from grader.service.access import Actor, reach_assignment, require_role
from grader.service.assignments import AssignmentSummary
from grader.service.context import Service
from grader.service.errors import Conflict, NotFound
from grader.service.lms import calls, columns, links
from grader.service.lms.keys import signing_key
from grader.service.lms.launches import Arrival
from grader.service.lms.outbox import lock_scores
from grader.service.specs import AssignmentSpec, ready_made
from grader.service.tokens import digest
from grader.service.values import Given, Id, Line
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import LmsChoice, LmsCourse, LmsDeployment, LmsLink, LmsPerson
from grader.store.models.people import Course, Membership, Token

_OVER = "This choice is over. Begin again from the LMS."


class Pick(Given):
    choice_id: Id
    source: Literal["own", "earlier", "ready-made", "none"]
    name: Line = ""  # An assignment's id, or a ready-made one's name.


@dataclass(frozen=True)
class Options:
    choice_id: str
    course_id: str
    deep_linking: bool
    own: list[AssignmentSummary]
    earlier: list[tuple[AssignmentSummary, str]]  # With the title of its course.
    ready_made: dict[str, AssignmentSpec]


@dataclass(frozen=True)
class Answer:
    """The browser posts `jwt` to `return_url`. Without Deep Linking there is neither."""

    assignment_id: str | None
    return_url: str | None = None
    jwt: str | None = None


def begin(service: Service, session: str, arrival: Arrival) -> None:
    settings = arrival.deep_linking and arrival.deep_linking.model_dump()
    with service.write() as db:
        token_id = db.scalars(select(Token.id).where(Token.digest == digest(session))).one()
        db.add(LmsChoice(token_id=token_id, settings=settings, link_id=arrival.link_id))


def _of(session: str) -> Select[LmsChoice]:
    return select(LmsChoice).join(Token).where(Token.digest == digest(session))


def is_open(service: Service, session: str) -> bool:
    with service.read() as db:
        return db.scalar(_of(session)) is not None


def _reach(db: Transaction, actor: Actor, session: str) -> tuple[LmsChoice, LmsCourse]:
    choice = db.scalar(_of(session))
    course = db.get(LmsCourse, actor.course_id) if actor.course_id else None
    if choice is None or course is None:
        raise Conflict(_OVER)
    require_role(db, actor, course.course_id, "instructor")
    return choice, course


def _earlier(db: Transaction, actor: Actor, course: LmsCourse) -> Select[Assignment, str]:
    """The assignments of the other courses that this person teaches in the same school."""
    return (
        select(Assignment, Course.title)
        .join(Course, Course.id == Assignment.course_id)
        .join(LmsCourse, LmsCourse.course_id == Course.id)
        .join(LmsPerson, LmsPerson.course_id == Course.id)
        .join(Membership, Membership.user_id == LmsPerson.user_id)
        .where(LmsCourse.deployment_id == course.deployment_id, Course.id != course.course_id)
        .where(LmsPerson.sub == db.get_one(LmsPerson, actor.user_id).sub)
        .where(
            Membership.course_id == Course.id, Membership.role == "instructor", Membership.active
        )
        .order_by(Course.id.desc(), Assignment.id)
    )


def options(service: Service, actor: Actor, session: str) -> Options:
    summary = AssignmentSummary.model_validate
    with service.read() as db:
        choice, course = _reach(db, actor, session)
        own = (
            select(Assignment).filter_by(course_id=course.course_id).order_by(Assignment.id.desc())
        )
        return Options(
            choice.id,
            course.course_id,
            choice.settings is not None,
            [summary(row) for row in db.scalars(own)],
            [(summary(row), title) for row, title in db.execute(_earlier(db, actor, course))],
            ready_made(),
        )


def choose(service: Service, actor: Actor, session: str, tool: Tool, pick: Pick) -> Answer:
    """Publishes the assignment, and signs the answer now: Canvas takes it for five minutes."""
    with service.read() as db:
        choice, course = _reach(db, actor, session)
    if choice.id != pick.choice_id:  # Another window of this browser has launched since.
        raise Conflict(_OVER)
    key = signing_key(service)
    if pick.source == "ready-made":
        if pick.name not in ready_made():
            raise NotFound("ready-made assignment")
        spec = ready_made()[pick.name]
        made = assignments.create_assignment(service, actor, course.course_id, spec)
        pick = Pick(choice_id=choice.id, source="own", name=made.id)
    with service.write() as db:
        lock_scores(db, course.course_id)
        choice, course = _reach(db, actor, session)
        db.delete(choice)
        items, assignment = [], _picked(db, actor, course, pick)
        if assignment:
            assignments.start_publishing(service, db, assignment)
            facts = assignment.points, assignment.opens_at, assignment.due_at
            resource = links.key_of(db, assignment)
            items = [deep_linking.content_item(assignment.title, tool.launch_url, resource, *facts)]
            if choice.link_id:
                link = db.get_one(LmsLink, choice.link_id)
                link.assignment_id = assignment.id
                columns.connect(service, db, link)
        assignment_id = assignment.id if assignment else None
        if choice.settings is None:
            return Answer(assignment_id)
        settings = DeepLinkingSettings.model_validate(choice.settings)
        platform = calls.described(calls.platform_of(db, course.course_id))
        deployment = db.get_one(LmsDeployment, course.deployment_id).lms_id
        signed = deep_linking.response(platform, key, deployment, settings, items)
        return Answer(assignment_id, settings.deep_link_return_url, signed)


def _picked(db: Transaction, actor: Actor, course: LmsCourse, pick: Pick) -> Assignment | None:
    if pick.source == "none":
        return None
    if pick.source == "own":
        return reach_assignment(db, actor, pick.name, "instructor", lock=True)[0]
    source = db.scalar(_earlier(db, actor, course).where(Assignment.id == pick.name))
    if source is None:
        raise NotFound("assignment")
    return assignments.copy_assignment(db, source, course.course_id)
