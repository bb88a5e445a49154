"""`parsegrade classify`: the classes that a grammar is in."""

import json
from typing import Any

import click

import grader
from grader.cli.exercise import flags, pose
from grader.cli.terminal import printable
from grader.engine.errors import InputError
from grader.kinds.options import CONVENTIONS


@click.command()
@click.argument("grammar")
@flags(CONVENTIONS)
@click.option("--format", type=click.Choice(["text", "json"]), default="text", show_default=True)
@click.option("--steps", is_flag=True, help="Show the conflict behind each no.")
def command(grammar: str, format: str, steps: bool, **conventions: Any) -> None:
    """Say which LL and LR classes a grammar is in.

    GRAMMAR is a file, or - for standard input. How it was read goes to standard error.
    """
    if steps and format == "json":
        raise InputError("The steps are written as text, not as json.")
    part, warnings = pose(grammar, "classify", conventions)
    if format == "json":
        click.echo(json.dumps(grader.classify(part.problem.grammar).to_dict()))
        return
    solution = part.solution(warnings)
    working = solution.worked() + "\n" if steps else ""
    click.echo(printable(working + solution.render()), nl=False)
