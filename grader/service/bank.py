"""The bank of generated grammars: searching it, and filling it by a job.

There is one bank for the installation. It holds the evidence for each class, so it is for staff.
"""

import secrets
from datetime import datetime
from itertools import islice
from operator import eq, ge, le
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, and_, func, select

from grader.engine.errors import InputError
from grader.generator import TARGETS, GeneratedGrammar, Request, classics, stream
from grader.generator.limits import unknown
from grader.service.access import Actor, require_staff
from grader.service.context import Service
from grader.service.errors import Conflict, Forbidden, NotFound
from grader.service.jobs.queue import Claim, enqueue
from grader.service.values import Given, Name, Page, Paging, Shown, page_of
from grader.store.database import Transaction
from grader.store.models.bank import BankFill, BankGrammar

SLICE = 50  # Grammars from one job, so that progress shows and other jobs get their turn.
MAX_FILL = 10_000
MAX_RUNNING_FILLS = 10  # For each person.

Size = Annotated[int, Field(ge=0, le=10_000)] | None


class BankQuery(Paging):
    """Whatever is left out matches every grammar."""

    target: Name | None = Field(None, description=f"One of {', '.join(TARGETS)}.")
    key: Name | None = Field(None, description="The digest of a canonical form.")
    min_rules: Size = None
    max_rules: Size = None
    min_nonterminals: Size = None
    max_nonterminals: Size = None
    min_terminals: Size = None
    max_terminals: Size = None
    min_right_side: Size = None
    max_right_side: Size = None
    min_states: Size = Field(None, description="In the table of the tightest class.")
    max_states: Size = None
    min_conflicts: Size = Field(None, description="In the strongest LR table that has any.")
    max_conflicts: Size = None
    conflict_kind: Literal["shift/reduce", "reduce/reduce"] | None = None
    ll1: bool | None = None
    epsilon: bool | None = None
    left_recursion: bool | None = None
    right_recursion: bool | None = None
    multi_pass: bool | None = None
    infinite: bool | None = None
    words: bool | None = None


class BankGrammarView(Shown):
    id: str
    key: str
    grammar: str
    tightest: str
    ll1: bool
    states: int
    rules: int
    evidence: dict[str, Any]


class ClassicView(Shown):
    name: str
    title: str
    note: str
    grammar: str
    tightest: str
    ll1: bool
    ambiguous_sentence: str | None


class Classics(Shown):
    items: list[ClassicView]


class FillSpec(Given):
    generate: dict[str, Any] = Field(examples=[{"target": "lalr", "max_states": 12}])
    count: int = Field(100, ge=1, le=MAX_FILL, description="Grammars that are new to the bank.")
    seed: int | Name | None = None


class FillView(Shown):
    id: str
    request: dict[str, Any]
    seed: str
    wanted: int
    added: int
    status: Literal["running", "done", "failed", "stopped"]
    problem: str | None
    created_at: datetime


def _in_class(target: str) -> ColumnElement[bool]:
    if target not in TARGETS:
        raise unknown("target", target, TARGETS)
    others: dict[str, ColumnElement[bool]] = {
        "ll1": BankGrammar.ll1.is_(True),
        "not-ll1": BankGrammar.ll1.is_(False),
        "ambiguous": BankGrammar.ambiguous.is_(True),
        "operator": BankGrammar.operator.is_(True),
    }
    return others.get(target, BankGrammar.tightest == target)


def _condition(name: str, value: Any) -> ColumnElement[bool]:
    columns = BankGrammar.__table__.columns
    if name == "target":
        return _in_class(value)
    if name == "conflict_kind":
        return and_(columns[value.replace("/", "_")] == columns.conflicts, columns.conflicts > 0)
    side, _, size = name.partition("_")
    compare, column = {"min": (ge, size), "max": (le, size)}.get(side, (eq, name))
    condition: ColumnElement[bool] = compare(columns[column], value)
    return condition


def search(service: Service, actor: Actor, query: BankQuery) -> Page[BankGrammarView]:
    given = query.model_dump(exclude_none=True, exclude=set(Paging.model_fields))
    with service.read() as db:
        require_staff(db, actor)
        found = select(BankGrammar).where(*(_condition(*pair) for pair in given.items()))
        return page_of(db, found, BankGrammar.id, query, BankGrammarView.model_validate)


def get_grammar(service: Service, actor: Actor, grammar_id: str) -> BankGrammarView:
    with service.read() as db:
        require_staff(db, actor)
        if (row := db.get(BankGrammar, grammar_id)) is None:
            raise NotFound("grammar")
        return BankGrammarView.model_validate(row)


