"""What a work page is built from, and the reading of what its editors send.

Practice, a student's question and an instructor's preview share these.
"""

import base64
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar

from flask import abort, render_template, request

from grader.engine.errors import InputError
from grader.engine.grammar import Grammar
from grader.kinds.forms import Form
from grader.kinds.part import Part, mark_parts
from grader.marking.feedback import Level, at_level
from grader.notation.answers import Source
from grader.notation.state_names import state_name
from grader.web.pages.sessions import SIGN_IN

UNREADABLE = "Part of your answer could not be read, so nothing was marked. It cost you nothing."

_MAX_ERRORS = 8


@dataclass(frozen=True)
class Desk:
    """`check`, `submit` and `save` are the addresses to which the page posts."""

    parts: Sequence[Part]
    key: str  # Names the draft in the browser.
    check: str
    submit: str
    save: str | None = None
    draft: Mapping[str, Any] | None = None
    owner: str | None = None  # Keeps a stale page from writing under someone else's sign-in.
    latest: Mapping[str, Any] | None = None  # The reply on the last submission.
    shares: Mapping[str, float] = field(default_factory=dict)  # Of the marks, by kind.

    max_file_bytes: ClassVar[int] = 256 * 1024

    @property
    def grammar(self) -> Grammar:
        return self.parts[0].problem.grammar

    def script_data(self) -> str:
        names = ("key", "check", "submit", "save", "draft", "owner", "latest")
        symbols = {"terminals": self.grammar.terminals, "nonterminals": self.grammar.nonterminals}
        data = {name: getattr(self, name) for name in names}
        return json.dumps(data | {"grammar": symbols, "sign_in": SIGN_IN})

    @staticmethod
    def describe(form: Form) -> str:
        return json.dumps(asdict(form))


def posted_json() -> dict[str, Any]:
    try:
        body = request.get_json(silent=True)
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        abort(400, "The page sent something that is not a JSON object.")
    return body


def posted_answers() -> dict[str, Source]:
    """The answers in the request, by kind."""
    answers = posted_json().get("answers")
    if not isinstance(answers, dict):
        abort(400, "The page sent no answers. Reload it.")
    return {kind: source_of(answer) for kind, answer in answers.items()}


def _answers_to(parts: Sequence[Part]) -> dict[str, Source]:
    answers = posted_answers()
    if not answers.keys() <= {part.kind.name for part in parts}:
        abort(400, "These answers are not for the parts of this exercise. Reload the page.")
    return answers


def source_of(answer: Any) -> Source:
    """What a kind reads, from an answer as the page sends it."""
    match answer:
        case {"form": dict(form)} if all(map(_is_section, form.values())):
            return _well_formed(json.dumps({"form": form}, ensure_ascii=False))
        case {"text": str(text)}:
            return _well_formed(text)
        case {"file": str(data)}:
            try:
                return base64.b64decode(data, validate=True)
            except ValueError:
                raise InputError("The file arrived damaged. Choose it again.") from None
    raise InputError("An answer is a form, a text or a file.")


def _is_section(value: Any) -> bool:
    """Whether it is text, or rows of text that are all as wide."""
    if not isinstance(value, list):
        return isinstance(value, str)
    return all(
        isinstance(row, list)
        and len(row) == len(value[0]) > 0
        and all(isinstance(cell, str) for cell in row)
        for row in value
    )


def _well_formed(text: str) -> str:
    """A browser's strings may hold half a character, which UTF-8 cannot."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def as_posted(source: Source) -> dict[str, Any]:
    """An answer as the page would send it, so that the page can tell whether it has changed."""
    if isinstance(source, bytes):
        return {"file": base64.b64encode(source).decode()}
    try:
        sent = json.loads(source)
    except (ValueError, RecursionError):
        sent = None
    match sent:
        case {"form": dict(form)} if len(sent) == 1 and all(map(_is_section, form.values())):
            return {"form": form}
    return {"text": source}


def check(parts: Sequence[Part]) -> dict[str, Any]:
    """The reply to a page that asks how its answers read. It tells nothing of their worth."""
    answers = _answers_to(parts)
    asked = (part for part in parts if part.kind.name in answers)
    return {"readings": {part.kind.name: reading(part, answers[part.kind.name]) for part in asked}}


def reading(part: Part, source: Source) -> dict[str, Any]:
    """A reader stops at the first cell that it cannot read, so that cell is emptied to go on."""
    errors: list[InputError] = []
    rest: Source | None = source
    while rest is not None and len(errors) < _MAX_ERRORS:
        try:
            warnings = part.read(rest)[1]
        except InputError as error:
            rest = _without_cell(rest, error)
            if rest is not None or not errors:
                errors.append(error)
        else:
            return {"errors": [e.to_dict() for e in errors]} if errors else {"warnings": warnings}
    return {"errors": [error.to_dict() for error in errors]}


def unreadable(part: Part, source: Source, fault: Mapping[str, Any]) -> dict[str, Any]:
    """The reading of an answer that marking refused, which may be for a limit of its own."""
    found = reading(part, source)
    return found if "errors" in found else {"errors": [fault]}


def _without_cell(source: Source, error: InputError) -> str | None:
    """The form with the cell that the error names emptied, if it is a form and has that cell."""
    posted = as_posted(source)
    for rows in posted.get("form", {}).values():
        if isinstance(rows, str) or not rows or error.column not in rows[0][1:]:
            continue
        column = rows[0].index(error.column, 1)
        for row in rows[1:]:
            if error.row in (row[0], state_name(row[0])) and row[column]:
                row[column] = ""
                return json.dumps(posted, ensure_ascii=False)
    return None


def feedback(part: Part, report: Mapping[str, Any], with_solution: bool) -> str:
    return render_template("feedback.html", part=part, data=report, with_solution=with_solution)


def mark_now(
    parts: Sequence[Part], level: Level = "solution", answers: Mapping[str, Source] | None = None
) -> dict[str, Any]:
    """The reply to answers, by default the request's, that are marked on the spot and not kept."""
    answers = _answers_to(parts) if answers is None else answers
    results = mark_parts(parts, answers)
    readings, shown = {}, {}
    for part in parts:
        kind = part.kind.name
        if isinstance(result := results[kind], InputError):
            readings[kind] = unreadable(part, answers.get(kind, ""), result.to_dict())
        else:
            shown[kind] = feedback(part, at_level(result.to_dict(), level), level == "solution")
    if readings:
        return {"message": UNREADABLE, "readings": readings}
    return {"message": "Marked.", "feedback": shown}
