"""The same student's marked answers to other parts, for follow-through."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from grader.marking.report import Report


class EarlierPart(NamedTuple):
    answer: Any  # What that kind's reader returned.
    report: Report

    @property
    def carries(self) -> bool:
        """Errors carry only from a part that earned half, so that emptying it never pays."""
        return self.report.score >= 0.5


Earlier = Mapping[str, EarlierPart]  # By kind.


def carrying(earlier: Earlier, *kinds: str) -> EarlierPart | None:
    """The first of these parts whose errors may be carried."""
    return next((earlier[k] for k in kinds if k in earlier and earlier[k].carries), None)
