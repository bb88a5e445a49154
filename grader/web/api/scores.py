"""Routes for the gradebook."""

from flask import Response

from grader.service import gradebook, overrides, regrades, scores
from grader.service.access import Actor
from grader.service.gradebook import Gradebook, Statistics
from grader.service.overrides import NewOverride, OverrideView
from grader.service.regrades import NewRegrade, Regrade
from grader.service.scores import FeedPosition, ScoreFeed
from grader.service.values import Page, Paging
from grader.web.api.routes import Routes, download
from grader.web.current import service

routes = Routes("Scores")


@routes.get("/courses/<course_id>/gradebook")
def get_gradebook(actor: Actor, course_id: str) -> Gradebook:
    """Get the gradebook (staff)"""
    return gradebook.gradebook(service(), actor, course_id)


@routes.get("/courses/<course_id>/gradebook.csv", gives="text/csv")
def export_gradebook(actor: Actor, course_id: str) -> Response:
    """Download the gradebook as CSV (staff)"""
    book = gradebook.gradebook(service(), actor, course_id)
    return download(gradebook.gradebook_csv(book), "text/csv", "gradebook.csv")


@routes.get("/courses/<course_id>/scores")
def score_feed(actor: Actor, course_id: str, query: FeedPosition) -> ScoreFeed:
    """Follow the changes to a course's scores, from a cursor (staff)"""
    return scores.score_feed(service(), actor, course_id, query)


@routes.get("/assignments/<assignment_id>/statistics")
def get_statistics(actor: Actor, assignment_id: str) -> Statistics:
    """Get the score distribution and the commonest mistakes (staff)"""
    return gradebook.statistics(service(), actor, assignment_id)


@routes.post("/assignments/<assignment_id>/regrade", 202)
def regrade(actor: Actor, assignment_id: str, body: NewRegrade) -> Regrade:
    """Mark every submission again, keeping the earlier marks (instructors)"""
    return regrades.start_regrade(service(), actor, assignment_id, body)


@routes.post("/assignments/<assignment_id>/overrides/<user_id>", 201)
def override_score(
    actor: Actor, assignment_id: str, user_id: str, body: NewOverride
) -> OverrideView:
    """Override a student's score on the whole assignment, with a reason (staff)"""
    return overrides.override_score(service(), actor, assignment_id, user_id, body)


@routes.get("/assignments/<assignment_id>/overrides/<user_id>")
def list_overrides(
    actor: Actor, assignment_id: str, user_id: str, query: Paging
) -> Page[OverrideView]:
    """List those overrides, each with the score before it (staff)"""
    return overrides.list_overrides(service(), actor, assignment_id, user_id, query)
