"""`parsegrade grade`: marks one answer, or a folder or zip of them."""

import json
from typing import Any

import click

import grader
from grader.cli import answer_files, exercise, score_table
from grader.cli.terminal import printable
from grader.engine.errors import InputError
from grader.kinds import get_kind
from grader.marking.feedback import LEVELS, Level, at_level
from grader.marking.report import Report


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
    help="The same student's answer to an earlier part, for follow-through; with many answers, a "
    "folder or zip whose files have the same names. May be repeated.",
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
    seed: int | None,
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
    part, _ = exercise.pose(grammar, kind, options, seed)
    options |= part.problem.options

    def mark(content: bytes, sources: dict[str, bytes]) -> Report:
        return grader.grade(part.problem.grammar, kind, content, sources, **options)

    found = answer_files.at_path(answer)
    if isinstance(found, bytes):
        report = mark(found, {k: exercise.read_file(path) for k, path in earlier_files.items()})
        _write_report(
            at_level(report.to_dict(), feedback), exercise.name_of(answer), format, feedback
        )
        return
    part.size()  # A grammar that is past a limit is refused here, not blamed on every answer.
    before = {other: answer_files.by_student(path) for other, path in earlier_files.items()}

    def mark_file(file: answer_files.AnswerFile) -> Report:
        own = {
            k: files[file.student].load() for k, files in before.items() if file.student in files
        }
        return mark(file.load(), own)

    for other, files in before.items():
        if lacking := sum(file.student not in files for file in found):
            exercise.tell(
                f"Warning: {lacking} of {len(found)} have no {other} answer of that name."
            )
    results = score_table.mark_all(mark_file, found, feedback)
    click.echo(printable(score_table.write_scores(results, format, feedback)), nl=False)
