"""Routes for submitting, and for reading the marks."""

from flask import Response, after_this_request, request

from grader.service import intake, overrides, submissions
from grader.service.access import Actor
from grader.service.errors import NotFound
from grader.service.intake import Receipt
from grader.service.overrides import NewOverride
from grader.service.submissions import MarkingView, SubmissionSummary, SubmissionView
from grader.service.values import Id, Page, Paging
from grader.web.api.answers import TAKES_ANSWERS, given_answers
from grader.web.api.routes import Routes, download
from grader.web.current import service

routes = Routes("Submissions")

_KEY = {"Idempotency-Key": "Sending the same key again gives the first submission, and adds none."}


class SubmissionPaging(Paging):
    user_id: Id | None = None


@routes.post("/exercises/<exercise_id>/submissions", 202, takes=TAKES_ANSWERS, headers=_KEY)
def submit(actor: Actor, exercise_id: str) -> Receipt:
    """Submit answers to be marked"""
    key = request.headers.get("Idempotency-Key")
    receipt = intake.submit(service(), actor, exercise_id, given_answers(), key)

    @after_this_request
    def locate(response: Response) -> Response:
        response.location = f"{request.script_root}/api/v1/submissions/{receipt.id}"
        return response

    return receipt


@routes.get("/submissions/<submission_id>")
def get_submission(actor: Actor, submission_id: str) -> SubmissionView:
    """Get a submission's status, score and reports"""
    return submissions.get_submission(service(), actor, submission_id)


@routes.get("/submissions/<submission_id>/answers/<kind>", gives="application/octet-stream")
def get_answer(actor: Actor, submission_id: str, kind: str) -> Response:
    """Download one answer exactly as it arrived"""
    answer = submissions.get_answers(service(), actor, submission_id).get(kind)
    if answer is None:
        raise NotFound("answer")
    content = answer if isinstance(answer, bytes) else answer.encode(errors="surrogatepass")
    return download(content, "application/octet-stream", kind)


@routes.get("/submissions/<submission_id>/markings")
def list_markings(actor: Actor, submission_id: str, query: Paging) -> Page[MarkingView]:
    """List every mark that a submission was given (staff)"""
    return submissions.list_markings(service(), actor, submission_id, query)


@routes.put("/submissions/<submission_id>/override")
def override_submission(actor: Actor, submission_id: str, body: NewOverride) -> SubmissionView:
    """Override a submission's mark, with a reason (staff)"""
    return overrides.override_submission(service(), actor, submission_id, body)


@routes.get("/exercises/<exercise_id>/submissions")
def list_exercise_submissions(
    actor: Actor, exercise_id: str, query: Paging
) -> Page[SubmissionSummary]:
    """List the submissions to an exercise"""
    return submissions.list_for_exercise(service(), actor, exercise_id, query)


@routes.get("/assignments/<assignment_id>/submissions")
def list_assignment_submissions(
    actor: Actor, assignment_id: str, query: SubmissionPaging
) -> Page[SubmissionSummary]:
    """List the submissions to an assignment; a student gets their own"""
    return submissions.list_for_assignment(service(), actor, assignment_id, query, query.user_id)
