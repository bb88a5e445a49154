"""Answers from a request, which may be JSON or a multipart upload."""

import json
from typing import Any

from flask import request
from pydantic import Field

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.service.values import Given
from grader.web.api.routes import FILE, json_body


class Answers(Given):
    answers: dict[str, str | dict[str, Any] | list[Any]] = Field(
        description="By kind: text in any accepted form, or structured JSON.",
        examples=[{"first": "FIRST(S) = {c, d}\nFIRST(C) = {c, d}"}],
    )


TAKES_ANSWERS = {
    "application/json": Answers.model_json_schema(),
    "multipart/form-data": {
        "type": "object",
        "description": "A file or a text field for each part, named by its kind.",
        "additionalProperties": FILE,
    },
}


def given_answers() -> dict[str, Source]:
    if request.mimetype != "multipart/form-data":
        answers = Answers.checked(json_body()).answers
        return {
            kind: answer if isinstance(answer, str) else json.dumps(answer, ensure_ascii=False)
            for kind, answer in answers.items()
        }
    fields: list[tuple[str, Source]] = [*request.form.items(multi=True)]
    fields += [(kind, file.read()) for kind, file in request.files.items(multi=True)]
    found: dict[str, Source] = {}
    for kind, answer in fields:
        if kind in found:
            raise InputError(f"The upload has two answers for {kind[:80]!r}. Send one.")
        found[kind] = answer
    return found
