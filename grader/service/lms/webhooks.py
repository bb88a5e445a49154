"""Addresses that are told of every change of a score in a course."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import func, select

from grader.lms.addresses import MAX_URL_LENGTH
from grader.lms.webhooks import new_secret
from grader.service.access import Actor, require_role
from grader.service.context import Service
from grader.service.errors import Conflict, NotFound
from grader.service.lms.calls import line
from grader.service.lms.outbox import lock_scores
from grader.service.values import Given, Page, Paging, Shown, page_of
from grader.store.models.lms import Webhook

MAX_WEBHOOKS = 10


class NewWebhook(Given):
    url: str = Field(max_length=MAX_URL_LENGTH, description="https, at a public address.")


class WebhookView(Shown):
    id: str
    url: str
    created_at: datetime


class IssuedWebhook(WebhookView):
    secret: str = Field(description="It signs the messages. Shown this once.")


def create_webhook(
    service: Service, actor: Actor, course_id: str, new: NewWebhook
) -> IssuedWebhook:
    with service.read() as db:
        require_role(db, actor, course_id, "instructor")
    url = new.url.strip()
    line(service).client.guard.addresses(url)  # For the instructor's sake: every call checks anew.
    with service.write() as db:
        lock_scores(db, course_id)
        count = select(func.count()).where(Webhook.course_id == course_id)
        if db.execute(count).scalar_one() >= MAX_WEBHOOKS:
            raise Conflict(f"A course can have {MAX_WEBHOOKS} webhooks. Remove one first.")
        webhook = Webhook(course_id=course_id, url=url, secret=new_secret())
        db.add(webhook)
        db.flush()
        return IssuedWebhook.model_validate(webhook)


def list_webhooks(
    service: Service, actor: Actor, course_id: str, paging: Paging
) -> Page[WebhookView]:
    query = select(Webhook).where(Webhook.course_id == course_id)
    with service.read() as db:
        require_role(db, actor, course_id, "instructor")
        return page_of(db, query, Webhook.id, paging, WebhookView.model_validate)


def delete_webhook(service: Service, actor: Actor, course_id: str, webhook_id: str) -> None:
    """What has not been sent to it is dropped."""
    with service.write() as db:
        require_role(db, actor, course_id, "instructor")
        lock_scores(db, course_id)
        webhook = db.get(Webhook, webhook_id)
        if webhook is None or webhook.course_id != course_id:
            raise NotFound("webhook")
        db.delete(webhook)
