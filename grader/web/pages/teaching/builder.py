"""Writing an assignment: from a ready-made one, from nothing, or from TOML."""

from collections.abc import Callable
from typing import Any

from flask import abort, render_template, request
from flask.typing import ResponseReturnValue

from grader.generator import LIMITS
from grader.kinds import KIND_NAMES
from grader.kinds.options import CONVENTIONS
from grader.service import previews, teaching
from grader.service.access import Actor
from grader.service.assignments import AssignmentView, change_assignment, create_assignment
from grader.service.specs import AssignmentSpec, from_toml, ready_made
from grader.web.current import service
from grader.web.pages.posting import done, form_page, typed, uploaded_or_typed
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.draft import MAX_QUESTIONS, Draft, part_options
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint
from grader.web.pages.teaching.wording import in_the_forms_words


@blueprint.route("/courses/<id:course_id>/new", methods=GET_AND_POST)
@signed_in
def new_assignment(actor: Actor, course_id: str) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        spec = from_toml(uploaded_or_typed("toml"))
        created = create_assignment(service(), actor, course_id, spec)
        return done("Saved as a draft.", ".assignment", assignment_id=created.id)

    course = teaching.open_course(service(), actor, course_id, "instructor")
    return form_page("teaching/new.html", act, course=course, ready_made=ready_made())


def _builder(
    actor: Actor,
    start: Draft,
    save: Callable[[AssignmentSpec], AssignmentView],
    assignment: AssignmentView | None = None,
    **more: Any,
) -> ResponseReturnValue:
    draft = Draft(request.form) if request.method == "POST" else start
    fixed = assignment.questions if assignment and assignment.status != "draft" else None
    page = {
        "draft": draft,
        "assignment": assignment,
        "fixed": fixed,
        "limits": LIMITS,
        "kinds": KIND_NAMES,
        "conventions": CONVENTIONS,
        "part_options": part_options,
        "max_questions": MAX_QUESTIONS,
        **more,
    }

    def act() -> ResponseReturnValue:
        command = typed("do")
        if command not in ("save", "preview"):
            draft.apply(command)
            return render_template("teaching/builder.html", **page)
        draft.adopt_chosen_parts()
        with in_the_forms_words():
            spec = draft.spec(fixed)
            if command == "save":
                return done("Saved.", ".assignment", assignment_id=save(spec).id)
        samples = previews.samples(service(), actor, spec, previews.Sampling.checked({}))
        return render_template("teaching/builder.html", samples=samples, **page)

    return form_page("teaching/builder.html", act, **page)


@blueprint.route("/courses/<id:course_id>/builder", methods=GET_AND_POST)
@signed_in
def build(actor: Actor, course_id: str) -> ResponseReturnValue:
    course = teaching.open_course(service(), actor, course_id, "instructor")
    name = request.args.get("from")
    if name and name not in ready_made():
        abort(404, "There is no ready-made assignment of this name.")
    zone = course.time_zone
    return _builder(
        actor,
        Draft.of(ready_made()[name], zone) if name else Draft.blank(zone),
        lambda spec: create_assignment(service(), actor, course_id, spec),
        course=course,
    )


@blueprint.route("/assignments/<id:assignment_id>/edit", methods=GET_AND_POST)
@signed_in
def edit(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    course, assignment = teaching.open_assignment(service(), actor, assignment_id, "instructor")
    return _builder(
        actor,
        Draft.of(assignment.spec(), assignment.time_zone),
        lambda spec: change_assignment(service(), actor, assignment_id, spec),
        assignment,
        course=course,
    )
