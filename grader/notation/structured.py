"""Answers that arrive as JSON: what an editor sends, and what `solve` writes for programs."""

import json
import re
from typing import Any

from grader.engine.errors import InputError
from grader.notation.answers import Source
from grader.notation.decoding import decode

# A set such as {a, b} and an item such as [S -> . a] open with brackets too.
_OPENS_AS_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\["{\]])')
_SURELY_JSON = re.compile(r'\s*\{\s*"[^"\n]*"\s*:\s*[\[{"]')
_FENCED = re.compile(r"(\s*)```(?:json)?(?=\n)")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"The JSON has the key {key[:40]!a} twice in one object. Keep one.")
        data[key] = value
    return data


def read_json(source: Source) -> dict[str, Any] | list[Any] | None:
    """The object or list that the source holds, or None unless it is JSON."""
    if isinstance(source, bytes) and not re.search(
        rb"^\W{0,200}?(?:j\W?s\W?o\W?n\W{1,9}?)?[\[{]", source
    ):
        return None
    text = decode(source, [])
    if fenced := _FENCED.match(text):
        text = fenced[1] + text[fenced.end() :].rstrip().removesuffix("```")
    if not _OPENS_AS_JSON.match(text):
        return None
    try:
        data: dict[str, Any] | list[Any] = json.loads(text, object_pairs_hook=_object)
        if _SURROGATE_ESCAPE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        if not _SURELY_JSON.match(text):
            return None
        raise InputError(
            f"Line {error.lineno}: this looks like JSON, but it breaks off at character "
            f"{error.colno} ({error.msg}). Check the commas, quotes and brackets there.",
            line=error.lineno,
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            "This JSON is nested too deeply, or holds a number or a character that cannot be read."
        ) from None
    return data


def form_section(source: Source, section: str = "") -> object:
    """What an editor sent for that section: "" if it sent nothing, None if no editor sent this."""
    data = read_json(source)
    if not isinstance(data, dict) or not isinstance(form := data.get("form"), dict):
        return None
    if not section and len(form) == 1:
        (section,) = form
    if not section and form and section not in form:
        raise InputError("This form has several sections, but the answer has one. Send one.")
    return form.get(section) or ""


def form_text(source: Source, section: str = "") -> Source:
    """The text section of an editor's form, or the source itself if it is not a form."""
    value = form_section(source, section)
    if value is None:
        return source
    if not isinstance(value, str):
        raise InputError(f"The form's {section or 'only'} section must be a string of text.")
    return value
