"""`parsegrade worksheets`: a paper exam and its answer keys, as LaTeX."""

import secrets
from pathlib import Path

import click

from grader.cli.commands.assignment import read_spec
from grader.cli.terminal import printable
from grader.engine.errors import InputError
from grader.service.paper.exams import PrintRun, compose
from grader.service.paper.latex import write_latex


@click.command()
@click.argument("assignment")
@click.option("--count", default=4, show_default=True, help="How many different worksheets.")
@click.option("--seed", help="Gives the same worksheets again. By default a random one.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="The folder for worksheets.tex and keys.tex.",
)
@click.option("--force", is_flag=True, help="Replace those files if they exist.")
def command(assignment: str, count: int, seed: str | None, out: Path, force: bool) -> None:
    """Write different worksheets and their answer keys, for pdflatex.

    ASSIGNMENT is a TOML file, - for standard input, or the name of a ready-made assignment.
    No server or database is needed.
    """
    files = {out / "worksheets.tex": False, out / "keys.tex": True}
    # They may be the only keys to an exam that has been printed.
    if not force and (taken := [path for path in files if path.exists()]):
        raise InputError(f"{taken[0]} exists. Choose another folder with --out, or add --force.")
    run = PrintRun.checked({"count": count, "seed": seed or secrets.token_hex(4)})
    exam = compose(read_spec(assignment), run)
    out.mkdir(parents=True, exist_ok=True)
    for path, keys in files.items():
        path.write_text(write_latex(exam, keys=keys), encoding="utf-8")
    written = " and ".join(map(str, files))
    click.echo(printable(f"Wrote {written}: series {exam.series}, from --seed {run.seed}."))
