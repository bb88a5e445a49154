"""A student who makes a named mistake is told so."""

import pytest

from grader.marking.lr.table import mark_lr_table
from tests.support.grammars import ASSIGNMENT, TWO_CS, build
from tests.support.lr_rates import recognition, table_report
from tests.support.lr_students import TABLE_MISTAKES
from tests.support.naive import Naive
from tests.support.tables import as_answer


@pytest.mark.parametrize("case", TABLE_MISTAKES, ids=lambda case: f"{case[0]} {case[1]}")
def test_the_mistake_is_named(case):
    changed, told = recognition(table_report, case, 30)
    assert changed >= 5
    assert told / changed >= 0.95


def marked(text, asked, built):
    rows = Naive.of(text).lr_table(built)
    table = {str(state): row for state, row in enumerate(rows)}
    return mark_lr_table(build(text), asked, as_answer(table), {}, 1.0)


def test_the_slr_table_for_lalr_is_one_finding_with_its_reason():
    report = marked(ASSIGNMENT, "lalr", "slr")
    (finding,) = report.findings
    assert (finding.column, finding.mistake) == ("=", "follow-as-lookahead")
    assert finding.why == (
        f"In state {finding.row}, R -> L • has only $ as lookahead: = can follow R elsewhere, "
        "but not after the prefix L."
    )
    assert [summary.why for summary in report.summaries] == [
        "This is the SLR(1) table: you reduced on FOLLOW, not on the items' lookaheads."
    ]


def test_states_merged_or_not_cost_their_cells_once():
    """The canonical table has 21 cells and the LALR one 18. The twins hold 3, 1 and 1 at least."""
    merged, unmerged = marked(TWO_CS, "clr", "lalr"), marked(TWO_CS, "lalr", "clr")
    assert merged.score == pytest.approx(16 / 21)
    assert {finding.mistake for finding in merged.findings} == {"states-merged"}
    assert len(unmerged.findings) == 5
    assert [summary.mistake for summary in unmerged.summaries] == ["states-not-merged"]
