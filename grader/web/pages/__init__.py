"""The HTML pages. A new group of pages is one module and one line in the list below."""

from importlib import import_module

from flask import Flask
from werkzeug.routing import BaseConverter

from grader.store.columns import ID_PATTERN
from grader.web.pages import assets, cookies, frames, layout, security, sessions, typeset
from grader.web.pages.errors import error_page

__all__ = ["error_page", "register"]

# Each has a `blueprint`, and may have `links(me)`, which gives its entries in the navigation.
_MODULES = [
    "home",
    "student",
    "accounts",
    "teaching",
    "practice",
    "lms.lti",
    "lms.admin",
    "lms.course",
]


class _Id(BaseConverter):
    """`<id:name>` in a route, so that nothing but an id reaches the database."""

    regex = ID_PATTERN


def register(app: Flask) -> None:
    app.url_map.converters["id"] = _Id
    modules = [import_module(f"{__name__}.{name}") for name in _MODULES]
    for module in (assets, sessions, *modules):
        app.register_blueprint(module.blueprint)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    typeset.install(app.jinja_env)
    layout.install(app, [one.links for one in modules if callable(getattr(one, "links", None))])
    # Flask finishes a response in the reverse of this order.
    cookies.install(app)
    security.install(app)
    frames.install(app)
