"""The calls and matches of a recursive-descent parser, and the program that the solution shows."""

import contextlib
import io
import subprocess
import sys

import pytest

import grader
from grader.engine.grammar import Grammar
from tests.support.grammars import DANGLING_ELSE, EXPRESSION, EXPRESSION_LL
from tests.support.trace_students import exercises

KIND = "recursive-descent"
MOVES = [
    "call E",
    "call T",
    "call F",
    "match id",
    "call T'",
    "call E'",
    "match +",
    "call T",
    "call F",
    "match id",
    "call T'",
    "call E'",
    "accept",
]


def marked(moves, text="id + id"):
    return grader.grade(EXPRESSION_LL, KIND, "\n".join(moves), input=text)


def output_of(program, tokens, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["parser.py", *tokens])
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        exec(program, {})
    return out.getvalue()


@pytest.mark.parametrize(("text", "status"), [("id + id", 0), ("id + + id", 1)])
def test_the_program_runs_and_what_it_prints_earns_full_marks(text, status, tmp_path):
    solution = grader.solve(EXPRESSION_LL, KIND, input=text)
    program = solution.to_dict()["program"]
    assert program.strip() in solution.render("text")
    (tmp_path / "parser.py").write_text(program, encoding="utf-8")
    command = [sys.executable, "-I", tmp_path / "parser.py", *text.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status
    assert done.stdout.splitlines() == (MOVES if status == 0 else [*MOVES[:8], "error"])
    assert marked([done.stdout], text).correct


def test_the_program_agrees_with_a_predictive_parser(monkeypatch):
    for grammar, _, tokens, rows, _ in exercises("ll1-trace", 12, 3):
        options = {"input": " ".join(tokens)}
        program = grader.solve(grammar, KIND, **options).to_dict()["program"]
        printed = output_of(program, tokens, monkeypatch)
        moves = [f"{row.verb.replace('expand', 'call')} {row.symbols[-1]}" for row in rows[:-1]]
        assert printed.splitlines()[: len(moves)] == moves
        assert printed.split()[-1] == rows[-1].verb
        assert grader.grade(grammar, KIND, printed, **options).correct


def test_symbols_stay_text_in_the_program(monkeypatch):
    tokens = ["'", '"', "\\", "');print('x"]
    rules = [("a-b", [*tokens, "a_b", "match"]), ("a_b", []), ("match", [])]
    solution = grader.solve(Grammar.from_rules(rules), KIND, input=" ".join(tokens))
    assert output_of(solution.to_dict()["program"], tokens, monkeypatch).splitlines() == [
        "call a-b",
        *(f"match {token}" for token in tokens),
        *("call a_b", "call match", "accept"),
    ]


@pytest.mark.parametrize("index", range(len(MOVES) - 1))
def test_a_lost_added_or_changed_move_is_one_finding(index):
    before, after = MOVES[:index], MOVES[index:]
    for moves, verdict in (
        ([*before, *after[1:]], "missing"),
        ([*before, "match *", *after], "extra"),
        ([*before, "match *", *after[1:]], "wrong"),
    ):
        report = marked(moves)
        assert [(f.row, f.verdict) for f in report.findings] == [(str(index + 1), verdict)]
        assert 12 / 13 <= report.score < 1


def test_skipping_to_accept_earns_one_move():
    assert marked(["accept"]).score == 1 / 13


@pytest.mark.parametrize("ending", ["call T, error", "call T, call F, error"])
def test_a_procedure_with_one_rule_may_put_the_error_off(ending):
    assert marked([*MOVES[:7], ending], "id + + id").correct


@pytest.mark.parametrize(
    ("grammar", "text", "cause"),
    [(EXPRESSION, "id", "left-recursive"), (DANGLING_ELSE, "a", "cannot choose between")],
)
def test_a_grammar_that_is_not_ll1_is_refused(grammar, text, cause):
    with pytest.raises(grader.InputError, match=cause):
        grader.solve(grammar, KIND, input=text)


def test_a_program_alone_is_no_answer():
    with pytest.raises(grader.InputError, match="This is a program"):
        marked(["def E():", "    T()", "    E2()"])
