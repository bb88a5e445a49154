"""Routes that work on any grammar, and store nothing."""

from grader.service import grammars
from grader.service.access import Actor
from grader.service.grammars import (
    Classes,
    Generated,
    Generating,
    GivenGrammar,
    Kinds,
    Solved,
    Solving,
)
from grader.web.api.routes import Routes
from grader.web.current import service

routes = Routes("Grammars")


@routes.get("/kinds")
def list_kinds() -> Kinds:
    """List the kinds of exercise, with their options"""
    return grammars.kinds()


@routes.post("/solve")
def solve(actor: Actor, body: Solving) -> Solved:
    """Solve any grammar (staff)"""
    return grammars.solve(service(), actor, body)


@routes.post("/classify")
def classify(actor: Actor, body: GivenGrammar) -> Classes:
    """Find the classes of any grammar (staff)"""
    return grammars.classify(service(), actor, body)


@routes.post("/generate")
def generate(actor: Actor, body: Generating) -> Generated:
    """Generate a few grammars of a proven class (staff)"""
    return grammars.generate(service(), actor, body)
