"""The names that pages give to settings, and the numbers that people type into them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from grader.engine.errors import InputError
from grader.generator import TARGETS, classics
from grader.kinds import get_kind
from grader.service.specs import QuestionSpec
from grader.web.pages.teaching.routes import blueprint

FEEDBACK = {
    "score": "The score only",
    "cells": "Which cells are wrong",
    "hints": "Wrong cells, with hints",
    "solution": "Reasons and the solution",
}
_LABELS = {
    "opens_at": "“Opens”",
    "due_at": "“Due”",
    "closes_at": "“Late work ends”",
    "late_penalty": "late penalty",
    "extra_attempts": "extra attempts",
    "time_zone": "time zone",
}
_FIELD = re.compile(rf"\b({'|'.join(_LABELS)})\b")
_INDEXED = re.compile(r"\b(question|part)s\[(\d+)\](\.?)")


@contextmanager
def in_the_forms_words() -> Iterator[None]:
    """Rewords an error that names the API's fields, such as `questions[0].weight`."""
    try:
        yield
    except InputError as error:
        text = _FIELD.sub(lambda found: _LABELS[found[0]], str(error))
        text = _INDEXED.sub(lambda at: f"{at[1]} {int(at[2]) + 1}{at[3] and ', '}", text)
        error.args = (text[:1].upper() + text[1:],)
        raise


def share_of(percentage: str, what: str) -> float:
    """0.125 for `12.5`, `12,5` or `12.5 %`."""
    try:
        number = float(percentage.replace("%", "").replace(",", "."))
    except ValueError:
        number = -1
    if not 0 <= number <= 100:
        raise InputError(f"{what} must be a percentage from 0 to 100, not {percentage!r}.")
    return round(number / 100, 12)


@blueprint.app_template_filter()
def plain_number(number: float) -> str:
    return f"{number:.12g}"


@blueprint.app_template_filter()
def local_time(moment: datetime, zone: str | None = None) -> str:
    """As a field for a date and time holds it."""
    local = moment.astimezone(ZoneInfo(zone)) if zone else moment
    return f"{local:%Y-%m-%dT%H:%M:%S}".removesuffix(":00")


@cache
def _zones() -> list[str]:
    regions = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
    return ["UTC", *sorted(z for z in available_timezones() if z.partition("/")[0] in regions)]


@blueprint.app_template_global()
def time_zones(chosen: str) -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in dict.fromkeys([*_zones(), chosen])]


@blueprint.app_template_filter()
def grammar_source(question: QuestionSpec) -> str:
    if question.generate is not None:
        target = question.generate.get("target", question.generate.get("class"))
        return f"A grammar for each student: {TARGETS[str(target)].label}"
    if question.classic is not None:
        return f"One grammar for all: {classics()[question.classic].title}"
    return "Your own grammar, for all"


@blueprint.app_template_filter()
def kind_title(name: str) -> str:
    return get_kind(name).title


@blueprint.context_processor
def _choices() -> dict[str, Any]:
    return {
        "feedback_levels": FEEDBACK,
        "targets": {name: target.label for name, target in TARGETS.items()},
        "classics": {name: classic.title for name, classic in classics().items()},
    }
