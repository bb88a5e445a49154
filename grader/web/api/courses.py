"""Routes for courses and their rosters."""

from flask import Response

from grader.service import courses, privacy, roster
from grader.service.access import Actor
from grader.service.courses import CourseSpec, CourseView
from grader.service.roster import MemberChange, MemberView, RosterImport
from grader.service.roster_file import NewMember
from grader.service.values import Page, Paging
from grader.web.api.routes import FILE, TEXT, Routes, download, file_body
from grader.web.current import service

routes = Routes("Courses")

_ROSTER = {
    "text/csv": TEXT,
    "multipart/form-data": {"type": "object", "properties": {"file": FILE}},
}


@routes.post("/courses", 201)
def create_course(actor: Actor, body: CourseSpec) -> CourseView:
    """Create a course"""
    return courses.create_course(service(), actor, body)


@routes.get("/courses")
def list_courses(actor: Actor, query: Paging) -> Page[CourseView]:
    """List your courses"""
    return courses.list_courses(service(), actor, query)


@routes.get("/courses/<course_id>")
def get_course(actor: Actor, course_id: str) -> CourseView:
    """Get a course"""
    return courses.get_course(service(), actor, course_id)


@routes.put("/courses/<course_id>")
def change_course(actor: Actor, course_id: str, body: CourseSpec) -> CourseView:
    """Change a course's title or time zone (instructors)"""
    return courses.change_course(service(), actor, course_id, body)


@routes.post("/courses/<course_id>/roster", takes=_ROSTER)
def import_roster(actor: Actor, course_id: str) -> RosterImport:
    """Add and update members from a CSV file or a spreadsheet (instructors)"""
    return roster.import_roster(service(), actor, course_id, file_body())


@routes.get("/courses/<course_id>/members")
def list_members(actor: Actor, course_id: str, query: Paging) -> Page[MemberView]:
    """List a course's members (staff)"""
    return roster.list_members(service(), actor, course_id, query)


@routes.post("/courses/<course_id>/members", 201)
def add_member(actor: Actor, course_id: str, body: NewMember) -> MemberView:
    """Add a student, an assistant or an instructor (instructors)"""
    return roster.add_member(service(), actor, course_id, body)


@routes.patch("/courses/<course_id>/members/<user_id>")
def change_member(actor: Actor, course_id: str, user_id: str, body: MemberChange) -> MemberView:
    """Change a member, or take them off the roster (instructors)"""
    return roster.change_member(service(), actor, course_id, user_id, body)


@routes.get("/courses/<course_id>/members/<user_id>/data", gives="application/zip")
def export_student(actor: Actor, course_id: str, user_id: str) -> Response:
    """Download all that the course holds on a student (instructors)"""
    archive = privacy.export_student(service(), actor, course_id, user_id)
    return download(archive, "application/zip", f"student-{user_id}.zip")


@routes.delete("/courses/<course_id>/members/<user_id>/data")
def erase_student(actor: Actor, course_id: str, user_id: str) -> None:
    """Erase a student and all their work from the course, for good (instructors)"""
    privacy.erase_student(service(), actor, course_id, user_id)
