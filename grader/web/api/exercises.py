"""Routes for exercises."""

from grader.service import exercises
from grader.service.access import Actor
from grader.service.exercises import ExerciseSummary, ExerciseView, Legibility, Solutions
from grader.service.specs import ExerciseSpec
from grader.service.values import Page, Paging, Shown
from grader.web.api.answers import TAKES_ANSWERS, given_answers
from grader.web.api.routes import Routes
from grader.web.current import service

routes = Routes("Exercises")


class Legibilities(Shown):
    parts: dict[str, Legibility]


@routes.post("/exercises", 201)
def create_exercise(actor: Actor, body: ExerciseSpec) -> ExerciseView:
    """Set an exercise that stands alone (staff)"""
    return exercises.create_exercise(service(), actor, body)


@routes.get("/exercises")
def list_exercises(actor: Actor, query: Paging) -> Page[ExerciseSummary]:
    """List the exercises that you set"""
    return exercises.list_exercises(service(), actor, query)


@routes.get("/exercises/<exercise_id>")
def get_exercise(actor: Actor, exercise_id: str) -> ExerciseView:
    """Get an exercise's grammar and tasks"""
    return exercises.get_exercise(service(), actor, exercise_id)


@routes.get("/exercises/<exercise_id>/solution")
def get_solution(actor: Actor, exercise_id: str) -> Solutions:
    """Get the solution, where the feedback level allows it"""
    return exercises.get_solution(service(), actor, exercise_id)


@routes.post("/exercises/<exercise_id>/checks", takes=TAKES_ANSWERS)
def check_answers(actor: Actor, exercise_id: str) -> Legibilities:
    """Learn whether answers can be read, without using an attempt"""
    answers = given_answers()
    return Legibilities(parts=exercises.check_answers(service(), actor, exercise_id, answers))
