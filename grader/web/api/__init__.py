"""The JSON API. A new group of routes is one module and one line in the list below."""

from importlib import import_module

from apiflask import APIFlask

from grader.web.api import description

# Each has `routes`.
_MODULES = [
    "exercises",
    "submissions",
    "grammars",
    "bank",
    "courses",
    "assignments",
    "scores",
    "people",
    "integrations",
]


def register(app: APIFlask) -> None:
    for name in _MODULES:
        app.register_blueprint(import_module(f"{__name__}.{name}").routes.blueprint)
    description.install(app)
