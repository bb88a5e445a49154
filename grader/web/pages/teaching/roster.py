"""A course's people: the roster, personal links, the course code, and one member."""

import csv
import io
from collections.abc import Sequence

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue

from grader.notation.grids.delimited import guard_formula
from grader.service import privacy, teaching
from grader.service.access import Actor
from grader.service.accounts import joining, links
from grader.service.roster import MemberChange, add_member, change_member, import_roster
from grader.service.roster_file import NewMember
from grader.web.current import service
from grader.web.pages.posting import (
    address_of,
    done,
    download,
    fields,
    form_page,
    typed,
    uploaded_or_typed,
)
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint

_DETAILS = ("name", "email", "student_id", "section", "role")


@blueprint.route("/courses/<id:course_id>/roster", methods=GET_AND_POST)
@signed_in
def roster(actor: Actor, course_id: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        if "role" in request.form:
            added = add_member(service(), actor, course_id, NewMember.checked(fields(*_DETAILS)))
            return done(f"{added.name} is added.", ".roster", course_id=course_id)
        result = import_roster(service(), actor, course_id, uploaded_or_typed("pasted"))
        return render_template("teaching/imported.html", course=course, result=result)

    course = teaching.open_course(service(), actor, course_id)
    return form_page(
        "teaching/roster.html",
        act,
        course=course,
        members=teaching.members(service(), actor, course_id),
        linked=links.link_holders(service(), actor, course_id),
        code=joining.course_code(service(), actor, course_id),
        join_address=address_of("sign_in.join"),
    )


@blueprint.post("/courses/<id:course_id>/code")
@signed_in
def course_code(actor: Actor, course_id: str) -> ResponseReturnValue:
    code = joining.set_course_code(service(), actor, course_id, on=bool(typed("on")))
    message = f"The course code is {code}." if code else "Nobody can join by code now."
    return done(message, ".roster", course_id=course_id)


def _links_page(actor: Actor, course_id: str, issued: Sequence[links.PersonalLink]) -> str:
    rows = [
        (link.name, link.email, link.student_id, address_of("sign_in.link", secret=link.secret))
        for link in issued
    ]
    sheet = io.StringIO()
    csv.writer(sheet).writerows(
        map(guard_formula, row) for row in [("Name", "Email", "Student ID", "Link"), *rows]
    )
    course = teaching.open_course(service(), actor, course_id)
    return render_template("teaching/links.html", course=course, rows=rows, csv=sheet.getvalue())


@blueprint.post("/courses/<id:course_id>/links")
@signed_in
def personal_links(actor: Actor, course_id: str) -> str:
    issued = links.issue_links(service(), actor, course_id, replace=bool(typed("replace")))
    return _links_page(actor, course_id, issued)


@blueprint.post("/courses/<id:course_id>/roster/<id:user_id>/link")
@signed_in
def personal_link(actor: Actor, course_id: str, user_id: str) -> str:
    return _links_page(actor, course_id, [links.reset_link(service(), actor, course_id, user_id)])


@blueprint.route("/courses/<id:course_id>/roster/<id:user_id>", methods=GET_AND_POST)
@signed_in
def member(actor: Actor, course_id: str, user_id: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        given = fields(*(name for name in (*_DETAILS, "active") if name in request.form))
        change_member(service(), actor, course_id, user_id, MemberChange.checked(given))
        if user_id == actor.user_id:  # They may have taken themselves out of the course.
            return done("Saved.", "home.index")
        return done("Saved.", ".member", course_id=course_id, user_id=user_id)

    return form_page(
        "teaching/member.html",
        act,
        course=teaching.open_course(service(), actor, course_id, "instructor"),
        member=teaching.member(service(), actor, course_id, user_id),
        has_link=user_id in links.link_holders(service(), actor, course_id),
    )


@blueprint.get("/courses/<id:course_id>/roster/<id:user_id>/data.zip")
@signed_in
def export_student(actor: Actor, course_id: str, user_id: str) -> Response:
    archive = privacy.export_student(service(), actor, course_id, user_id)
    name = teaching.member(service(), actor, course_id, user_id).name
    return download(archive, name, "zip", "application/zip")


@blueprint.post("/courses/<id:course_id>/roster/<id:user_id>/erase")
@signed_in
def erase_student(actor: Actor, course_id: str, user_id: str) -> ResponseReturnValue:
    privacy.erase_student(service(), actor, course_id, user_id)
    return done("The student's data is erased.", ".roster", course_id=course_id)
