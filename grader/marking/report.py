"""What marking makes of one answer."""

from collections.abc import Sized
from dataclasses import dataclass, field
from typing import Any, Literal

from grader.engine.trees import Tree

Verdict = Literal["wrong", "missing", "extra", "carried"]


def verdict_on(given: Sized, expected: Sized) -> Verdict:
    """The verdict on a cell that is known to be faulty."""
    return "missing" if not given else "wrong" if expected else "extra"


@dataclass(frozen=True)
class Finding:
    """One faulty cell, in the student's own names.

    `why` argues from the grammar and may give the answer away. `hint` states the rule that was
    broken and never does. Where the place itself is part of the answer, such as an item that was
    left out, `secret_column` keeps it from the lower feedback levels.
    """

    row: str
    column: str
    verdict: Verdict
    given: tuple[str, ...]
    expected: tuple[str, ...]
    why: str
    hint: str
    mistake: str | None = None
    section: str = ""  # The section of the form, for a kind that has several.
    secret_column: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "given": list(self.given), "expected": list(self.expected)}


@dataclass(frozen=True)
class Summary:
    """One cause behind several findings, or a remark on the whole answer.

    `why` and `hint` are as in a finding. An empty `hint` is not shown.
    """

    why: str
    hint: str
    mistake: str | None = None
    cells: tuple[tuple[str, str], ...] = ()  # The (row, column) of the findings that it explains.

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "cells": [list(cell) for cell in self.cells]}


@dataclass(frozen=True)
class Sheet:
    """The student's answer as it was read, on which findings are shown by row and column.

    It holds nothing of the reference. Without `columns`, each row is a list of its own, as the
    items of a state are.
    """

    corner: str
    columns: tuple[str, ...]
    rows: dict[str, dict[str, str]]
    section: str = ""

    def to_dict(self) -> dict[str, Any]:
        # Lists, since a JSON object need not keep its order.
        rows = [
            {"row": row, "cells": [list(cell) for cell in cells.items()]}
            for row, cells in self.rows.items()
        ]
        return {**vars(self), "columns": list(self.columns), "rows": rows}


@dataclass(frozen=True)
class Report:
    score: float
    findings: tuple[Finding, ...] = ()
    summaries: tuple[Summary, ...] = ()
    sheets: tuple[Sheet, ...] = ()
    trees: tuple[Tree, ...] = ()  # The student's own, to be drawn back to them.
    states: dict[str, int] = field(default_factory=dict)  # Their names to the reference's numbers.
    kind: str = ""
    warnings: tuple[str, ...] = ()  # On how the answer was read. Shown at every feedback level.

    @property
    def correct(self) -> bool:
        return self.score == 1 and not self.findings

    def to_dict(self) -> dict[str, Any]:
        """Everything, as at the feedback level `solution`."""
        return {
            "kind": self.kind,
            "score": rounded(self.score),
            "correct": self.correct,
            "warnings": list(self.warnings),
            "findings": [finding.to_dict() for finding in self.findings],
            "summaries": [summary.to_dict() for summary in self.summaries],
            "sheets": [sheet.to_dict() for sheet in self.sheets],
            "trees": [tree.to_dict() for tree in self.trees],
            "states": dict(self.states),
        }


def rounded(score: float) -> float:
    """Four decimals, but one slip in a huge table never rounds up to full marks."""
    return 1.0 if score >= 1 else min(round(score, 4), 0.9999)