def count_by_target(service: Service, actor: Actor) -> dict[str, int]:
    """A grammar counts under every target that it meets."""
    counts = select(*(func.count().filter(_in_class(target)) for target in TARGETS))
    with service.read() as db:
        require_staff(db, actor)
        return dict(zip(TARGETS, db.execute(counts.select_from(BankGrammar)).one(), strict=True))


def classic_views() -> list[ClassicView]:
    return [ClassicView(**classic.to_dict()) for classic in classics().values()]


def list_classics(service: Service, actor: Actor) -> Classics:
    with service.read() as db:
        require_staff(db, actor)
    return Classics(items=classic_views())


def start_fill(service: Service, actor: Actor, spec: FillSpec) -> FillView:
    running = select(func.count()).where(
        BankFill.author_id == actor.user_id, BankFill.status == "running"
    )
    with service.write() as db:
        require_staff(db, actor)
        request = Request.from_dict(spec.generate)
        if db.execute(running).scalar_one() >= MAX_RUNNING_FILLS:
            raise Conflict(f"You have {MAX_RUNNING_FILLS} fills running. Wait, or stop one.")
        row = BankFill(
            request=request.to_dict(),
            seed=secrets.token_hex(8) if spec.seed is None else str(spec.seed),
            wanted=spec.count,
            author_id=actor.user_id,
        )
        db.add(row)
        db.flush()
        enqueue(service, db, "fill-bank", row.id)
        return FillView.model_validate(row)


def _reach_fill(db: Transaction, actor: Actor, fill_id: str, *, lock: bool = False) -> BankFill:
    require_staff(db, actor)
    if (row := db.get(BankFill, fill_id, with_for_update=lock)) is None:
        raise NotFound("fill")
    return row


def get_fill(service: Service, actor: Actor, fill_id: str) -> FillView:
    with service.read() as db:
        return FillView.model_validate(_reach_fill(db, actor, fill_id))


def list_fills(service: Service, actor: Actor, paging: Paging) -> Page[FillView]:
    with service.read() as db:
        require_staff(db, actor)
        return page_of(db, select(BankFill), BankFill.id, paging, FillView.model_validate)


def stop_fill(service: Service, actor: Actor, fill_id: str) -> FillView:
    """What it has added stays."""
    with service.write() as db:
        row = _reach_fill(db, actor, fill_id, lock=True)
        if row.author_id != actor.user_id and not actor.is_admin:
            raise Forbidden("Only the person who started a fill, or an administrator, may stop it.")
        if row.status == "running":
            row.status = "stopped"
        return FillView.model_validate(row)


def _columns(found: GeneratedGrammar) -> dict[str, Any]:
    indexed = {n: value for n, value in found.properties.items() if n in BankGrammar.__table__.c}
    return {"key": found.key, "grammar": str(found), "evidence": found.to_dict(), **indexed}


def _draw(service: Service, order: FillView) -> tuple[list[dict[str, Any]], str | None]:
    """The next slice, and why it is the last if the search ran dry."""

    def banked(key: str) -> bool:
        with service.read() as db:
            return db.scalar(select(BankGrammar.id).where(BankGrammar.key == key)) is not None

    # The first slice is what `generate` gives for the same seed, if the bank holds none of it.
    seed = f"{order.seed}/{order.added}" if order.added else order.seed
    grammars = stream(Request.from_dict(order.request), seed, banked)
    rows = []
    try:
        for found in islice(grammars, min(SLICE, order.wanted - order.added)):
            rows.append(_columns(found))
    except InputError as error:
        return rows, str(error)
    return rows, None


def fill(service: Service, claim: Claim) -> None:
    with service.read() as db:
        order = FillView.model_validate(db.get_one(BankFill, claim.subject))
    rows, problem = _draw(service, order) if order.status == "running" else ([], None)
    with claim.finish() as db:
        row = db.get_one(BankFill, claim.subject, with_for_update=True)
        if row.status != "running":
            return
        # Another fill may have found the same ones. In order of key, two never wait for each other.
        for values in sorted(rows, key=lambda values: values["key"]):
            new = db.upsert(BankGrammar).values(values).on_conflict_do_nothing()
            row.added += len(db.scalars(new.returning(BankGrammar.id)).all())
        if problem:
            row.status, row.problem = "failed", problem
        elif row.added == row.wanted:
            row.status = "done"
        else:
            enqueue(service, db, "fill-bank", row.id)


def give_up(db: Transaction, claim: Claim) -> None:
    row = db.get_one(BankFill, claim.subject, with_for_update=True)
    if row.status == "running":
        row.status, row.problem = "failed", "The job kept crashing. The server's log says why."
