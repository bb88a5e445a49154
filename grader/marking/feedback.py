"""Feedback levels: how much of a report a student may see.

Each level is built up from the fields that it allows, so a field that is added to reports stays
hidden until it is named here.
"""

from typing import Any, Literal

Level = Literal["score", "cells", "hints", "solution"]
LEVELS: tuple[Level, ...] = ("score", "cells", "hints", "solution")

_OWN_WORK = ("kind", "score", "correct", "warnings", "sheets", "trees")


def at_level(report: dict[str, Any], level: Level) -> dict[str, Any]:
    """The part of `Report.to_dict()` that the level shows. At `hints`, `why` holds the hint."""
    if level == "solution":
        return report
    shown = {key: report[key] for key in _OWN_WORK}
    shown.update(findings=[], summaries=[])
    if level == "score":
        return shown
    for finding in report["findings"]:
        place = {key: finding[key] for key in ("row", "column", "section", "verdict", "given")}
        if finding["secret_column"]:
            place["column"] = ""
        if level == "hints":
            place |= {"mistake": finding["mistake"], "why": finding["hint"]}
        shown["findings"].append(place)
    if level == "hints":
        shown["summaries"] = [
            {"mistake": summary["mistake"], "why": summary["hint"]}
            for summary in report["summaries"]
            if summary["hint"]
        ]
    return shown
