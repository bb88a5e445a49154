"""Routes for assignments, and for a student's work on them."""

from flask import Response, request

from grader.service import assignments, extensions, previews, specs, work
from grader.service.access import Actor
from grader.service.assignments import AssignmentSummary, AssignmentView
from grader.service.extensions import ExtensionView, NewExtension
from grader.service.previews import Preview, Sampling
from grader.service.specs import AssignmentSpec
from grader.service.values import Given, Id, Page, Paging, Shown
from grader.service.work import Work
from grader.web.api.routes import TEXT, Routes, download, json_body
from grader.web.current import service

routes = Routes("Assignments")

_TOML = "application/toml"
_SPEC = {"application/json": {"$ref": "#/components/schemas/AssignmentSpec"}, _TOML: TEXT}


class ReadyMade(Shown):
    assignments: dict[str, AssignmentSpec]


class Whose(Given):
    user_id: Id | None = None


def _given_spec() -> AssignmentSpec:
    if request.mimetype == _TOML:
        return specs.from_toml(request.get_data())
    return AssignmentSpec.checked(json_body())


@routes.post("/previews")
def preview(actor: Actor, body: AssignmentSpec, query: Sampling) -> Preview:
    """See sample variants of an assignment, with their solutions (staff)"""
    return previews.preview(service(), actor, body, query)


@routes.get("/ready-made")
def list_ready_made() -> ReadyMade:
    """Get the assignments that come with Parsegrade"""
    return ReadyMade(assignments=specs.ready_made())


@routes.post("/courses/<course_id>/assignments", 201, takes=_SPEC)
def create_assignment(actor: Actor, course_id: str) -> AssignmentView:
    """Create a draft assignment (instructors)"""
    return assignments.create_assignment(service(), actor, course_id, _given_spec())


@routes.get("/courses/<course_id>/assignments")
def list_assignments(actor: Actor, course_id: str, query: Paging) -> Page[AssignmentSummary]:
    """List a course's assignments"""
    return assignments.list_assignments(service(), actor, course_id, query)


@routes.get("/assignments/<assignment_id>")
def get_assignment(actor: Actor, assignment_id: str) -> AssignmentView:
    """Get an assignment with its questions and publishing progress (staff)"""
    return assignments.get_assignment(service(), actor, assignment_id)


@routes.get("/assignments/<assignment_id>/toml", gives=_TOML)
def export_assignment(actor: Actor, assignment_id: str) -> Response:
    """Download an assignment as TOML (staff)"""
    spec = assignments.get_assignment(service(), actor, assignment_id).spec()
    return download(specs.to_toml(spec), _TOML, "assignment.toml")


@routes.put("/assignments/<assignment_id>", takes=_SPEC)
def change_assignment(actor: Actor, assignment_id: str) -> AssignmentView:
    """Change an assignment (instructors)"""
    return assignments.change_assignment(service(), actor, assignment_id, _given_spec())


@routes.delete("/assignments/<assignment_id>")
def delete_assignment(actor: Actor, assignment_id: str) -> None:
    """Delete an assignment to which nothing has been submitted (instructors)"""
    assignments.delete_assignment(service(), actor, assignment_id)


@routes.post("/assignments/<assignment_id>/publish", 202)
def publish(actor: Actor, assignment_id: str) -> AssignmentView:
    """Make every student's variants, and then publish (instructors)"""
    return assignments.publish(service(), actor, assignment_id)


@routes.post("/assignments/<assignment_id>/withdraw")
def withdraw(actor: Actor, assignment_id: str) -> AssignmentView:
    """Make it a draft again, if nothing has been submitted (instructors)"""
    return assignments.withdraw(service(), actor, assignment_id)


@routes.get("/work")
def list_work(actor: Actor, query: Paging) -> Page[Work]:
    """List your assignments as a student, with due times, attempts and scores"""
    return work.list_work(service(), actor, query)


@routes.get("/assignments/<assignment_id>/work")
def get_work(actor: Actor, assignment_id: str, query: Whose) -> Work:
    """Get your variants of an assignment, or as staff those of a student"""
    return work.get_work(service(), actor, assignment_id, query.user_id)


@routes.get("/assignments/<assignment_id>/extensions")
def list_extensions(actor: Actor, assignment_id: str, query: Paging) -> Page[ExtensionView]:
    """List the extensions (staff)"""
    return extensions.list_extensions(service(), actor, assignment_id, query)


@routes.put("/assignments/<assignment_id>/extensions/<user_id>")
def grant_extension(
    actor: Actor, assignment_id: str, user_id: str, body: NewExtension
) -> ExtensionView:
    """Give one student more time or attempts (staff)"""
    return extensions.grant_extension(service(), actor, assignment_id, user_id, body)


@routes.delete("/assignments/<assignment_id>/extensions/<user_id>")
def revoke_extension(actor: Actor, assignment_id: str, user_id: str) -> None:
    """Take an extension back (staff)"""
    extensions.revoke_extension(service(), actor, assignment_id, user_id)
