"""Browsing the bank of grammars, and filling it."""

from dataclasses import replace
from typing import Any

from flask import request, url_for
from flask.typing import ResponseReturnValue

from grader.generator import LIMITS
from grader.generator.measures import LR_CONFLICTS
from grader.notation.grammars import read_grammar
from grader.service import bank as banked
from grader.service.access import Actor
from grader.service.values import every
from grader.web.current import service
from grader.web.pages.posting import done, form_page, typed
from grader.web.pages.sessions import signed_in
from grader.web.pages.teaching.option_fields import read_options
from grader.web.pages.teaching.routes import GET_AND_POST, blueprint

_PAGE = 12
_RECENT_FILLS = 3
_SEARCHABLE = {
    name: limit for name, limit in LIMITS.items() if name in banked.BankQuery.model_fields
}
_SEARCHABLE["conflict_kind"] = replace(LIMITS["conflict_kind"], choices=LR_CONFLICTS)


@blueprint.route("/bank", methods=GET_AND_POST)
@signed_in
def bank(actor: Actor) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        limits = read_options(LIMITS.values(), request.form, "fill.")
        wanted = {"generate": {"target": typed("fill.target"), **limits}, "count": typed("count")}
        banked.start_fill(service(), actor, banked.FillSpec.checked(wanted))
        return done("The grammars are being made.", ".bank", target=typed("fill.target"))

    counts = banked.count_by_target(service(), actor)
    filters: dict[str, Any] = {
        name: text for name in banked.BankQuery.model_fields if (text := request.args.get(name))
    }
    found = banked.search(service(), actor, banked.BankQuery.checked({**filters, "limit": _PAGE}))
    fills = every(lambda paging: banked.list_fills(service(), actor, paging))[::-1]
    return form_page(
        "teaching/bank.html",
        act,
        counts=counts,
        limits=LIMITS,
        searchable=_SEARCHABLE,
        grammars=[(row, read_grammar(row.grammar).grammar) for row in found.items],
        more=found.next and url_for(".bank", **{**filters, "after": found.next}),
        fills=[f for n, f in enumerate(fills) if n < _RECENT_FILLS or f.status == "running"],
        most=banked.MAX_FILL,
    )


@blueprint.get("/bank/fills/<id:fill_id>")
@signed_in
def fill_progress(actor: Actor, fill_id: str) -> dict[str, Any]:
    fill = banked.get_fill(service(), actor, fill_id)
    return {"running": fill.status == "running", "value": fill.added}


@blueprint.post("/bank/fills/<id:fill_id>/stop")
@signed_in
def stop_fill(actor: Actor, fill_id: str) -> ResponseReturnValue:
    banked.stop_fill(service(), actor, fill_id)
    return done("Stopped. What it added stays.", ".bank")
