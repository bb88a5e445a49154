"""`parsegrade export`: a grammar as a yacc file, or in plain form."""

import click

import grader
from grader.cli.exercise import load_grammar, show_grammar


@click.command()
@click.argument("grammar")
@click.option("--format", type=click.Choice(["yacc", "plain"]), default="yacc", show_default=True)
def command(grammar: str, format: str) -> None:
    """Write a grammar as a yacc file that Bison accepts, or in plain form.

    GRAMMAR is a file, or - for standard input. How it was read goes to standard error.
    """
    reading = load_grammar(grammar)
    show_grammar(reading.grammar, reading.warnings)
    read = reading.grammar
    click.echo(grader.export_yacc(read) if format == "yacc" else f"{read}\n", nl=False)
