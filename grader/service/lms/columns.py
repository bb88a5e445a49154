"""Ties each link to its column in the LMS's gradebook, and fills a new column."""

from sqlalchemy import delete, select, update

from grader.lms import grades, names
from grader.lms.errors import CallError
from grader.lms.services import Services
from grader.service.context import Service
from grader.service.jobs.queue import Claim, enqueue_once
from grader.service.lms import calls
from grader.service.lms.outbox import lock_scores, send_all
from grader.store.database import Transaction
from grader.store.models.assignments import Assignment
from grader.store.models.lms import Delivery, LmsColumn, LmsCourse, LmsLink, LmsResource

_NO_COLUMN = (
    "The LMS gave this link no gradebook column, and does not let Parsegrade make one. "
    "Let the activity accept grades there, then open it again."
)


def connect(service: Service, db: Transaction, link: LmsLink) -> None:
    """Takes the column that the launch gave, or has one found. The caller holds `lock_scores`."""
    url = link.given_column
    if link.assignment_id and url and not _is_another_courses(db, link, url):
        _attach(service, db, link, url)
        return
    _detach(db, link)
    if link.assignment_id:
        enqueue_once(service, db, "find-column", link.id)


def _is_another_courses(db: Transaction, link: LmsLink, url: str) -> bool:
    """A copied course must never post to the old column, even if its launch names it."""
    others = select(LmsColumn.id).where(LmsColumn.url == url, LmsColumn.course_id != link.course_id)
    return db.scalar(others.limit(1)) is not None


def _sole_column(db: Transaction, link: LmsLink) -> LmsColumn | None:
    """Its column, if no other link has the same."""
    others = select(LmsLink.id).where(LmsLink.column_id == link.column_id, LmsLink.id != link.id)
    if link.column_id is None or db.scalar(others.limit(1)):
        return None
    return db.get(LmsColumn, link.column_id)


def _detach(db: Transaction, link: LmsLink) -> None:
    column, link.column_id = _sole_column(db, link), None
    db.flush()
    if column:
        db.delete(column)


def _attach(service: Service, db: Transaction, link: LmsLink, url: str) -> None:
    assert link.assignment_id
    column = db.scalar(select(LmsColumn).filter_by(course_id=link.course_id, url=url))
    if column and column.id != link.column_id:
        _detach(db, link)
    # A column whose address has changed keeps its rows, and with them its timestamps.
    column = column or _sole_column(db, link) or LmsColumn(course_id=link.course_id)
    if (column.url, column.assignment_id) != (url, link.assignment_id):
        column.url, column.assignment_id = url, link.assignment_id
        db.add(column)
        db.flush()
        send_all(service, db, column)
        # Whatever remains of an assignment that the column held before.
        db.execute(
            delete(Delivery).where(
                Delivery.column_id == column.id, Delivery.assignment_id != link.assignment_id
            )
        )
        others = LmsLink.column_id == column.id, LmsLink.assignment_id != link.assignment_id
        db.execute(update(LmsLink).where(*others).values(column_id=None))
    link.column_id, link.problem = column.id, None


def find(service: Service, claim: Claim) -> None:
    """The job. It searches before it creates, so that a repeat makes no second column."""
    with service.read() as db:
        link = db.get(LmsLink, claim.subject)
        if link is None or link.assignment_id is None:
            with claim.finish():
                return
        course, platform = (
            db.get_one(LmsCourse, link.course_id),
            calls.platform_of(db, link.course_id),
        )
        assignment = db.get_one(Assignment, link.assignment_id)
        key = db.get_one(LmsResource, assignment.id).key
    try:
        url = _found_or_made(calls.services(service, platform), course, link, assignment, key)
    except CallError as error:
        with claim.finish() as db:
            _note(db, claim, calls.try_later(service, db, claim, error))
        return
    with claim.finish() as db:
        lock_scores(db, link.course_id)
        fresh = db.get(LmsLink, claim.subject)
        # A launch may have changed it meanwhile.
        if fresh and (fresh.assignment_id, fresh.column_id) == (assignment.id, link.column_id):
            _attach(service, db, fresh, url)


def _found_or_made(
    services: Services, course: LmsCourse, link: LmsLink, assignment: Assignment, key: str
) -> str:
    url, scopes = course.columns_url, course.scopes
    if not url or not {names.LINE_ITEM, names.LINE_ITEM_READ} & set(scopes):
        raise CallError(_NO_COLUMN)
    if found := grades.find_column(services, url, scopes, link.lms_id, key):
        return found
    if names.LINE_ITEM not in scopes:
        raise CallError(_NO_COLUMN)
    item = grades.line_item(assignment.title, assignment.points, key)
    return grades.create_column(services, url, item)


def _note(db: Transaction, claim: Claim, problem: str) -> None:
    db.execute(update(LmsLink).where(LmsLink.id == claim.subject).values(problem=problem))


def give_up(db: Transaction, claim: Claim) -> None:
    _note(db, claim, calls.CRASHED)
