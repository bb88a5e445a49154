"""Lays a report's findings over the student's own sheets, ready for a template."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from grader.engine.trees import Tree
from grader.kinds.forms import Section
from grader.kinds.part import Part
from grader.web.pages.diagrams import MAX_TREE_NODES

MEANINGS = {
    "right": "Right",
    "wrong": "Wrong",
    "missing": "Missing",
    "extra": "Should not be there",
    "carried": "Carried from your earlier answer",
}


@dataclass
class Cell:
    text: str = ""
    verdict: str = ""
    place: str = ""
    findings: list[int] = field(default_factory=list)  # Positions in the report's list.


@dataclass(frozen=True)
class MarkedSheet:
    title: str
    corner: str
    columns: tuple[str, ...]
    groups: tuple[tuple[str, int], ...]
    rows: dict[str, list[Cell]]

    @property
    def wordy(self) -> bool:
        return is_wordy([cell.text for cell in row] for row in self.rows.values())


def is_wordy(rows: Iterable[Sequence[str]]) -> bool:
    """Whether cells are long enough to read better from the left than centred."""
    return any(len(cell) > 9 for row in rows for cell in row)


class Marked:
    """`report` is `Report.to_dict()`, as a feedback level left it."""

    def __init__(self, report: Mapping[str, Any], part: Part) -> None:
        self._report = report
        self._sections = {section.name: section for section in part.form().sections}
        corners = {sheet["section"]: sheet["corner"] for sheet in report["sheets"]}
        self.findings = [
            {**finding, "place": _place(finding, corners.get(finding["section"], ""))}
            for finding in report["findings"]
        ]
        self.summaries = list(dict.fromkeys(summary["why"] for summary in report["summaries"]))
        sheets = map(self._mark, report["sheets"])
        self.sheets = [sheet for sheet in sheets if sheet.rows]
        self.trees = [_tree(tree, MAX_TREE_NODES) for tree in report["trees"]]
        cells = [cell for sheet in self.sheets for row in sheet.rows.values() for cell in row]
        used = {cell.verdict for cell in cells}
        self.legend = [(verdict, text) for verdict, text in MEANINGS.items() if verdict in used]
        self.has_unplaced = sum(len(cell.findings) for cell in cells) < len(self.findings)

    @property
    def tally(self) -> str:
        if self._report["correct"]:
            return "All correct."
        counts = Counter(finding["verdict"] for finding in self.findings)
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in MEANINGS if counts[verdict])

    def _mark(self, sheet: Mapping[str, Any]) -> MarkedSheet:
        # At the level `score` there are no findings, so a cell without one need not be right.
        sound = "right" if self.findings or self._report["correct"] else ""
        rows = {
            row["row"]: {key: Cell(text, sound if text else "") for key, text in row["cells"]}
            for row in sheet["rows"]
        }
        columns = tuple(sheet["columns"])
        for number, finding in enumerate(self.findings):
            row, column = finding["row"], finding["column"]
            fits = column in columns or not columns
            if finding["section"] != sheet["section"] or not row or not fits:
                continue
            cell = rows.setdefault(row, {}).setdefault(column, Cell(_stand_in(finding, columns)))
            if not cell.findings or cell.verdict == "carried":
                cell.verdict, cell.place = finding["verdict"], finding["place"]
            cell.findings.append(number)
        section = self._sections.get(sheet["section"], Section("text"))
        return MarkedSheet(
            section.title,
            sheet["corner"],
            columns,
            section.groups if section.header[1:] == columns else (),
            {
                name: [cells.get(column, Cell()) for column in columns or cells]
                for name, cells in rows.items()
            },
        )


def _place(finding: Mapping[str, Any], corner: str) -> str:
    row = f"{corner.lower()} {finding['row']}".strip() if finding["row"] else ""
    return ", ".join(filter(None, (row, finding["column"])))


def _stand_in(finding: Mapping[str, Any], columns: tuple[str, ...]) -> str:
    """What to show where the student wrote nothing. In a list, the place is the entry itself."""
    return "" if columns else finding["column"] or "(left out)"


def _tree(data: Mapping[str, Any], depth: int) -> Tree:
    """Cut off at a depth that is too large to draw in any case."""
    if data["children"] is None or depth < 0:
        return Tree(data["symbol"])
    return Tree(data["symbol"], tuple([_tree(child, depth - 1) for child in data["children"]]))
