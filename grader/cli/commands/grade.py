"""`parsegrade grade`: marks one answer, or a folder or zip of them."""

import json
from pathlib import Path
from typing import Any

import click

import grader
from grader.cli import answer_files, exercise, score_table
from grader.cli.terminal import printable
from grader.engine.errors import InputError
from grader.kinds import get_kind
from grader.marking.feedback import LEVELS, Level, at_level


def _check_sources(kind: str, files: list[str], earlier: dict[str, str]) -> None:
    if [*files, *earlier.values()].count(exercise.STANDARD_INPUT) > 1:
        raise InputError("Only one file can be -, since standard input is read once.")
    if kind in earlier:
        raise InputError(f"--earlier names {kind}, which is the kind being marked.")
    kinds = [get_kind(name) for name in (kind, *earlier)]
    for name in earlier:
        if not any(name in other.builds_on for other in kinds):
            exercise.tell(f"Warning: nothing follows through from {name} to {kind}.")


def _write_report(report: dict[str, Any], name: str, format: str, level: Level) -> None:
    if format == "text":
        from grader.cli.report_view import show_report  # Loads rich.

        show_report(report)
    elif format == "json":
        click.echo(printable(json.dumps(report, ensure_ascii=False, indent=2)))
    else:
        table = score_table.write_scores([score_table.graded(name, report)], format, level)
        click.echo(printable(table), nl=False)


@click.command()
@click.argument("grammar")
@click.argument("answer")
@exercise.kind_flags
@click.option(
    "--format", type=click.Choice(["text", "json", "csv"]), default="text", show_default=True
)
@click.option(
    "--earlier",
    multiple=True,
    metavar="KIND=FILE",
    help="The same student's answer to an earlier part, for follow-through. May be repeated.",
)
@click.option(
    "--feedback",
    type=click.Choice(LEVELS),
    default="solution",
    show_default=True,
    help="How much the report shows.",
)
def command(
    grammar: str,
    answer: str,
    kind: str,
    settings: tuple[str, ...],
    format: str,
    earlier: tuple[str, ...],
    feedback: Level,
    **flagged: Any,
) -> None:
    """Mark an answer, or a folder or zip of answers.

    GRAMMAR and ANSWER are files, and one may be - for standard input. The exit status is 0
    whatever the score, and 2 if the input cannot be read.
    """
    earlier_files = exercise.pairs("--earlier", "KIND=FILE", earlier)
    _check_sources(kind, [grammar, answer], earlier_files)
    options = exercise.chosen_options([kind, *earlier_files], flagged, settings)
    part, _ = exercise.pose(grammar, kind, options)
    name, content = exercise.name_of(answer), b""
    if answer not in ("", exercise.STANDARD_INPUT) and Path(answer).is_dir():
        files: list[answer_files.AnswerFile] | None = answer_files.in_folder(answer)
    else:
        content = exercise.read_file(answer, answer_files.MAX_ARCHIVE_BYTES)
        files = answer_files.in_archive(content, name)
    if files is not None:
        if earlier_files:
            raise InputError("--earlier is one student's work, so it cannot go with many answers.")
        results = score_table.mark_all(part, files, feedback)
        click.echo(printable(score_table.write_scores(results, format, feedback)), nl=False)
        return
    sources = {other: exercise.read_file(path) for other, path in earlier_files.items()}
    report = grader.grade(part.problem.grammar, kind, content, sources, **options)
    _write_report(at_level(report.to_dict(), feedback), name, format, feedback)
