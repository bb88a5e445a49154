"""What stands on a worksheet and on its key, before it is a web page or LaTeX."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from grader.engine.grammar import Grammar
from grader.kinds.forms import Section
from grader.kinds.part import Part
from grader.notation.document import Block, Document, Lines, Table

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


def _height(block: Block) -> int:
    if isinstance(block, Table):
        return sum(max(cell.count("\n") for cell in row) + 1 for row in block.rows)
    return len(block.lines) if isinstance(block, Lines) else 1


def _room(versions: Sequence[Part]) -> int:
    """Rows enough for any version and some more, so that their number gives nothing away."""
    longest = max(sum(map(_height, part.reference.document)) for part in versions)
    return _ROWS_ROUNDED_TO * math.ceil((longest + _SPARE_ROWS) / _ROWS_ROUNDED_TO)


def _blank(section: Section, room: int) -> Blank:
    if section.shape in ("cards", "text"):
        lines = math.ceil(room / _ITEMS_SIDE_BY_SIDE) + 4 if section.shape == "cards" else room + 2
        return Blank(section.title, section.example, None, lines)
    numbered = section.shape == "steps"
    labels = section.rows or tuple(str(row + 1) if numbered else "" for row in range(room))
    rows = tuple((label, *[""] * (len(section.header) - 1)) for label in labels)
    return Blank(section.title, section.example, Table(section.header, rows, section.groups), 0)


def _part(part: Part, index: int, points: float, room: int) -> PaperPart:
    form = part.form()
    blanks = tuple(_blank(section, room) for section in form.sections)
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
