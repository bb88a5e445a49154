"""A student's assignment, the page on which they answer a question, and their attempts."""

from io import BytesIO
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from grader.service import drafts, exercises, intake, submissions, users
from grader.service.access import Actor
from grader.service.errors import NotFound
from grader.service.submissions import SubmissionView
from grader.service.work import get_work
from grader.web.current import service
from grader.web.pages import desk
from grader.web.pages.sessions import signed_in
from grader.web.pages.sitting import Sitting

blueprint = Blueprint("student", __name__)


@blueprint.get("/assignments/<id:assignment_id>")
@signed_in
def assignment(actor: Actor, assignment_id: str) -> ResponseReturnValue:
    try:
        work = get_work(service(), actor, assignment_id)
    except NotFound:
        if not users.me(service(), actor).is_staff:
            raise
        return redirect(url_for("teaching.assignment", assignment_id=assignment_id))
    return render_template("student/assignment.html", work=work)


@blueprint.get("/questions/<id:exercise_id>")
@signed_in
def question(actor: Actor, exercise_id: str) -> str:
    sitting = Sitting(actor, exercise_id)
    posed, draft = sitting.posed, drafts.get_draft(service(), actor, exercise_id)
    latest = None
    if sitting.attempts:
        newest = submissions.get_submission(service(), actor, sitting.attempts[-1].id)
        sent = submissions.get_answers(service(), actor, newest.id)
        answers = {kind: desk.as_posted(source) for kind, source in sent.items()}
        latest = _waiting(newest.id) if _is_waiting(newest) else sitting.outcome(newest)
        latest["answers"] = answers
    page = desk.Desk(
        posed.parts,
        key=exercise_id,
        check=url_for(".check", exercise_id=exercise_id),
        submit=url_for(".submit", exercise_id=exercise_id),
        save=url_for(".save", exercise_id=exercise_id),
        draft=draft.model_dump() if draft else None,
        owner=actor.user_id,
        latest=latest,
        shares=sitting.shares,
    )
    return render_template("student/question.html", desk=page, sitting=sitting)


@blueprint.post("/questions/<id:exercise_id>/check")
@signed_in
def check(actor: Actor, exercise_id: str) -> dict[str, Any]:
    parts = exercises.open_exercise(service(), actor, exercise_id).posed.parts
    drafts.admit_reading(service(), actor, desk.posted_answers())
    return desk.check(parts)


@blueprint.post("/questions/<id:exercise_id>/draft")
@signed_in
def save(actor: Actor, exercise_id: str) -> dict[str, Any]:
    new = drafts.NewDraft.checked(desk.posted_json())
    other = drafts.save_draft(service(), actor, exercise_id, new)
    return {"clash": other and other.model_dump()}


@blueprint.post("/questions/<id:exercise_id>/submit")
@signed_in
def submit(actor: Actor, exercise_id: str) -> ResponseReturnValue:
    key = request.headers.get("Idempotency-Key")
    receipt = intake.submit(service(), actor, exercise_id, desk.posted_answers(), key)
    return _waiting(receipt.id), 202


def _is_waiting(submission: SubmissionView) -> bool:
    return submission.status in ("queued", "running")


def _waiting(submission_id: str) -> dict[str, Any]:
    return {
        "message": "Received, and waiting to be marked. You may leave this page.",
        "pending": url_for(".outcome", submission_id=submission_id),
    }


@blueprint.get("/attempts/<id:submission_id>/outcome")
@signed_in
def outcome(actor: Actor, submission_id: str) -> dict[str, Any]:
    submission = submissions.get_submission(service(), actor, submission_id)
    if _is_waiting(submission):
        return _waiting(submission_id)
    return Sitting(actor, submission.exercise_id).outcome(submission)


@blueprint.get("/attempts/<id:submission_id>")
@signed_in
def attempt(actor: Actor, submission_id: str) -> str:
    submission = submissions.get_submission(service(), actor, submission_id)
    return render_template(
        "student/attempt.html",
        sitting=Sitting(actor, submission.exercise_id),
        submission=submission,
        answers=submissions.get_answers(service(), actor, submission_id),
    )


@blueprint.get("/attempts/<id:submission_id>/files/<kind>")
@signed_in
def file(actor: Actor, submission_id: str, kind: str) -> ResponseReturnValue:
    answer = submissions.get_answers(service(), actor, submission_id).get(kind)
    if not isinstance(answer, bytes):
        abort(404, "No file was sent for this part.")
    return send_file(BytesIO(answer), "application/octet-stream", True, download_name=kind)
