"""Prints what a use case returned, as a table or as JSON."""

import json
from collections.abc import Sequence
from datetime import datetime

import click
from pydantic import BaseModel

from grader.cli.terminal import printable
from grader.notation.document import Table
from grader.notation.render import render

format_option = click.option("--format", type=click.Choice(["text", "json"]), default="text")


def _cell(value: object) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M %Z}"
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def show(items: Sequence[BaseModel], format: str, *columns: str) -> None:
    if format == "json":
        click.echo(json.dumps([item.model_dump(mode="json") for item in items], indent=2))
    elif items:
        rows = tuple(tuple(_cell(getattr(item, name)) for name in columns) for item in items)
        click.echo(printable(render((Table(columns, rows),), "text")), nl=False)
    else:
        note("There are none.")


def note(text: str) -> None:
    """For the person, apart from the output that a script would take."""
    click.echo(printable(text), err=True)
