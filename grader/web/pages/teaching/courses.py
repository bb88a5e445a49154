"""The list of courses, and a course's assignments and settings."""

from flask import render_template
from flask.typing import ResponseReturnValue

from grader.service import teaching, tokens
from grader.service.access import Actor
from grader.service.assignments import list_assignments
from grader.service.courses import CourseSpec, change_course, create_course, list_courses
from grader.service.gradebook import gradebook
from grader.service.lms.deliveries import parked_count
from grader.service.users import me
from grader.service.values import every
from grader.web.current import service
from grader.web.pages.posting import done, fields, form_page
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint


def _typed_course() -> CourseSpec:
    return CourseSpec.checked(fields("title", "time_zone"))


@blueprint.route("", methods=GET_AND_POST)
@signed_in
def courses(actor: Actor) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        created = create_course(service(), actor, _typed_course())
        return done("The course is created.", ".course", course_id=created.id)

    teaching.require_teacher(service(), actor)
    theirs = every(lambda paging: list_courses(service(), actor, paging))
    return form_page(
        "teaching/courses.html",
        act,
        courses=[course for course in reversed(theirs) if course.role != "student"],
        may_create=me(service(), actor).may_create_courses,
    )


@blueprint.get("/courses/<id:course_id>")
@signed_in
def course(actor: Actor, course_id: str) -> str:
    opened = teaching.open_course(service(), actor, course_id)
    students = gradebook(service(), actor, course_id).students
    assignments = every(lambda paging: list_assignments(service(), actor, course_id, paging))
    scores = {
        a.id: [row.scores[a.id].score for row in students if a.id in row.scores]
        for a in assignments
    }
    return render_template(
        "teaching/course.html",
        course=opened,
        assignments=assignments,
        scores=scores,
        class_size=len(students),
        parked=parked_count(service(), actor, course_id),
    )


@blueprint.route("/courses/<id:course_id>/settings", methods=GET_AND_POST)
@signed_in
def settings(actor: Actor, course_id: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        change_course(service(), actor, course_id, _typed_course())
        return done("Saved.", ".settings", course_id=course_id)

    opened = teaching.open_course(service(), actor, course_id, "instructor")
    confined = every(lambda paging: tokens.list_tokens(service(), actor, paging, course_id))
    return form_page(
        "teaching/settings.html",
        act,
        course=opened,
        tokens=[token for token in confined if not token.revoked_at],
        names={m.user_id: m.name for m in teaching.members(service(), actor, course_id)},
    )


@blueprint.post("/courses/<id:course_id>/tokens/<id:token_id>/revoke")
@signed_in
def revoke_token(actor: Actor, course_id: str, token_id: str) -> ResponseReturnValue:
    teaching.open_course(service(), actor, course_id, "instructor")
    tokens.revoke_token(service(), actor, token_id)
    return done("The token is revoked.", ".settings", course_id=course_id)
