"""Marks the `synch` entries of an LL(1) table, and joins that mark with the one for the trace."""

from collections.abc import Iterator
from dataclasses import replace

from grader.engine.grammar import Grammar
from grader.engine.ll1 import ll1_table
from grader.engine.parsers.ll import RecoveringParser, synch_cells
from grader.engine.sets import follow_sets
from grader.marking.earlier import Earlier, EarlierPart
from grader.marking.ll1.mistaken import table_by
from grader.marking.ll1.own_sets import own_sets
from grader.marking.ll1.table import Synch, mark_ll1_table
from grader.marking.report import Report
from grader.marking.traces.ll import RecoveryReferee, own_predictions, shown_table, why_synch
from grader.marking.traces.score import OwnWork
from grader.notation.answers import LL1TableAnswer
from grader.notation.document import Block, Heading, Paragraph, Table
from grader.notation.recovery import TABLE, TRACE
from grader.notation.sets import braced

_SYNCH_RULE = "A cell says synch if it has no rule and lies under FOLLOW of its row."


def _in_section(report: Report, section: str) -> Report:
    return replace(
        report,
        findings=tuple(replace(finding, section=section) for finding in report.findings),
        sheets=tuple(replace(sheet, section=section) for sheet in report.sheets),
    )


def mark_synch_table(
    grammar: Grammar, answer: LL1TableAnswer, earlier: Earlier, share: float
) -> Report:
    def why(row: str, column: str) -> str:
        return why_synch(grammar, row, column, column in ll1_table(grammar).get(row, {}))

    carried = None
    if sets := own_sets(grammar, earlier):
        filled = table_by(grammar, sets)
        under_follow = {(row, column) for row, follow in sets[1].items() for column in follow}
        carried = under_follow - filled.keys()
    synch = Synch(synch_cells(grammar), why, _SYNCH_RULE, carried)
    return _in_section(mark_ll1_table(grammar, answer, earlier, share, synch), TABLE)


def own_recovery(
    grammar: Grammar, answer: LL1TableAnswer, report: Report, share: float
) -> OwnWork | None:
    """The parser that the student's table makes, if its errors may be carried."""
    if not report.findings or not EarlierPart(answer, report).carries:
        return None
    parser = RecoveringParser(grammar, own_predictions(grammar, answer), answer.synch)
    return OwnWork(RecoveryReferee(parser), "table", share)


def joined_reports(table: Report, trace: Report, trace_share: float) -> Report:
    trace = _in_section(trace, TRACE)
    return replace(
        table,
        score=table.score + trace_share * (trace.score - table.score),
        findings=table.findings + trace.findings,
        sheets=table.sheets + trace.sheets,
    )


def synch_steps(grammar: Grammar) -> Iterator[Block]:
    yield Heading("Where synch goes")
    yield Paragraph(_SYNCH_RULE)
    cells = synch_cells(grammar)
    rows = tuple(
        (row, braced(grammar, follow), braced(grammar, [s for s in follow if (row, s) in cells]))
        for row, follow in follow_sets(grammar).items()
        if row in grammar.nonterminals
    )
    yield Table(("Nonterminal", "FOLLOW", "Synch under"), rows)
    yield shown_table(grammar, cells)
