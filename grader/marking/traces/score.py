"""Turns the slips in a trace into a report, with follow-through from the student's own table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from grader.engine.errors import LimitError
from grader.engine.parsers.base import run
from grader.marking.report import Finding, Report, Sheet
from grader.marking.traces.judge import Judgement, Slip, judge
from grader.marking.traces.referee import Referee
from grader.notation.traces.lines import STEP, Family, Trace
from grader.notation.traces.writing import columns

_OWN_SEARCH = 2_000  # Configurations tried to learn how long the run of a student's table is.


class OwnWork(NamedTuple):
    """The parser that the student's earlier answer makes."""

    referee: Referee
    source: str  # What to call that answer: "table".
    share: float


def _score(judgement: Judgement, slips: Sequence[Slip], length: int) -> float:
    """The right lines over the steps of the solution, or of the answer if it has more."""
    if not slips:
        return 1.0
    spoiled = {slip.line for slip in slips if slip.spoils_line}
    # Going round a cycle of the grammar breaks no rule, but it earns nothing either.
    right = len({found[0] for line, found in enumerate(judgement.readings) if line not in spoiled})
    cost = sum({slip.line: slip.cost for slip in reversed(slips)}.values())
    return right / max(length, right + cost)


def _carried(finding: Finding, source: str) -> Finding:
    hint = f"This follows from your own {source}, where the fault lies."
    return replace(finding, verdict="carried", why=f"{hint} {finding.why}", hint=hint)


def trace_report(
    family: Family,
    tokens: Sequence[str],
    trace: Trace,
    judgement: Judgement,
    length: int,
    own: OwnWork | None = None,
) -> Report:
    """`length` is the number of steps in the solution."""
    slips = judgement.slips
    score, findings = _score(judgement, slips, length), [slip.finding for slip in slips]
    theirs = judge(own.referee, tokens, trace, is_own=True) if own and slips and trace else None
    if own and theirs and len(theirs.slips) < len(slips):
        # A line is at fault only if it is so by both tables.
        faulty = {slip.line for slip in slips} & {slip.line for slip in theirs.slips}
        if kept := [slip for slip in theirs.slips if slip.line in faulty]:
            with suppress(LimitError):
                parser = own.referee.parser
                length = len(run(parser, parser.start(tokens), _OWN_SEARCH))
        elif theirs.slips and theirs.slips[-1].line >= len(judgement.readings):
            kept = theirs.slips[-1:]  # It lies past where the right table has stopped.
            findings.append(kept[0].finding)
        score += own.share * max(_score(theirs, kept, length) - score, 0)
        for index, slip in enumerate(slips):
            if slip.line not in faulty:
                findings[index] = _carried(slip.finding, own.source)
    rows = {str(number): line.cells for number, line in enumerate(trace, 1)}
    sheet = Sheet(STEP, columns(family), rows)
    return Report(score, tuple(findings), sheets=(sheet,))
