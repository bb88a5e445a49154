"""Marks many answers to one exercise and writes a table of their scores."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import click

from grader.cli.answer_files import AnswerFile
from grader.cli.exercise import tell
from grader.engine.errors import InputError
from grader.marking.feedback import Level, at_level
from grader.marking.report import Report
from grader.notation.document import Paragraph, Table
from grader.notation.render import render

Result = dict[str, Any]

_HEADER = ("file", "status", "score", "faults", "mistakes", "notes")


def graded(name: str, report: dict[str, Any]) -> Result:
    return {"file": name, "status": "graded", "score": report["score"], "report": report}


def _mark(mark: Callable[[AnswerFile], Report], file: AnswerFile, level: Level) -> Result:
    try:
        report = mark(file)
    except (InputError, OSError) as error:
        return {"file": file.name, "status": "unreadable", "score": None, "error": str(error)}
    return graded(file.name, at_level(report.to_dict(), level))


def _with_progress(files: Sequence[AnswerFile]) -> Iterator[AnswerFile]:
    """A bar on a terminal, and about ten lines in a log."""
    if sys.stderr.isatty():
        with click.progressbar(files, label="Marking", show_pos=True, file=sys.stderr) as bar:
            yield from bar
        return
    for done, file in enumerate(files, 1):
        yield file
        if done % max(len(files) // 10, 10) == 0 and done < len(files):
            tell(f"Marking: {done}/{len(files)}")


def mark_all(
    mark: Callable[[AnswerFile], Report], files: Sequence[AnswerFile], level: Level
) -> list[Result]:
    results = [_mark(mark, file, level) for file in _with_progress(files)]
    scores = [result["score"] for result in results if result["status"] == "graded"]
    mean = f" Mean score: {sum(scores) / len(scores):.1%}." if scores else ""
    tell(f"Marked {len(scores)}/{len(results)}; {len(results) - len(scores)} unreadable.{mean}")
    return results


def _row(result: Result, level: Level) -> tuple[str, ...]:
    if result["status"] != "graded":
        return result["file"], result["status"], "", "", "", result["error"]
    report = result["report"]
    mistakes = dict.fromkeys(finding.get("mistake") for finding in report["findings"])
    return (
        result["file"],
        result["status"],
        f"{report['score']:g}",
        "" if level == "score" else str(len(report["findings"])),
        " ".join(filter(None, mistakes)),
        " ".join(report["warnings"]),
    )


def write_scores(results: Sequence[Result], format: str, level: Level) -> str:
    if format == "json":
        return json.dumps(results, ensure_ascii=False, indent=2) + "\n"
    rows = tuple(_row(result, level) for result in results)
    if format == "csv":
        return render((Table(_HEADER, rows),), format)
    # A note is too long for a cell on a screen.
    notes = (Paragraph(f"{row[0]}: {row[-1]}") for row in rows if row[-1])
    return render((Table(_HEADER[:-1], tuple(row[:-1] for row in rows)), *notes), format)
