"""Paper exams, compiled by the real pdflatex."""

import re
import subprocess

import pytest
from click.testing import CliRunner

import grader
from grader.cli import main
from grader.notation.render import render
from grader.service.paper.exams import PrintRun, compose, exam_for
from grader.service.paper.latex import write_latex
from grader.service.specs import AssignmentSpec
from tests.support.programs import require

GENERATED = {
    "weight": 3,
    "generate": {"target": "slr", "max_states": 11},
    "parts": [{"kind": "first-follow"}, {"kind": "slr-table", "weight": 2}],
}
TRACE = {"classic": "expressions", "parts": [{"kind": "lr-trace"}]}
HOSTILE = ["\\input{secret}", '"', "<script>", "50%", "a_b", "#&~^", "\\end{document}", "[x]", "*"]


def spec(*questions, **settings):
    return AssignmentSpec.checked({"title": "Exam", "questions": list(questions), **settings})


def compiled(latex, folder):
    """The text of each page. Nothing may run off the paper."""
    (folder / "exam.tex").write_text(latex, encoding="utf-8")
    pdflatex = require("pdflatex", install="TeX Live")
    command = [pdflatex, "-interaction=nonstopmode", "-no-shell-escape", "exam.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert all(float(over) < 30 for over in re.findall(r"Overfull .hbox \(([\d.]+)pt", run.stdout))
    command = [require("pdftotext", install="Poppler"), "-layout", "exam.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout.split("\f")


@pytest.fixture(scope="module")
def exam():
    return compose(spec(GENERATED, TRACE, points=40), PrintRun(count=5))


def test_worksheets_differ_and_each_key_earns_full_marks_on_its_own_only(exam):
    questions = [worksheet[0] for worksheet in exam.worksheets]
    assert len({str(question.grammar) for question in questions}) == 5
    for question in questions:
        key = render(question.parts[1].key, "text")
        assert grader.grade(str(question.grammar), "slr-table", key).correct
    assert [part.points for q in exam.worksheets[0] for part in q.parts] == [10, 20, 10]


def test_a_blank_table_does_not_give_away_the_number_of_states(exam):
    parts = [worksheet[0].parts[1] for worksheet in exam.worksheets]
    (rows,) = {len(part.blanks[0].table.rows) for part in parts}
    assert all(len(part.key[0].rows) < rows for part in parts)
    assert not any(cell for part in parts for row in part.blanks[0].table.rows for cell in row)


def test_the_program_in_a_key_does_not_lengthen_the_blank_trace():
    part = {"kind": "recursive-descent", "options": {"input": "a"}}
    exam = compose(spec({"grammar": "S -> a | b S | c S S", "parts": [part]}), PrintRun(count=1))
    assert len(exam.worksheets[0][0].parts[0].blanks[0].table.rows) <= 10


def test_the_seed_decides_the_worksheets_and_so_does_the_assignment(service, course):
    first, second = (course.draft(questions=[GENERATED]) for _ in range(2))
    runs = [(first, "a"), (first, "a"), (first, "b"), (second, "a")]
    exams = [exam_for(service, course.admin, id, PrintRun(count=2, seed=s)) for id, s in runs]
    assert exams[0] == exams[1]
    assert len({exam.series for exam in exams}) == 3


def test_each_worksheet_starts_a_new_leaf_and_only_the_keys_hold_answers(exam, tmp_path):
    pages = compiled(write_latex(exam, keys=False), tmp_path)
    starts = [n for n, page in enumerate(pages) if "Student number" in page]
    assert len(starts) == 5
    for number, start in enumerate(starts, 1):
        assert start % 2 == 0
        assert f"Worksheet {number}, series {exam.series}" in pages[start]
    assert not re.search(r"\br\d +r\d\b", "".join(pages))
    assert re.search(r"\br\d +r\d\b", "".join(compiled(write_latex(exam, keys=True), tmp_path)))


@pytest.mark.parametrize("keys", [False, True])
def test_symbols_and_titles_are_printed_and_never_obeyed(tmp_path, keys):
    (tmp_path / "secret.tex").write_text("LEAKED")
    text = " ".join(HOSTILE)
    rules = [f"'[S_%]' -> '{symbol}'" for symbol in HOSTILE]
    kinds = ("first-follow", "ll1-table", "lr0-items", "slr-table", "lr-trace", "parse-tree")
    question = {"title": text, "grammar": "\n".join(rules), "parts": [{"kind": k} for k in kinds]}
    hostile = spec(question, title=text, instructions=f"{text}\n\n日本語 Zoë")
    printed = "".join(
        compiled(write_latex(compose(hostile, PrintRun(count=1)), keys=keys), tmp_path)
    )
    assert "LEAKED" not in printed
    for word in ("input{secret}", "<script>", "50%", "end{document}"):
        assert printed.count(word) >= 3, word


def test_an_accent_typed_apart_from_its_letter_is_printed_on_it():
    exam = compose(spec(TRACE, title="Contro\u0302le"), PrintRun(count=1))
    assert "Contr\u00f4le" in write_latex(exam, keys=False)


def test_the_command_writes_both_files_and_keeps_earlier_ones(tmp_path):
    toml = 'title = "Quiz"\n[[questions]]\nclassic = "two-cs"\nparts = [{ kind = "lr1-items" }]'

    def run(*more):
        return CliRunner().invoke(main, ["worksheets", "-", "--out", str(tmp_path), *more], toml)

    assert "--seed" in run("--count", "2").output
    assert (tmp_path / "keys.tex").read_text().count("Key to worksheet") == 2
    assert (tmp_path / "worksheets.tex").read_text().count("Student number") == 2
    assert "--force" in run().stderr
    assert run("--force", "--count", "0").exit_code == 2
    assert run("--force").exit_code == 0
