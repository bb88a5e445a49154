"""The pages of instructors, assistants and administrators."""

from flask import url_for

from grader.service.users import Me
from grader.web.pages.teaching import (  # noqa: F401 (each adds its routes to the blueprint)
    assignments,
    bank,
    builder,
    courses,
    marks,
    paper,
    roster,
    users,
    workbench,
)
from grader.web.pages.teaching.routes import blueprint

__all__ = ["blueprint", "links"]


def links(me: Me | None) -> list[tuple[str, str]]:
    if not (me and me.is_staff):
        return []
    pages = ["courses", "workbench", "bank", *(["users"] if me.is_admin else [])]
    return [(page.capitalize(), url_for(f"teaching.{page}")) for page in pages]
