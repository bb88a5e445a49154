"""`parsegrade kinds`: the kinds of exercise and their options."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict

import click

from grader.kinds import all_kinds, get_kind
from grader.kinds.options import COMMON, Option


def _lines(options: Iterable[Option]) -> Iterator[str]:
    for option in options:
        values = "|".join(option.choices) or {bool: "yes|no", str: "TEXT"}.get(
            type(option.default), "NUMBER"
        )
        default = "no" if option.default is False else option.default
        default = "yes" if default is True else default
        note = f" (default: {default})" if default != "" else ""
        yield f"    {option.name}={values}  {option.label}{note}"


@click.command()
@click.argument("names", nargs=-1, metavar="[KIND]...")
@click.option("--format", type=click.Choice(["text", "json"]), default="text", show_default=True)
def command(names: tuple[str, ...], format: str) -> None:
    """List the kinds of exercise and their options."""
    kinds = [get_kind(name) for name in names] or all_kinds()
    if format == "json":
        described = [
            {
                "name": kind.name,
                "title": kind.title,
                "builds_on": kind.builds_on,
                "options": [asdict(option) for option in (*kind.options, *COMMON)],
            }
            for kind in kinds
        ]
        click.echo(json.dumps(described, ensure_ascii=False, indent=2))
        return
    width = max(len(kind.name) for kind in kinds)
    lines = []
    for kind in kinds:
        lines += [f"{kind.name:<{width}}  {kind.title}", *_lines(kind.options)]
        if kind.builds_on:
            lines.append(f"    follows through from: {', '.join(kind.builds_on)}")
    click.echo("\n".join((*lines, "", "Every kind also takes:", *_lines(COMMON))))
