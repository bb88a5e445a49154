"""What stands on a worksheet and on its key, before it is a web page or LaTeX."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grader.engine.grammar import Grammar
from grader.kinds.forms import Section
from grader.kinds.part import Part
from grader.notation.document import Document, Lines, Table

_SPARE_ROWS = 2
_ROWS_ROUNDED_TO = 5
_ITEMS_SIDE_BY_SIDE = 2.5  # Allows for the box and the name of each state.


@dataclass(frozen=True)
class Blank:
    """Where an answer is written: a table to fill in, or without one, `lines` of free space."""

    title: str
    example: str
    table: Table | None
    lines: int


@dataclass(frozen=True)
class PaperPart:
    label: str
    title: str
    task: str
    points: float
    blanks: tuple[Blank, ...]
    key: Document


@dataclass(frozen=True)
class PaperQuestion:
    title: str
    grammar: Grammar
    parts: tuple[PaperPart, ...]


@dataclass(frozen=True)
class Exam:
    """`series` is printed on every page, so that a key is never taken for another print run's."""

    title: str
    instructions: str
    series: str
    worksheets: tuple[tuple[PaperQuestion, ...], ...]


class _Room(NamedTuple):
    rows: int  # Of a table.
    lines: int  # Of free text, in all.


def _with_spare(rows: int) -> int:
    return _ROWS_ROUNDED_TO * math.ceil((rows + _SPARE_ROWS) / _ROWS_ROUNDED_TO)


def _room(versions: Sequence[Part]) -> _Room:
    """Enough for any version and some more, so that the amount gives nothing away."""
    blocks = [block for part in versions for block in part.reference.document]
    tables = [block.rows for block in blocks if isinstance(block, Table)]
    rows = [sum(max(cell.count("\n") for cell in row) + 1 for row in table) for table in tables]
    lines = [len(block.lines) for block in blocks if isinstance(block, Lines)]
    return _Room(_with_spare(max(rows, default=0)), _with_spare(max(lines, default=0)))


def _blank(section: Section, room: _Room) -> Blank:
    if section.shape == "text":
        # Its example shows how to type what on paper is simply drawn.
        return Blank(section.title, "", None, room.lines)
    if section.shape == "cards":
        lines = math.ceil(room.rows / _ITEMS_SIDE_BY_SIDE) + _ROWS_ROUNDED_TO
        return Blank(section.title, section.example, None, lines)
    numbered = section.shape == "steps"
    labels = section.rows or tuple(str(row + 1) if numbered else "" for row in range(room.rows))
    rows = tuple((label, *[""] * (len(section.header) - 1)) for label in labels)
    return Blank(section.title, section.example, Table(section.header, rows, section.groups), 0)


def _part(part: Part, index: int, points: float, room: _Room) -> PaperPart:
    form = part.form()
    texts = sum(section.shape == "text" for section in form.sections)
    each = room._replace(lines=math.ceil(room.lines / max(texts, 1)))
    blanks = tuple(_blank(section, each) for section in form.sections)
    label = chr(ord("a") + index)
    return PaperPart(
        label, part.kind.title, form.task, round(points, 2), blanks, part.reference.document
    )


def lay_out(
    title: str, points: Sequence[float], versions: Sequence[Sequence[Part]]
) -> list[PaperQuestion]:
    """One question for each worksheet. `points` are those of its parts."""
    rooms = [_room(same_part) for same_part in zip(*versions, strict=True)]
    return [
        PaperQuestion(
            title,
            parts[0].problem.grammar,
            tuple(_part(part, n, points[n], rooms[n]) for n, part in enumerate(parts)),
        )
        for parts in versions
    ]
