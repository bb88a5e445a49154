"""Practice without an account."""

import hashlib
from ipaddress import ip_address, ip_network
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from grader.engine.errors import InputError
from grader.generator import TARGETS
from grader.kinds.part import Part
from grader.service import practice
from grader.service.practice import Drill
from grader.service.users import Me
from grader.web.current import service
from grader.web.pages import cookies, desk, sample
from grader.web.pages.sessions import current_actor

blueprint = Blueprint("practice", __name__, url_prefix="/practice")

_PURPOSE = "practice"


def links(me: Me | None) -> list[tuple[str, str]]:
    return [("Practice", url_for("practice.choose"))] if service().settings.practice else []


def _client() -> str:
    """Whom a request counts against. A class behind one address can sign in to be told apart."""
    if actor := current_actor():
        return actor.user_id
    address = request.remote_addr or ""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address
    if parsed.version == 4 or parsed.ipv4_mapped:
        return address
    return str(ip_network((int(parsed), 64), strict=False))  # One machine has a whole /64.


def _open(sealed: str, *, only_reading: bool = False) -> tuple[Drill, Part]:
    practice.admit(service(), _client(), only_reading=only_reading)
    fields = cookies.unseal(_PURPOSE, sealed)
    if fields is None:
        abort(404, "This practice link is incomplete, or is from another server.")
    drill = Drill(*fields)
    return drill, practice.pose(service(), drill)


def _chooser(problem: str = "") -> str:
    return render_template(
        "practice/choose.html", topics=practice.topics(), targets=TARGETS, problem=problem
    )


@blueprint.get("", strict_slashes=False)
def choose() -> str:
    practice.require_open(service())
    return _chooser()


@blueprint.get("/new")
def new() -> ResponseReturnValue:
    practice.admit(service(), _client())
    try:
        drill = practice.draw(
            service(), request.args.get("kind", ""), request.args.get("class", "")
        )
    except InputError as error:
        return _chooser(str(error)), 422
    return redirect(url_for(".work", sealed=cookies.seal(_PURPOSE, drill)))


@blueprint.get("/sample")
def new_sample() -> ResponseReturnValue:
    practice.admit(service(), _client())
    drill = practice.draw(service(), sample.KIND, limits=sample.LIMITS)
    return redirect(url_for(".work", sealed=cookies.seal(_PURPOSE, drill), sample=1))


@blueprint.get("/<sealed>")
def work(sealed: str) -> str:
    drill, part = _open(sealed)
    latest = None
    if is_sample := "sample" in request.args and drill.kind == sample.KIND:
        answers = {drill.kind: sample.answer_with_slips(part)}
        sources = {kind: desk.source_of(answer) for kind, answer in answers.items()}
        latest = desk.mark_now([part], answers=sources) | {"answers": answers, "message": ""}
    page = desk.Desk(
        [part],
        key=f"practice:{hashlib.sha256(sealed.encode()).hexdigest()[:16]}",
        check=url_for(".check", sealed=sealed),
        submit=url_for(".mark", sealed=sealed),
        latest=latest,
    )
    return render_template("practice/work.html", desk=page, drill=drill, is_sample=is_sample)


@blueprint.post("/<sealed>/check")
def check(sealed: str) -> dict[str, Any]:
    return desk.check([_open(sealed, only_reading=True)[1]])


@blueprint.post("/<sealed>/mark")
def mark(sealed: str) -> dict[str, Any]:
    return desk.mark_now([_open(sealed)[1]])
