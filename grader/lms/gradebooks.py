"""Gradebook files in the shapes that Canvas's and Moodle's importers expect."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from grader.notation.grids.delimited import guard_formula

Importer = Literal["canvas", "moodle"]
MoodleMatch = Literal["email", "id-number", "user-id"]

_CANVAS_HEADINGS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")
_MOODLE_HEADINGS: dict[MoodleMatch, str] = {
    "email": "Email address",
    "id-number": "ID number",
    "user-id": "User ID",
}
# Canvas skips a heading that holds the name of a total, and reads "Title (3)" as assignment 3.
_CANVAS_TOTAL = re.compile(r"(?:Current|Final) (?:Score|Points|Grade)|Override (?:Score|Grade)")
_CANVAS_ID = re.compile(r"\((\d+)\)$")


class Column(NamedTuple):
    title: str
    maximum: float


class Student(NamedTuple):
    name: str
    email: str
    student_id: str
    section: str
    sub: str
    canvas_id: str
    points: Sequence[float | None]

    def known_as(self, match: MoodleMatch) -> str:
        user_id = self.sub if self.sub.isdecimal() else ""  # Another LMS's ids are not numbers.
        return {"email": self.email, "id-number": self.student_id, "user-id": user_id}[match]


def for_canvas(columns: Sequence[Column], students: Sequence[Student]) -> bytes:
    titles = (_CANVAS_TOTAL.sub(lambda total: total[0].lower(), each.title) for each in columns)
    heading = _headings([*_CANVAS_HEADINGS, *(_CANVAS_ID.sub(r"[\1]", title) for title in titles)])
    maximums = ["Points Possible", "", "", "", "", *_numbers(each.maximum for each in columns)]
    rows = (_row([s.name, s.canvas_id, s.student_id, s.email, s.section], s) for s in students)
    return _written([heading, maximums, *rows])


def for_moodle(
    columns: Sequence[Column], students: Sequence[Student], match: MoodleMatch | None
) -> tuple[bytes, list[str]]:
    """Also the names of those left out: one row that Moodle cannot match aborts the import."""
    by = match or max(_MOODLE_HEADINGS, key=lambda m: sum(bool(s.known_as(m)) for s in students))
    heading = _headings([_MOODLE_HEADINGS[by], "Name", *(each.title for each in columns)])
    rows = (_row([s.known_as(by), s.name], s) for s in students if s.known_as(by))
    return _written([heading, *rows]), [s.name for s in students if not s.known_as(by)]


def _headings(titles: Iterable[str]) -> list[str]:
    """Canvas finds a column by its heading, so two that are alike would get the same grades."""
    headings: list[str] = []
    for title in map(guard_formula, titles):
        heading, number = title, 1
        while heading in headings:
            number += 1
            heading = f"{title} [{number}]"
        headings.append(heading)
    return headings


def _row(texts: Iterable[str], student: Student) -> list[str]:
    return [*map(guard_formula, texts), *_numbers(student.points)]


def _numbers(values: Iterable[float | None]) -> list[str]:
    return ["" if value is None else f"{value:.10g}" for value in values]


def _written(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
