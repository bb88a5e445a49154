"""`parsegrade generate`: grammars of a proven class."""

import json
import secrets
from typing import Any

import click

import grader
from grader.cli.generation import described, limit_flags, target_option


@click.command()
@target_option(required=True)
@click.option("--count", type=int, default=1, show_default=True)
@click.option("--seed", help="A number or any text. The same seed gives the same grammars.")
@click.option("--format", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option(
    "--evidence", is_flag=True, help="Add each grammar's evidence, which JSON always has."
)
@limit_flags()
def command(
    target: str, count: int, seed: str | None, format: str, evidence: bool, **limits: Any
) -> None:
    """Make distinct grammars of a proven class, small enough to work by hand.

    A blank line stands between two grammars. Without --seed, the seed goes to standard error.
    """
    chosen = str(secrets.randbelow(10**9)) if seed is None else seed
    found = grader.generate(target, count, chosen, **limits)
    if seed is None:
        click.echo(f"Seed: {chosen}", err=True)
    if format == "json":
        click.echo(json.dumps([each.to_dict() for each in found], ensure_ascii=False, indent=2))
    else:
        click.echo("\n\n".join(described(g.to_dict()) if evidence else str(g) for g in found))
