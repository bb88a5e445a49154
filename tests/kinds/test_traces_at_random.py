"""Traces that were worked out independently, in random mixes of notations."""

import pytest

import grader
from tests.support.trace_notations import Style, workbook
from tests.support.trace_students import SUITS, exercises, slipped

every_kind = pytest.mark.parametrize("kind", SUITS)


def findings(grammar, kind, answer, tokens):
    """Those on the trace, which for ll1-recovery comes here without its table."""
    try:
        report = grader.grade(grammar, kind, answer, input=" ".join(tokens))
    except grader.InputError as error:
        error.add_note(f"{grammar}\n{tokens}\n{answer}")
        raise
    assert (report.score == 1) == (not report.findings)
    return [finding for finding in report.findings if finding.section != "table"]


@every_kind
def test_a_right_trace_has_no_finding_in_any_notation(kind):
    for grammar, naive, tokens, rows, random in exercises(kind, 12, 8):
        answer = Style(kind, naive, random).write(rows)
        assert findings(grammar, kind, answer, tokens) == [], f"{grammar}\n{answer}"


@every_kind
def test_a_right_trace_has_no_finding_in_a_workbook(kind):
    grammar, naive, tokens, rows, random = next(exercises(kind, 12, 1))
    assert findings(grammar, kind, workbook(Style(kind, naive, random).table(rows)), tokens) == []


@every_kind
def test_one_slip_is_one_finding_on_its_line(kind):
    for grammar, naive, tokens, rows, random in exercises(kind, 12, 8, seed=1):
        if len(rows) < 4:
            continue
        style = Style(kind, naive, random)
        faulty, index = slipped(rows, naive, random)
        if style.table(faulty) != style.table(rows):
            answer = style.write(faulty)
            found = findings(grammar, kind, answer, tokens)
            assert [finding.row for finding in found] == [str(index + 1)], f"{grammar}\n{answer}"


@pytest.mark.parametrize("kind", [kind for kind in SUITS if kind != "ll1-recovery"])
def test_skipping_to_the_end_earns_two_steps_at_most(kind):
    for grammar, naive, tokens, rows, random in exercises(kind, 12, 2, seed=2):
        if len(rows) > 6:
            answer = Style(kind, naive, random).write([rows[0], rows[-1]])
            report = grader.grade(grammar, kind, answer, input=" ".join(tokens))
            assert report.score <= 2 / len(rows), f"{grammar}\n{answer}"
