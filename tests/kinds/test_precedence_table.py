"""Operator-precedence tables, against the one in Aho and Ullman and against the definition."""

import json
from random import Random

import pytest

import grader
from tests.support import trace_notations as containers
from tests.support.grammars import EXPRESSION
from tests.support.trace_students import edge_terminals, precedence_cells, suitable

KIND = "precedence-table"
TABLE = """\
;+;*;(;);id;$
+;>;<;<;>;<;>
*;>;>;<;>;<;>
(;<;<;<;=;<;
);>;>;;>;;>
id;>;>;;>;;>
$;<;<;<;;<;"""
SETS = """\
LEADING(E) = {+, *, (, id}
LEADING(T) = {*, (, id}
LEADING(F) = {(, id}
TRAILING(E) = {+, *, ), id}
TRAILING(T) = {*, ), id}
TRAILING(F) = {), id}
"""
CELLS, MEMBERS = 29, 18


def faults(report):
    return [(finding.row, finding.column, finding.verdict) for finding in report.findings]


def test_the_textbook_table_is_right_for_the_layered_grammar_and_for_the_declared_one():
    assert grader.grade(EXPRESSION, KIND, TABLE).correct
    assert grader.grade("%left +\n%left *\nE -> E + E | E * E | ( E ) | id", KIND, TABLE).correct


def test_tables_and_sets_by_the_definition_are_right_in_any_container():
    random = Random(1)
    for grammar, naive in suitable("precedence-trace", 20):
        cells, signs = precedence_cells(naive), random.choice(containers.SIGNS)
        terminals = random.sample([*naive.terminals, "$"], len(naive.terminals) + 1)
        relation = {pair: signs.get(min(cell), min(cell)) for pair, cell in cells.items()}
        table = [["", *terminals]]
        table += [[a, *(relation.get((a, b), "") for b in terminals)] for a in terminals]
        sides = edge_terminals(naive, 1), edge_terminals(naive, -1)
        sets = [["Nonterminal", "FIRSTVT", "LASTVT"]]
        sets += [[n, *(" ".join(sorted(s[n])) for s in sides)] for n in grammar.nonterminals]
        for write in containers.HEADED[:-1]:
            assert grader.grade(grammar, KIND, write(table)).correct, write(table)
            both = "\n\n".join(random.sample([write(sets), write(table)], 2))
            assert grader.grade(grammar, KIND, both, leading_trailing=True).correct, both


def test_one_wrong_relation_costs_one_cell_and_is_argued_from_the_grammar():
    report = grader.grade(EXPRESSION, KIND, TABLE.replace("+;>;<", "+;>;>"))
    assert (report.score, faults(report)) == (1 - 1 / CELLS, [("+", "*", "wrong")])
    assert "* is in LEADING(T)" in report.findings[0].why


@pytest.mark.parametrize(
    ("declared", "cell"), [("%left", ["⋗"]), ("%right", ["⋖"]), ("%nonassoc", None)]
)
def test_associativity_decides_the_diagonal(declared, cell):
    table = grader.solve(f"{declared} ^\nE -> E ^ E | id", KIND).to_dict()["table"]
    assert table["^"].get("^") == cell


def test_a_conflict_is_part_of_the_answer():
    answer = "+ < +\n+ < id\n+ > $\nid > +\nid > $\n$ < +\n$ < id"
    (finding,) = grader.grade("E -> E + E | id", KIND, answer).findings
    assert (finding.expected, finding.mistake) == (("⋖", "⋗"), "conflict-hidden")
    assert grader.grade("E -> E + E | id", KIND, answer + "\n+ > +").correct


def test_cells_are_carried_from_the_students_own_sets():
    sets = SETS.replace("LEADING(T) = {*, ", "LEADING(T) = {")
    answer = sets + TABLE.replace("+;>;<", "+;>;")
    report = grader.grade(EXPRESSION, KIND, answer, leading_trailing=True)
    assert faults(report) == [("T", "LEADING", "missing"), ("+", "*", "carried")]
    assert report.score == 1 - 1 / (CELLS + MEMBERS)


def test_sets_that_are_not_asked_for_are_not_marked():
    report = grader.grade(EXPRESSION, KIND, SETS.replace("+, ", "") + TABLE)
    assert report.correct and "not asked for" in report.warnings[0]


def test_relations_may_be_terminals_too():
    grammar = "%nonassoc < =\nE -> E < E | E = E | id"
    rows = [["", "<", "=", "id", "$"], ["<", "", "", "<", ">"], ["=", "", "", "<", ">"]]
    rows += [["id", ">", ">", "", ">"], ["$", "<", "<", "<", ""]]
    for answer in (containers.tsv(rows), containers.markdown(rows), json.dumps(rows)):
        assert grader.grade(grammar, KIND, answer).correct, answer


@pytest.mark.parametrize(
    ("grammar", "reason"),
    [("S -> a S | ε", "rule 2 .* is an ε-rule"), ("S -> S S | a", "adjacent nonterminals S and S")],
)
def test_other_grammars_are_refused_with_the_reason(grammar, reason):
    with pytest.raises(grader.InputError, match=reason):
        grader.solve(grammar, KIND)


def test_an_unreadable_cell_is_named():
    with pytest.raises(grader.InputError, match="s4 is not a relation") as raised:
        grader.grade(EXPRESSION, KIND, TABLE.replace("=", "s4"))
    assert (raised.value.line, raised.value.row, raised.value.column) == (4, "(", ")")
