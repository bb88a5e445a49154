"""The workbench: paste a grammar, and see everything about it."""

from dataclasses import dataclass, field
from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from grader.engine.automata import METHODS
from grader.engine.errors import InputError
from grader.generator import classics
from grader.kinds import all_kinds, get_kind
from grader.kinds.options import CONVENTIONS
from grader.kinds.part import Part
from grader.notation.grammars.export import write_yacc
from grader.service.access import Actor
from grader.service.teaching import require_teacher
from grader.service.workbench import Bench, examine
from grader.web.current import service
from grader.web.pages.posting import download, uploaded_or_typed
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.option_fields import read_options
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint

VIEWS = {
    "sets": "FIRST and FOLLOW",
    "ll1": "LL(1)",
    "lr0": "LR(0)",
    "slr": "SLR(1)",
    "lalr": "LALR(1)",
    "clr": "LR(1)",
    "exercise": "Any exercise",
}
_ITEM_KINDS = {"lr0": "lr0-items", "slr": "lr0-items", "lalr": "lalr-items", "clr": "lr1-items"}
_FILES = {
    "csv": ("csv", "text/csv"),
    "markdown": ("md", "text/markdown"),
    "latex": ("tex", "application/x-tex"),
}
# A larger answer is offered as a file, since a browser would crawl.
MAX_CELLS_SHOWN = 3000


@dataclass
class Shown:
    """What one view of the workbench holds."""

    part: Part | None = None
    items: Part | None = None
    conflicts: list[str] = field(default_factory=list)
    problem: str = ""


def _kind(view: str) -> str:
    if view == "exercise":
        return request.values.get("kind", "lr-trace")
    return "first-follow" if view == "sets" else f"{view}-table"


def _show(bench: Bench, view: str) -> Shown:
    try:
        kind = get_kind(_kind(view))
        own = read_options(kind.options, request.values, f"{kind.name}.")
        shown = Shown(bench.part(kind.name, own))
        for method in METHODS:
            if method == view:
                shown.items = bench.part(_ITEM_KINDS[method], {})
                shown.conflicts = bench.conflicts(method)
    except InputError as error:
        return Shown(problem=str(error))
    return shown


def _source() -> str | bytes:
    if request.method == "POST":
        return uploaded_or_typed("grammar")
    classic = classics().get(request.args.get("classic", ""))
    return str(classic.grammar) if classic else request.args.get("grammar", "")


@blueprint.route("/workbench", methods=GET_AND_POST)
@signed_in
def workbench(actor: Actor) -> ResponseReturnValue:
    require_teacher(service(), actor)
    source, wanted = _source(), request.values.get("download")
    # A tab's button says which view it wants. Any other button keeps the one that is open.
    view = request.values.get("view") or request.values.get("open_view", "")
    view = view if view in VIEWS else "sets"
    page: dict[str, Any] = {
        "views": VIEWS,
        "view": view,
        "kinds": all_kinds(),
        "conventions": CONVENTIONS,
        "text": source if isinstance(source, str) else "",
    }
    if not source and request.method != "POST":
        return render_template("teaching/workbench.html", **page)
    try:
        bench = examine(service(), actor, source, read_options(CONVENTIONS, request.values))
    except InputError as error:
        return render_template("teaching/workbench.html", error=str(error), **page), 400
    if wanted == "yacc":
        return download(write_yacc(bench.grammar), "grammar", "y", "text/plain")
    shown = _show(bench, view)
    if wanted in _FILES and shown.part:
        return download(shown.part.solution().render(wanted), shown.part.kind.name, *_FILES[wanted])
    page["text"] = page["text"] or str(bench.grammar)
    too_large = shown.part is not None and shown.part.size() > MAX_CELLS_SHOWN
    return render_template(
        "teaching/workbench.html", bench=bench, shown=shown, too_large=too_large, **page
    )
