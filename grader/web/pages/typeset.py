"""Filters and tests with which templates set symbols, documents, scores and times."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import accumulate
from zoneinfo import ZoneInfo

from jinja2 import Environment
from markupsafe import Markup, escape

from grader.engine.grammar import EPSILON, Grammar
from grader.kinds.base import Frame, Playback
from grader.kinds.part import Part
from grader.notation.document import Heading, Lines, Paragraph
from grader.web.pages import diagrams
from grader.web.pages.desk import as_posted
from grader.web.pages.marked import Marked, is_wordy

MAX_FRAMES = 200
_ARROW = re.compile(r"(?<=\S) -> ")


def symbols(string: Iterable[str], grammar: Grammar) -> Markup:
    """Nonterminals in italic and terminals in bold, or ε for no symbols."""
    spelled = [
        Markup("<i>{}</i>" if grammar.is_nonterminal(symbol) else "<b>{}</b>").format(symbol)
        for symbol in string
    ]
    return Markup('<span class="math">{}</span>').format(Markup(" ").join(spelled) or EPSILON)


def label(text: str, grammar: Grammar | None = None) -> Markup:
    """The heading of a row or a column."""
    if grammar and grammar.is_nonterminal(text):
        return Markup("<i>{}</i>").format(text)
    return escape(arrows(text))


def task(part: Part) -> Markup:
    """What the student is asked, with the string to work on set apart from the words around it."""
    text, given = part.form().task, "".join(str(part.problem.options.get("input", "")).split())
    spaced = " ?".join(map(re.escape, given))
    found = list(re.finditer(rf"(?<= ){spaced}(?=[ ,.?]|$)", text)) if given else []
    if len(found) != 1:
        return escape(arrows(text))
    string = symbols(found[0][0].split(), part.problem.grammar)
    before, after = arrows(text[: found[0].start()]), arrows(text[found[0].end() :])
    return Markup('{}<span class="given">{}</span>{}').format(before, string, after)


def arrows(text: str) -> str:
    return _ARROW.sub(" → ", text)


def group_starts(groups: Sequence[tuple[str, int]]) -> set[int]:
    """The columns before which a table is ruled, as between ACTION and GOTO."""
    return set(accumulate(span for _, span in groups[:-1]))


def percent(score: float | None) -> str:
    """Rounded, but a score with a slip in it never reads 100%."""
    if score is None:
        return "–"
    shown = 100 if score >= 1 else min(round(score * 100, 1), 99.9)
    return f"{shown:g}%"


def when(moment: datetime, zone: str = "UTC") -> Markup:
    """A time in the named zone, which is shown with it."""
    local = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(ZoneInfo(zone))
    text = f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"
    return Markup('<time datetime="{}">{}</time>').format(local.isoformat(), text)


def remaining(moment: datetime) -> str:
    """How far off a time is, rounded down so that it never promises too much."""
    minutes = int((moment - datetime.now(UTC)).total_seconds() // 60)
    for size, unit in ((24 * 60, "day"), (60, "hour"), (1, "minute")):
        if minutes >= 2 * size:
            return f"in {minutes // size} {unit}s"
    return "in a minute or less" if minutes >= 0 else ""


def renames(states: Mapping[str, int]) -> list[str]:
    return [f"{name} → {number}" for name, number in states.items() if name != str(number)]


def playback(part: Part) -> Playback | None:
    """The solution's moves, if there are few enough to step through."""
    moves = part.kind.playback(part.problem)
    return moves if moves and 0 < len(moves.frames) <= MAX_FRAMES else None


def deciding_cell(moves: Playback, frame: Frame) -> tuple[int, int] | None:
    """The position, among the table's rows and columns, of the cell behind a move."""
    if moves.table is None or frame.cell is None:
        return None
    rows, columns = [row[0] for row in moves.table.rows], moves.table.header[1:]
    row, column = frame.cell
    if row not in rows or column not in columns:
        return None
    return rows.index(row), columns.index(column) + 1


def install(templates: Environment) -> None:
    filters = (
        symbols,
        label,
        task,
        arrows,
        group_starts,
        percent,
        when,
        remaining,
        renames,
        playback,
    )
    more = (deciding_cell, diagrams.automaton_svg, diagrams.forest_svg)
    templates.filters.update({function.__name__: function for function in (*filters, *more)})
    templates.filters.update(marked=Marked, as_posted=as_posted, wordy=is_wordy)
    templates.tests.update(
        heading=lambda block: isinstance(block, Heading),
        paragraph=lambda block: isinstance(block, Paragraph),
        lines=lambda block: isinstance(block, Lines),
        prose=lambda cell: any(len(line) > 60 for line in cell.splitlines()),
    )
