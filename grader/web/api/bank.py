"""Routes for the bank of generated grammars, and the classic ones."""

from grader.service import bank
from grader.service.access import Actor
from grader.service.bank import BankGrammarView, BankQuery, Classics, FillSpec, FillView
from grader.service.values import Page, Paging
from grader.web.api.routes import Routes
from grader.web.current import service

routes = Routes("Bank")


@routes.get("/bank/grammars")
def search_bank(actor: Actor, query: BankQuery) -> Page[BankGrammarView]:
    """Search the bank by class and size (staff)"""
    return bank.search(service(), actor, query)


@routes.get("/bank/grammars/<grammar_id>")
def get_bank_grammar(actor: Actor, grammar_id: str) -> BankGrammarView:
    """Get a grammar with its evidence (staff)"""
    return bank.get_grammar(service(), actor, grammar_id)


@routes.get("/bank/classics")
def list_classics(actor: Actor) -> Classics:
    """List the classic grammars with their classes (staff)"""
    return bank.list_classics(service(), actor)


@routes.post("/bank/fills", 202)
def start_fill(actor: Actor, body: FillSpec) -> FillView:
    """Start a job that adds new grammars (staff)"""
    return bank.start_fill(service(), actor, body)


@routes.get("/bank/fills")
def list_fills(actor: Actor, query: Paging) -> Page[FillView]:
    """List the fills (staff)"""
    return bank.list_fills(service(), actor, query)


@routes.get("/bank/fills/<fill_id>")
def get_fill(actor: Actor, fill_id: str) -> FillView:
    """See how far a fill has come (staff)"""
    return bank.get_fill(service(), actor, fill_id)


@routes.post("/bank/fills/<fill_id>/stop")
def stop_fill(actor: Actor, fill_id: str) -> FillView:
    """Stop a fill, and keep what it has added (its author)"""
    return bank.stop_fill(service(), actor, fill_id)
