"""`parsegrade tokens`"""

from functools import partial

import click

from grader.cli.installation import as_operator
from grader.cli.listing import format_option, note, show
from grader.service import tokens
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.values import every


@click.group()
def command() -> None:
    """List and revoke API tokens."""


@command.command("list")
@format_option
@as_operator
def list_(service: Service, actor: Actor, format: str) -> None:
    """List the tokens. Their secrets are not kept."""
    found = every(partial(tokens.list_tokens, service, actor))
    show(found, format, "id", "name", "course_id", "created_at", "revoked_at")


@command.command()
@click.argument("token_id")
@as_operator
def revoke(service: Service, actor: Actor, token_id: str) -> None:
    """Revoke a token, by the id that `list` shows."""
    tokens.revoke_token(service, actor, token_id)
    note("Revoked.")
