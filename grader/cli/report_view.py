"""Shows a report in a terminal: the student's own table, with the faulty cells marked in place.

It is given the report as a feedback level leaves it. All text goes in as `Text`, never as markup.
"""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from grader.cli.terminal import printable

_Fields = Mapping[str, Any]
_Numbered = Sequence[tuple[int, _Fields]]

_COLOURS = {"wrong": "red", "missing": "yellow", "extra": "magenta", "carried": "cyan"}
_MOST_ROWS = 80  # A longer table shows only its rows with findings.
_UNBOUNDED = 100_000
_INDENT = "    "


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _filled(text: str, width: int) -> str:
    return textwrap.fill(text, max(width, 20), break_on_hyphens=False, break_long_words=False)


def _tag(number: int, finding: _Fields) -> Text:
    return _text(f"[{number} {finding['verdict']}]", f"bold {_COLOURS[finding['verdict']]}")


def _cell(content: str, findings: _Numbered, separator: str = "\n") -> Text:
    style = _COLOURS[findings[0][1]["verdict"]] if findings else ""
    parts = [_text(content, style)] if content else []
    return Text(separator).join(parts + [_tag(*finding) for finding in findings])


def _sheet(sheet: _Fields, findings: _Numbered) -> Table:
    rows = {row["row"]: dict(row["cells"]) for row in sheet["rows"]}
    marks: dict[str, dict[str, list[tuple[int, _Fields]]]] = {}
    for number, finding in findings:
        if finding["section"] == sheet["section"]:
            row = marks.setdefault(finding["row"], {})
            row.setdefault(finding["column"], []).append((number, finding))
    names = list({**rows, **marks})
    table = Table(box=box.SQUARE, show_lines=bool(marks) or not sheet["columns"])
    if len(names) > _MOST_ROWS:
        table.caption = f"{len(names) - len(marks):,} rows without findings are not shown."
        names = [name for name in names if name in marks]
    columns = sheet["columns"]
    for heading in (sheet["corner"], *(columns or [""])):
        table.add_column(_text(heading), overflow="fold")
    for name in names:
        cells, marked = rows.get(name, {}), marks.get(name, {})
        if columns:
            elsewhere = [f for column in marked if column not in columns for f in marked[column]]
            shown = [_cell(cells.get(column, ""), marked.get(column, ())) for column in columns]
            table.add_row(_cell(name, elsewhere), *shown)
        else:
            lines = (
                _cell(cells.get(key) or key, marked.get(key, ()), " ")
                for key in {**cells, **marked}
            )
            table.add_row(_text(name), Text("\n").join(lines))
    return table


def _finding(number: int, finding: _Fields, width: int) -> Iterator[Text]:
    place = ", ".join(filter(None, (finding["section"], finding["row"], finding["column"])))
    line = f" {place}: you wrote {', '.join(finding['given']) or 'nothing'}"
    if "expected" in finding:
        line += f"; expected {', '.join(finding['expected']) or 'nothing'}"
    if finding.get("mistake"):
        line += f" ({finding['mistake']})"
    yield _tag(number, finding) + _text(line)
    if finding.get("why"):
        yield _text(textwrap.indent(_filled(finding["why"], width - len(_INDENT)), _INDENT))


def _print_whole(console: Console, table: Table) -> None:
    """A table that is squeezed to fit loses its cells, so a wide one is left wide."""
    width = console.width
    console.width = _UNBOUNDED
    console.print(table)
    console.width = width


def show_report(report: _Fields) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    findings = list(enumerate(report["findings"], 1))
    for sheet in report["sheets"]:
        if sheet["section"]:
            console.print(_text(sheet["section"], "bold"))
        _print_whole(console, _sheet(sheet, findings))
    for numbered in findings:
        for renderable in _finding(*numbered, console.width):
            console.print(renderable)
    for summary in report["summaries"]:
        name = f"{summary['mistake']}: " if summary["mistake"] else ""
        console.print(Text("\n") + _text(name, "bold") + _text(summary["why"]))
    for warning in report["warnings"]:
        console.print(Text("\n") + _text(f"Warning: {warning}", "yellow"))
    verdict, style = (" Correct.", "bold green") if report["correct"] else ("", "bold")
    console.print(_text(f"\nScore: {report['score'] * 100:g}%.{verdict}", style))
