"""The first page: a welcome, or a student's assignments."""

from datetime import UTC, datetime

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from grader.service import users
from grader.service.users import Me
from grader.service.values import every
from grader.service.work import Work, list_work
from grader.web.current import service
from grader.web.pages.sessions import current_actor

blueprint = Blueprint("home", __name__)

_NEVER = datetime.max.replace(tzinfo=UTC)


def links(me: Me | None) -> list[tuple[str, str]]:
    return [("Assignments", url_for("home.index"))] if me and not me.is_staff else []


def _by_urgency(works: list[Work]) -> dict[str, list[Work]]:
    works = sorted(works, key=lambda work: work.due_at or _NEVER)
    return {
        "Open": [work for work in works if work.state in ("open", "late")],
        "Coming": [work for work in works if work.state == "upcoming"],
        "Closed": [work for work in reversed(works) if work.state == "closed"],
    }


@blueprint.get("/")
def index() -> ResponseReturnValue:
    actor = current_actor()
    if actor is None:
        return render_template("welcome.html", practice=service().settings.practice)
    works = every(lambda paging: list_work(service(), actor, paging))
    if not works and users.me(service(), actor).is_staff:
        return redirect(url_for("teaching.courses"))
    return render_template("student/home.html", groups=_by_urgency(works), any_work=bool(works))
