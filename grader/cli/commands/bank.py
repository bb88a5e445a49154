"""`parsegrade bank`"""

from typing import Any

import click

from grader.cli.generation import described, limit_flags, target_option
from grader.cli.installation import as_operator
from grader.cli.listing import format_option, note, show
from grader.cli.waiting import wait_for
from grader.engine.errors import InputError
from grader.generator import LIMITS, classics
from grader.service import bank
from grader.service.access import Actor
from grader.service.context import Service


@click.group()
def command() -> None:
    """The bank of generated grammars, and the classic ones."""


@command.command()
@target_option(required=True)
@click.option("--count", type=int, default=100, show_default=True, help="New grammars to add.")
@click.option("--seed", help="A number or any text.")
@limit_flags()
@as_operator
def fill(service: Service, actor: Actor, count: int, seed: str | None, **request: Any) -> None:
    """Add grammars that the bank does not hold yet."""
    spec = bank.FillSpec.checked({"generate": request, "count": count, "seed": seed})
    fill_id = bank.start_fill(service, actor, spec).id

    def progress() -> tuple[int, int] | None:
        state = bank.get_fill(service, actor, fill_id)
        return (state.added, state.wanted) if state.status == "running" else None

    try:
        wait_for(service, "Generating", progress)
    except KeyboardInterrupt:
        bank.stop_fill(service, actor, fill_id)
    ended = bank.get_fill(service, actor, fill_id)
    click.echo(f"{ended.added} of {ended.wanted} added.")
    if ended.problem:
        raise InputError(ended.problem)


@command.command()
@target_option(required=False)
@click.option("--limit", type=int, default=20, show_default=True, help="Grammars on a page.")
@click.option("--after", metavar="ID", help="Go on from the page before.")
@click.option(
    "--evidence", is_flag=True, help="Add each grammar's evidence, which JSON always has."
)
@format_option
@limit_flags(name for name in LIMITS if name in bank.BankQuery.model_fields)
@as_operator
def search(service: Service, actor: Actor, evidence: bool, format: str, **query: Any) -> None:
    """Print the grammars that match."""
    page = bank.search(service, actor, bank.BankQuery.checked(query))
    if format == "json" or not page.items:
        show(page.items, format)
    else:
        texts = (described(row.evidence) if evidence else row.grammar for row in page.items)
        click.echo("\n\n".join(texts))
    if page.next:
        note(f"There are more: --after {page.next}")


@command.command()
@as_operator
def count(service: Service, actor: Actor) -> None:
    """Print how many grammars meet each target."""
    for target, number in bank.count_by_target(service, actor).items():
        click.echo(f"{target:10}{number:8}")


@command.command("classics")
@click.argument("name", required=False, type=click.Choice(list(classics())), metavar="[NAME]")
@format_option
def list_classics(name: str | None, format: str) -> None:
    """List the classic grammars, or print one."""
    views = [view for view in bank.classic_views() if name in (None, view.name)]
    if name and format == "text":
        click.echo(views[0].grammar)
    else:
        show(views, format, "name", "title", "tightest", "ll1")
