"""What a work page is built from, and the reading of what its editors send.

Practice, a student's question and an instructor's preview share these.
"""

import base64
import binascii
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
from grader.web.pages.sessions import SIGN_IN

UNREADABLE = "Part of your answer could not be read, so nothing was marked. It cost you nothing."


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


def posted_answers(parts: Sequence[Part]) -> dict[str, Source]:
    """The answers in the request, by kind."""
    answers = posted_json().get("answers")
    if not isinstance(answers, dict) or not answers.keys() <= {part.kind.name for part in parts}:
        abort(400, "These answers are not for the parts of this exercise. Reload the page.")
    return {kind: _source(answer) for kind, answer in answers.items()}


def _source(answer: Any) -> Source:
    match answer:
        case {"form": dict()}:
            return _well_formed(json.dumps({"form": answer["form"]}, ensure_ascii=False))
        case {"text": str(text)}:
            return _well_formed(text)
        case {"file": str(data)}:
            try:
                return base64.b64decode(data, validate=True)
            except (binascii.Error, ValueError):
                abort(400, "The file arrived damaged. Choose it again.")
    abort(400, "An answer is a form, a text or a file.")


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
    return sent if isinstance(sent, dict) and sent.keys() == {"form"} else {"text": source}


def check(parts: Sequence[Part]) -> dict[str, Any]:
    """The reply to a page that asks how its answers read. It tells nothing of their worth."""
    answers = posted_answers(parts)
    readings: dict[str, Any] = {}
    for part in (part for part in parts if part.kind.name in answers):
        try:
            readings[part.kind.name] = {"warnings": part.read(answers[part.kind.name])[1]}
        except InputError as error:
            readings[part.kind.name] = {"error": error.to_dict()}
    return {"readings": readings}


def feedback(part: Part, report: Mapping[str, Any], with_solution: bool) -> str:
    return render_template("feedback.html", part=part, data=report, with_solution=with_solution)


def mark_now(parts: Sequence[Part], level: Level = "solution") -> dict[str, Any]:
    """The reply to a submission that is marked on the spot and not kept."""
    results = mark_parts(parts, posted_answers(parts))
    reply: dict[str, Any] = {"readings": {}, "feedback": {}}
    for part in parts:
        result = results[part.kind.name]
        if isinstance(result, InputError):
            reply["readings"][part.kind.name] = {"error": result.to_dict()}
        else:
            shown = at_level(result.to_dict(), level)
            reply["feedback"][part.kind.name] = feedback(part, shown, level == "solution")
    if reply["readings"]:
        return {"message": UNREADABLE, "readings": reply["readings"]}
    return {"message": "Marked.", **reply}
