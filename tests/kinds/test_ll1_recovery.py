"""Example 4.36 of Aho et al.: the table with synch entries, and the moves on `) id * + id`."""

import json

import pytest

import grader
from tests.support import trace_notations as containers
from tests.support.grammars import EXPRESSION_LL

TABLE = """\
Nonterminal;id;+;*;(;);$
E;E->TE';;;E->TE';synch;synch
E';;E'->+TE';;;E'->ε;E'->ε
T;T->FT';synch;;T->FT';synch;synch
T';;T'->ε;T'->*FT';;T'->ε;T'->ε
F;F->id;synch;synch;F->(E);synch;synch"""
TRACE = """\
Stack;Input;Remark
E$;)id*+id$;error, skip )
E$;id*+id$;
TE'$;id*+id$;
FT'E'$;id*+id$;
idT'E'$;id*+id$;
T'E'$;*+id$;
*FT'E'$;*+id$;
FT'E'$;+id$;error, M[F, +] = synch
T'E'$;+id$;
E'$;+id$;
+TE'$;+id$;
TE'$;id$;
FT'E'$;id$;
idT'E'$;id$;
T'E'$;$;
E'$;$;
$;$;"""
SIZE = 13 + 9 + 17  # Rules, synch entries and steps.


def rows(text):
    return [line.split(";") for line in text.splitlines()]


def marked(answer, earlier=None):
    return grader.grade(EXPRESSION_LL, "ll1-recovery", answer, earlier, input=") id * + id")


def faults(report):
    return [(f.section, f.row, f.column, f.verdict) for f in report.findings]


@pytest.mark.parametrize("gap", ["\n\n", "\n\nThe moves:\n"])
@pytest.mark.parametrize(
    "container", ["tsv", "comma_separated", "markdown", "aligned", "latex", "web_page"]
)
def test_both_parts_are_found_in_one_text_in_either_order(container, gap):
    table, trace = (getattr(containers, container)(rows(text)) for text in (TABLE, TRACE))
    assert marked(table + gap + trace).correct
    assert marked(gap + trace + "\n\n" + table).correct


def test_both_parts_are_found_in_a_form_and_in_one_sheet():
    assert marked(json.dumps({"form": {"table": rows(TABLE), "trace": rows(TRACE)}})).correct
    assert marked(containers.workbook([*rows(TABLE), [], *rows(TRACE)])).correct


def test_with_no_input_the_table_is_the_whole_answer():
    assert grader.grade(EXPRESSION_LL, "ll1-recovery", TABLE).correct
    plain = grader.grade(EXPRESSION_LL, "ll1-recovery", TABLE.replace("synch", ""))
    assert (plain.score, len(plain.findings)) == (13 / 22, 9)


def test_the_score_counts_cells_and_steps():
    assert marked(TABLE).score == pytest.approx(22 / SIZE)
    assert marked(TRACE).score == pytest.approx(17 / SIZE)


def test_a_bare_error_does_not_end_the_trace():
    report = marked(f"{TABLE}\n\nStack;Input;Action\nE$;)id*+id$;error")
    assert faults(report) == [("trace", "2", "stack", "missing")]


def test_a_trace_that_follows_a_missing_synch_is_carried():
    table = TABLE.replace("F->id;synch", "F->id;")
    before, _ = TRACE.split("FT'E'$;+id$")
    trace = before + "FT'E'$;+id$;skip +\nFT'E'$;id$;\nidT'E'$;id$;\nT'E'$;$;\nE'$;$;\n$;$;"
    report = marked(f"{table}\n\n{trace}")
    assert faults(report) == [("table", "F", "+", "missing"), ("trace", "8", "action", "carried")]
    assert report.score == pytest.approx(1 - 1 / SIZE)
    assert "+ is in FOLLOW(F)" in report.findings[0].why


def test_synch_entries_are_carried_from_follow():
    follow = "\n".join(
        f"FOLLOW({left}) = {{{members} ), $}}"
        for left, members in {"E": "", "E'": "", "T": "+,", "T'": "+,", "F": "+,"}.items()
    )
    table = TABLE.replace("F->id;synch;synch", "F->id;synch;")
    report = grader.grade(EXPRESSION_LL, "ll1-recovery", table, {"follow": follow})
    assert (report.score, faults(report)) == (1, [("table", "F", "*", "carried")])


def test_the_only_symbol_may_be_popped_at_a_synch_cell():
    trace = "Stack;Input;Action\nE$;)id*+id$;pop E\n$;)id*+id$;error"
    assert marked(f"{TABLE}\n\n{trace}").correct


def test_a_move_that_fits_neither_table_is_wrong():
    table = TABLE.replace("F->id;synch", "F->id;F->(E)")
    report = marked(f"{table}\n\n{TRACE.replace('error, M[F, +] = synch', 'skip +')}")
    assert faults(report) == [("table", "F", "+", "wrong"), ("trace", "8", "action", "wrong")]
