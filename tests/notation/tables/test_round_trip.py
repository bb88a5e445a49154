"""Whatever the terminals, a written solution reads back, and its text stays text."""

import csv
import io
import subprocess

import pytest
from markdown_it import MarkdownIt

import grader
from grader.engine.grammar import Grammar
from tests.support.programs import require

TERMINALS = [
    (",", "|", "."),
    ("/", "#", "e"),
    ("0", "1", "2"),
    ("s", "r", "acc"),
    ("s1", "r1", "I0"),
    ("<script>", "\\input", "&"),
    ("=", "+", "-"),
    ("@", "=cmd", "%"),
    ('"', "'", "`"),
    ("{", "}", ";"),
    ("[", "]", ":"),
    ("_", "^", "~"),
    ("*", "\\", "?"),
    ("<", ">", "X"),
    ("->", "&&", "||"),
    ("error", "goto", "state"),
    ("α", "é", "如果"),
]


def over(a, b, c):
    rules = [("S", [a, "R"]), ("S", ["S", b, "S"]), ("R", [b, a, "R"]), ("R", [c]), ("R", [])]
    return Grammar.from_rules(rules)


@pytest.mark.parametrize("terminals", TERMINALS, ids=" ".join)
@pytest.mark.parametrize("kind", ["slr-table", "ll1-table", "lr0-items", "lalr-items"])
def test_the_solution_reads_back_in_every_format(kind, terminals):
    grammar = over(*terminals)
    solution = grader.solve(grammar, kind)
    for format in ("text", "json", "csv", "markdown", "latex"):
        report = grader.grade(grammar, kind, solution.render(format), transitions=True)
        assert (report.findings, report.warnings) == ((), ()), solution.render(format)


@pytest.mark.parametrize("kind", ["slr-table", "ll1-table", "lalr-items"])
def test_no_csv_cell_is_a_formula(kind):
    for terminals in (("=", "+", "-"), ("@", "=cmd", "%")):
        rows = csv.reader(io.StringIO(grader.solve(over(*terminals), kind).render("csv")))
        cells = [cell for row in rows for cell in row]
        assert any(terminals[0] in cell for cell in cells)
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_markdown_shows_tags_as_text():
    solution = grader.solve(over("<script>", "[x](y)", "*"), "lalr-table")
    for text in (solution.render("markdown"), solution.worked("markdown")):
        page = MarkdownIt().enable("table").render(text)
        assert "<th" in page and "&lt;script&gt;" in page
        assert "<script" not in page and "<a " not in page and "<em>" not in page


def test_latex_compiles_and_obeys_no_terminal(tmp_path):
    pdflatex = require("pdflatex", install="texlive-latex-base")
    symbols = [symbol for terminals in TERMINALS for symbol in terminals]
    symbols += ["\\input{nowhere}", "\\end{alltt}", "^^5cinput"]
    rules = [("S", [symbol, "A"]) for symbol in symbols[:2]] + [("A", [s]) for s in symbols]
    grammar = Grammar.from_rules(rules)
    sources = [grader.solve(grammar, "lalr-table").worked("latex")]
    sources += [grader.solve(grammar, kind).render("latex") for kind in ("ll1-table", "lr0-items")]
    for source in sources:
        (tmp_path / "answer.tex").write_text(source, encoding="utf-8")
        command = [pdflatex, "-no-shell-escape", "-halt-on-error", "-draftmode", "answer.tex"]
        done = subprocess.run(
            command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
