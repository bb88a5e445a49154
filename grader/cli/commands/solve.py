"""`parsegrade solve`: the right answer, and the steps to it."""

from typing import Any

import click

from grader.cli.exercise import chosen_options, kind_flags, pose, tell
from grader.cli.terminal import printable
from grader.engine.errors import InputError
from grader.notation.document import Heading
from grader.notation.render import render


@click.command()
@click.argument("grammar")
@kind_flags
@click.option(
    "--format",
    type=click.Choice(["text", "json", "csv", "markdown", "latex"]),
    default="text",
    show_default=True,
)
@click.option("--steps", is_flag=True, help="Show the working before the answer.")
def command(
    grammar: str,
    kind: str,
    settings: tuple[str, ...],
    seed: int | None,
    format: str,
    steps: bool,
    **flagged: Any,
) -> None:
    """Print the right answer to an exercise.

    GRAMMAR is a file, or - for standard input. How it was read goes to standard error.
    """
    if steps and format in ("json", "csv"):
        raise InputError(f"The steps are written as text, markdown or latex, not as {format}.")
    part, warnings = pose(grammar, kind, chosen_options([kind], flagged, settings), seed)
    tell(part.form().task + "\n")
    solution = part.solution(warnings)
    if steps:
        text = render((*solution.steps(), Heading("Answer"), *part.reference.document), format)
    else:
        text = solution.render(format)
    click.echo(printable(text), nl=False)
