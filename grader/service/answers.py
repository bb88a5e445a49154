"""Answers as they are stored: text as it is, and a file's bytes as `{"base64": ...}`."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

from grader.notation.answers import Source


def packed(answers: Mapping[str, Source]) -> dict[str, Any]:
    return {
        kind: answer if isinstance(answer, str) else {"base64": b64encode(answer).decode()}
        for kind, answer in answers.items()
    }


def unpacked(stored: Mapping[str, Any]) -> dict[str, Source]:
    return {
        kind: answer if isinstance(answer, str) else b64decode(answer["base64"])
        for kind, answer in stored.items()
    }
