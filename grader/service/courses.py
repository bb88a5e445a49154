"""Courses."""

from datetime import datetime

from sqlalchemy import literal, select

from grader.service.access import Actor, Role, may_create_courses, require_role
from grader.service.context import Service
from grader.service.errors import Forbidden
from grader.service.values import Given, Name, Page, Paging, Shown, TimeZone, page_of
from grader.store.models.people import Course, Membership


class CourseSpec(Given):
    title: Name
    time_zone: TimeZone = "UTC"


class CourseView(Shown):
    id: str
    title: str
    time_zone: str
    created_at: datetime
    role: Role


def _view(course: Course, role: Role) -> CourseView:
    return CourseView.model_validate({**vars(course), "role": role})


def create_course(service: Service, actor: Actor, spec: CourseSpec) -> CourseView:
    with service.write() as db:
        if not may_create_courses(db, actor):
            raise Forbidden("Ask an administrator to create the course.")
        course = Course(**spec.model_dump())
        db.add(course)
        db.flush()
        if not actor.is_admin:
            db.add(Membership(course_id=course.id, user_id=actor.user_id, role="instructor"))
        return _view(course, "instructor")


def get_course(service: Service, actor: Actor, course_id: str) -> CourseView:
    with service.read() as db:
        role = require_role(db, actor, course_id, "student")
        return _view(db.get_one(Course, course_id), role)


def change_course(service: Service, actor: Actor, course_id: str, spec: CourseSpec) -> CourseView:
    with service.write() as db:
        role = require_role(db, actor, course_id, "instructor")
        course = db.get_one(Course, course_id)
        course.title, course.time_zone = spec.title, spec.time_zone
        return _view(course, role)


def list_courses(service: Service, actor: Actor, paging: Paging) -> Page[CourseView]:
    query = select(Course, literal("instructor"))
    if not actor.is_admin:
        query = select(Course, Membership.role).join(Membership)
        query = query.where(Membership.user_id == actor.user_id, Membership.active)
    if actor.course_id:
        query = query.where(Course.id == actor.course_id)
    with service.read() as db:
        return page_of(db, query, Course.id, paging, _view)
