"""Routes for webhooks, the outbox, and an LMS's roster and gradebook files."""

from flask import Response

from grader.service.access import Actor
from grader.service.lms import deliveries, files, people, webhooks
from grader.service.lms.deliveries import DeliveryQuery, DeliveryView, Resent
from grader.service.lms.files import FileRequest, Selection
from grader.service.lms.webhooks import IssuedWebhook, NewWebhook, WebhookView
from grader.service.values import Page, Paging
from grader.web.api.routes import Routes, download
from grader.web.current import service

routes = Routes("Integrations")


@routes.post("/courses/<course_id>/webhooks", 201)
def create_webhook(actor: Actor, course_id: str, body: NewWebhook) -> IssuedWebhook:
    """Have every change of a score posted to an address (instructors)"""
    return webhooks.create_webhook(service(), actor, course_id, body)


@routes.get("/courses/<course_id>/webhooks")
def list_webhooks(actor: Actor, course_id: str, query: Paging) -> Page[WebhookView]:
    """List a course's webhooks (instructors)"""
    return webhooks.list_webhooks(service(), actor, course_id, query)


@routes.delete("/courses/<course_id>/webhooks/<webhook_id>")
def delete_webhook(actor: Actor, course_id: str, webhook_id: str) -> None:
    """Remove a webhook, and what has not been sent to it (instructors)"""
    webhooks.delete_webhook(service(), actor, course_id, webhook_id)


@routes.get("/courses/<course_id>/deliveries")
def list_deliveries(actor: Actor, course_id: str, query: DeliveryQuery) -> Page[DeliveryView]:
    """List the scores sent, or to be sent, to the LMS and to webhooks (staff)"""
    return deliveries.list_deliveries(service(), actor, course_id, query)


@routes.post("/courses/<course_id>/deliveries/<delivery_id>/resend", 202)
def resend_delivery(actor: Actor, course_id: str, delivery_id: str) -> Resent:
    """Send one delivery again (staff)"""
    return deliveries.resend(service(), actor, course_id, delivery_id)


@routes.post("/courses/<course_id>/resend", 202)
def resend_parked(actor: Actor, course_id: str) -> Resent:
    """Send all the parked deliveries again (staff)"""
    return deliveries.resend(service(), actor, course_id)


@routes.post("/courses/<course_id>/roster-sync")
def sync_roster(actor: Actor, course_id: str) -> None:
    """Have the roster fetched from the course's LMS (instructors)"""
    people.start_sync(service(), actor, course_id)


@routes.get("/courses/<course_id>/gradebook/canvas.csv", gives="text/csv")
def export_for_canvas(actor: Actor, course_id: str, query: Selection) -> Response:
    """Download the gradebook for Canvas's importer (staff)"""
    made = files.gradebook_file(service(), actor, course_id, "canvas", FileRequest(**dict(query)))
    return download(made.content, "text/csv", "gradebook-for-canvas.csv")


@routes.get("/courses/<course_id>/gradebook/moodle.csv", gives="text/csv")
def export_for_moodle(actor: Actor, course_id: str, query: FileRequest) -> Response:
    """Download the gradebook for Moodle's importer (staff)

    The header `Students-Left-Out` counts those who have a score but nothing to be matched by.
    """
    made = files.gradebook_file(service(), actor, course_id, "moodle", query)
    response = download(made.content, "text/csv", "gradebook-for-moodle.csv")
    response.headers["Students-Left-Out"] = str(len(made.left_out))
    return response
