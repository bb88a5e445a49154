"""A course's page for its LMS, its webhooks and its gradebook files."""

from functools import partial
from typing import Any

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue

from grader.lms.gradebooks import Importer
from grader.service import courses
from grader.service.access import Actor
from grader.service.lms import deliveries, files, people, webhooks
from grader.service.lms import overview as standing
from grader.service.lms.files import FileRequest
from grader.service.values import every
from grader.web.current import service
from grader.web.pages.posting import done, download, fields, form_page
from grader.web.pages.sessions import signed_in

blueprint = Blueprint("lms_course", __name__, url_prefix="/courses/<id:course_id>/lms")

_TEMPLATE = "lms/course.html"


def _facts(actor: Actor, course_id: str) -> dict[str, Any]:
    course = courses.get_course(service(), actor, course_id)
    failed = deliveries.DeliveryQuery(failed=True, after=None, limit=100)
    hooks = partial(webhooks.list_webhooks, service(), actor, course_id)
    leads = course.role == "instructor"
    return {
        "course": course,
        "lms": standing.overview(service(), actor, course_id),
        "failed": deliveries.list_deliveries(service(), actor, course_id, failed),
        "parked": deliveries.parked_count(service(), actor, course_id),
        "hooks": every(hooks) if leads else [],
        "exports": files.gradebook_file(service(), actor, course_id, "moodle", FileRequest()),
    }


@blueprint.route("", methods=("GET", "POST"))
@signed_in
def overview(actor: Actor, course_id: str) -> ResponseReturnValue:
    def add_webhook() -> str:
        new = webhooks.NewWebhook.checked(fields("url"))
        issued = webhooks.create_webhook(service(), actor, course_id, new)
        return render_template(_TEMPLATE, issued=issued, **_facts(actor, course_id))

    return form_page(_TEMPLATE, add_webhook, **_facts(actor, course_id))


@blueprint.post("/webhooks/<id:webhook_id>/remove")
@signed_in
def remove_webhook(actor: Actor, course_id: str, webhook_id: str) -> ResponseReturnValue:
    webhooks.delete_webhook(service(), actor, course_id, webhook_id)
    return done("The webhook is removed.", ".overview", course_id=course_id)


@blueprint.post("/resend")
@blueprint.post("/resend/<id:delivery_id>")
@signed_in
def resend(actor: Actor, course_id: str, delivery_id: str | None = None) -> ResponseReturnValue:
    count = deliveries.resend(service(), actor, course_id, delivery_id).deliveries
    message = (
        "1 score is being sent again." if count == 1 else f"{count} scores are being sent again."
    )
    return done(message, ".overview", course_id=course_id)


@blueprint.post("/assignments/<id:assignment_id>/send")
@signed_in
def send_again(actor: Actor, course_id: str, assignment_id: str) -> ResponseReturnValue:
    standing.send_again(service(), actor, course_id, assignment_id)
    return done("The assignment's scores are being sent.", ".overview", course_id=course_id)


@blueprint.post("/roster")
@signed_in
def sync_roster(actor: Actor, course_id: str) -> ResponseReturnValue:
    people.start_sync(service(), actor, course_id)
    return done("The roster is being fetched.", ".overview", course_id=course_id)


@blueprint.get("/gradebook/<any(canvas, moodle):lms>.csv")
@signed_in
def gradebook_file(actor: Actor, course_id: str, lms: Importer) -> Response:
    asked = FileRequest.checked({name: value for name, value in request.args.items() if value})
    made = files.gradebook_file(service(), actor, course_id, lms, asked)
    # Other pages link straight to the file, so its name must tell that it is not whole.
    gap = f" with {len(made.left_out)} left out" if made.left_out else ""
    return download(made.content, f"gradebook for {lms}{gap}", "csv", "text/csv")
