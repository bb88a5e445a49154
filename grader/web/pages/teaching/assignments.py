"""One assignment: how the class is doing, its samples, trying it, and publishing it."""

import secrets
from typing import Any

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from grader.service import assignments, previews, regrades, teaching
from grader.service.access import Actor
from grader.service.gradebook import statistics
from grader.service.specs import to_toml
from grader.web.current import service
from grader.web.pages import desk
from grader.web.pages.posting import done, download, fields
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.routes import blueprint


def _sampling() -> previews.Sampling:
    return previews.Sampling.checked({"seed": request.args.get("seed", "preview")})


@blueprint.get("/assignments/<id:assignment_id>")
@signed_in
def assignment(actor: Actor, assignment_id: str) -> str:
    course, opened = teaching.open_assignment(service(), actor, assignment_id)
    return render_template(
        "teaching/assignment.html",
        course=course,
        assignment=opened,
        statistics=statistics(service(), actor, assignment_id),
        regrading=regrades.progress(service(), actor, assignment_id),
    )


@blueprint.get("/assignments/<id:assignment_id>/regrading")
@signed_in
def regrading_progress(actor: Actor, assignment_id: str) -> dict[str, Any]:
    state = regrades.progress(service(), actor, assignment_id)
    return {"running": True, "value": state[0]} if state else {"running": False}


@blueprint.get("/assignments/<id:assignment_id>/publishing")
@signed_in
def publishing_progress(actor: Actor, assignment_id: str) -> dict[str, Any]:
    state = assignments.get_assignment(service(), actor, assignment_id)
    return {"running": state.status == "preparing", "value": state.variants_given}


@blueprint.get("/assignments/<id:assignment_id>/preview")
@signed_in
def preview(actor: Actor, assignment_id: str) -> str:
    course, opened = teaching.open_assignment(service(), actor, assignment_id)
    return render_template(
        "teaching/preview.html",
        course=course,
        assignment=opened,
        samples=previews.samples(service(), actor, opened.spec(), _sampling()),
        cautions=teaching.cautions(opened),
        other_seed=secrets.token_hex(3),
    )


@blueprint.get("/assignments/<id:assignment_id>/try/<int:number>")
@signed_in
def trial(actor: Actor, assignment_id: str, number: int) -> str:
    seed = _sampling().seed
    course, opened, posed = teaching.trial(service(), actor, assignment_id, number - 1, seed)
    here: dict[str, Any] = {"assignment_id": assignment_id, "number": number, "seed": seed}
    weights = {spec["kind"]: spec["weight"] for spec in posed.specs}
    work = desk.Desk(
        posed.parts,
        key=f"trial:{assignment_id}:{number}:{seed}",
        check=url_for(".answer_trial", step="check", **here),
        submit=url_for(".answer_trial", step="mark", **here),
        shares={kind: weight / sum(weights.values()) for kind, weight in weights.items()},
    )
    return render_template(
        "teaching/trial.html",
        course=course,
        assignment=opened,
        number=number,
        desk=work,
        other_seed=secrets.token_hex(3),
    )


@blueprint.post("/assignments/<id:assignment_id>/try/<int:number>/<any(check, mark):step>")
@signed_in
def answer_trial(actor: Actor, assignment_id: str, number: int, step: str) -> dict[str, Any]:
    seed = _sampling().seed
    _, opened, posed = teaching.trial(service(), actor, assignment_id, number - 1, seed)
    if step == "check":
        return desk.check(posed.parts)
    return desk.mark_now(posed.parts, opened.feedback)


@blueprint.get("/assignments/<id:assignment_id>/assignment.toml")
@signed_in
def toml(actor: Actor, assignment_id: str) -> Response:
    spec = assignments.get_assignment(service(), actor, assignment_id).spec()
    return download(to_toml(spec), spec.title, "toml", "application/toml")


@blueprint.post("/assignments/<id:assignment_id>/publish")
@signed_in
def publish(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    assignments.publish(service(), actor, assignment_id)
    return redirect(url_for(".assignment", assignment_id=assignment_id), 303)


@blueprint.post("/assignments/<id:assignment_id>/withdraw")
@signed_in
def withdraw(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    assignments.withdraw(service(), actor, assignment_id)
    return done("It is a draft again.", ".assignment", assignment_id=assignment_id)


@blueprint.post("/assignments/<id:assignment_id>/delete")
@signed_in
def delete(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    course_id = assignments.get_assignment(service(), actor, assignment_id).course_id
    assignments.delete_assignment(service(), actor, assignment_id)
    return done("The assignment is deleted.", ".course", course_id=course_id)


@blueprint.post("/assignments/<id:assignment_id>/regrade")
@signed_in
def regrade(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    new = regrades.NewRegrade.checked(fields("reason"))
    started = regrades.start_regrade(service(), actor, assignment_id, new)
    message = f"Submissions being marked again: {started.submissions:,}."
    return done(message, ".assignment", assignment_id=assignment_id)
