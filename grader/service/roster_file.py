"""Reads a roster as a spreadsheet or an LMS saves it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator

from grader.engine.errors import InputError, LimitError
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.notation.grids.sheets import is_workbook, read_workbook
from grader.service.access import Role
from grader.service.values import Email, Given, Line, Name

MAX_MEMBERS = 20_000
_TITLE_ROWS = 10
_SEPARATORS = ",;\t|"

# Each field's headings, in letters only. Where a file has several, the first listed wins.
_HEADINGS = {
    "name": "name fullname studentname student displayname",
    "first": "firstname givenname forename first vorname prenom nombre",
    "last": "lastname surname familyname last nachname nom apellido apellidos",
    "email": "email emailaddress mail studentemail emailadresse courriel correo",
    "student_id": "studentid sisuserid studentnumber studentno idnumber sisid rollno rollnumber "
    "matriculationnumber matrikelnummer id userid username sisloginid loginid",
    "section": "section group groups class",
    "role": "role",
}
_ROLES = {
    **dict.fromkeys(("student", "learner"), "student"),
    **dict.fromkeys(("assistant", "ta", "teachingassistant", "noneditingteacher"), "assistant"),
    **dict.fromkeys(("instructor", "teacher", "lecturer"), "instructor"),
}
# Canvas puts these among the students of its export.
_NOT_PEOPLE = ("pointspossible", "studenttest", "teststudent")
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")
_SWALLOWED = re.compile(r"@\S+ *\n.*[,;\t|].*@")  # Two people's addresses in one cell.
_END = "\x01"  # No decoded text holds it.

Row = tuple[int, list[str]]


class NewMember(Given):
    name: Name
    email: Email = ""
    student_id: Line = ""
    section: Line = ""
    role: Role = "student"


def read_roster(source: Source, warnings: list[str]) -> list[tuple[int, NewMember]]:
    """Each person, with their line."""
    header, columns, rows = _table(source, warnings)
    unused = [title for n, title in enumerate(header) if title and n not in columns.values()]
    if unused:
        warnings.append(f"These columns were not used: {', '.join(unused[:20])}.")
    people: list[tuple[int, NewMember]] = []
    seen: dict[str, tuple[int, NewMember]] = {}
    for line, row in rows:
        if any(row[len(header) :]):
            raise InputError(
                f"Line {line} has more cells than the first row. Put quotation marks around a "
                "name that holds the separator.",
                line=line,
            )
        fields = {name: row[n] for name, n in columns.items() if n < len(row) and row[n]}
        ruled = not any(map(str.isalnum, "".join(fields.values())))
        if row == header or ruled or _letters(fields.get("name", "")) in _NOT_PEOPLE:
            warnings.append(f"Line {line} is not a person, and was left out.")
            continue
        person = _person(fields, line)
        keys = [f"ID {person.student_id}"] * bool(person.student_id) + [person.email]
        keys = [key for key in keys if key] or [f"the name {person.name.casefold()}"]
        if key := next((key for key in keys if key in seen), None):
            first, other = seen[key]
            if other != person or key.startswith("the name"):
                raise InputError(
                    f"Lines {first} and {line} both have {key}. Give each person an ID or an "
                    "email address of their own.",
                    line=line,
                )
            warnings.append(f"Line {line} repeats line {first}, and was left out.")
            continue
        seen |= dict.fromkeys(keys, (line, person))
        people.append((line, person))
    if not people:
        raise InputError("The roster has no one in it. Put a person on each row below the header.")
    return people


def _person(fields: dict[str, str], line: int) -> NewMember:
    first, last = fields.pop("first", ""), fields.pop("last", "")
    whole = fields.get("name", "")
    # Beside a column of first names, "Name" is the last name.
    parts = (first, last or whole) if first and (last or first not in whole) else (whole or last,)
    fields["name"] = " ".join(parts).strip() or fields.get("email") or fields.get("student_id", "")
    if "role" in fields:
        fields["role"] = _ROLES.get(_letters(fields["role"]), fields["role"])
    try:
        return NewMember.checked(fields)
    except InputError as error:
        raise InputError(f"Line {line}, {error}", line=line) from None


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", text))).casefold()


def _columns(header: list[str]) -> dict[str, int]:
    titles = [_letters(title) for title in header]
    found = {
        field: [titles.index(heading) for heading in headings.split() if heading in titles]
        for field, headings in _HEADINGS.items()
    }
    columns = {field: places[0] for field, places in found.items() if places}
    names_people = columns.keys() & {"name", "first", "last", "email", "student_id"}
    return columns if names_people and not any(map(_ADDRESS.fullmatch, header)) else {}


def _table(source: Source, warnings: list[str]) -> tuple[list[str], dict[str, int], list[Row]]:
    """Of all the ways to read the file, the one whose header names most fields."""
    readings = [rows for rows in _readings(source, warnings) if rows]
    if not readings:
        raise InputError("The roster is empty.")
    headers = [(rows, n) for rows in readings for n in range(min(_TITLE_ROWS, len(rows)))]
    rows, top = max(headers, key=lambda at: len(_columns(at[0][at[1]][1])))
    if len(rows) > MAX_MEMBERS + _TITLE_ROWS:
        raise LimitError(f"The roster has more than {MAX_MEMBERS:,} rows, which is the limit.")
    if columns := _columns(rows[top][1]):
        warnings += [
            f"Line {line} is above the header, and was left out." for line, _ in rows[:top]
        ]
        return rows[top][1], columns, rows[top + 1 :]
    for rows in readings:
        first = rows[0][1]
        addresses = [n for n, cell in enumerate(first) if _ADDRESS.fullmatch(cell)]
        if (
            len(addresses) == 1
            and len(first) <= 2
            and not set(_SEPARATORS) & set(first[addresses[0]])
        ):
            warnings.append("The roster has no header, so it was read as names and addresses.")
            columns = {"email": addresses[0]} | ({"name": 1 - addresses[0]} if first[1:] else {})
            return [""] * len(first), columns, rows
    raise InputError(
        "Line 1 is not a header. Begin the roster with a row such as: Name, Email, Student ID.",
        line=1,
    )


def _readings(source: Source, warnings: list[str]) -> Iterator[list[Row]]:
    if isinstance(source, bytes) and is_workbook(source):
        sheets = [grid for grid in read_workbook(source) if any(map(any, grid.rows))]
        warnings += [f"Only the first sheet was read, not {grid.title}." for grid in sheets[1:]]
        for grid in sheets[:1]:
            yield _tidy(enumerate(grid.rows, 1))
        return
    text = decode(source, warnings)
    stated = re.match(r'"?sep=(.)"?\n', text)
    faults = []
    for separator in stated[1] if stated else [s for s in _SEPARATORS if s in text] or ",":
        try:
            yield _tidy(_records(text, separator))[bool(stated) :]
        except InputError as error:
            faults.append((separator in text.lstrip().partition("\n")[0], error))
    # The fault of a separator that the first line does not use says nothing of this file.
    for in_header, fault in faults:
        if in_header:
            raise fault


def _records(text: str, separator: str) -> Iterator[Row]:
    # A quotation mark that is never closed swallows this last line.
    lines = io.StringIO(f"{text}\n{_END}")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    line = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if any(_END in cell or _SWALLOWED.search(cell) for cell in row):
                raise csv.Error("a quotation mark is never closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be read: {error}.", line=line) from None


def _tidy(rows: Iterator[Row]) -> list[Row]:
    tidied = ((line, [_cell(cell) for cell in row]) for line, row in rows)
    return [(line, row) for line, row in tidied if any(row)]


def _cell(text: str) -> str:
    """Without the guards that keep a spreadsheet from computing it or dropping its zeros."""
    text = unicodedata.normalize("NFC", " ".join(text.replace("\u200b", "").split()))
    return re.sub(r"""^="(.*)"$|^'(?=[=+\-@])""", lambda found: found[1] or "", text)
