"""`solve`, `grade`, `classify` and `kinds`, as a user runs them."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import grader
from grader.cli import main
from grader.kinds import KIND_NAMES
from tests.support.grammars import EXPRESSION

DOCS = Path(__file__).parents[2] / "docs"
RIGHT = "FOLLOW(E) = {+, ), $}\nFOLLOW(T) = {+, *, ), $}\nFOLLOW(F) = {+, *, ), $}\n"
SLIPPED = RIGHT.replace("(T) = {+, *, ),", "(T) = {+, *,")
UNREADABLE = "FOLLOW(Nonesuch) = {+}"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"g": EXPRESSION, "right": RIGHT, "slipped": SLIPPED}.items():
        Path(name).write_text(text, encoding="utf-8")


def run(line, stdin=None, status=0, **env):
    result = CliRunner().invoke(main, line, input=stdin, env=env, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def archive(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("format", ["text", "json", "csv", "markdown", "latex"])
@pytest.mark.parametrize("kind", ["first-follow", "lalr-table", "lr-trace --input 'id + id'"])
def test_what_solve_prints_earns_full_marks(kind, format):
    solved = run(f"solve g --kind {kind} --format {format}")
    assert "5. F -> ( E )" in solved.stderr
    graded = run(f"grade g - --kind {kind} --format json", solved.stdout_bytes)
    assert json.loads(graded.stdout)["correct"]


def test_steps_come_before_the_answer():
    text = run("solve - --kind follow --steps", EXPRESSION).stdout
    assert text.index("Pass 1") < text.index("Answer")


def test_conventions_are_flags_or_options():
    def options(flags):
        return json.loads(run(f"solve g -k first --format json {flags}").stdout)["options"]

    assert options("--nullable-column") == options("-o nullable-column=yes") != options("")
    assert "0. E' -> E $" in run("solve g -k first --augmentation end-marker").stderr
    assert "no effect" in run("solve g -k first --input id").stderr


def test_classify():
    assert json.loads(run("classify g --format json").stdout) == {
        "ll1": False,
        "lr0": False,
        "slr": True,
        "lalr": True,
        "clr": True,
        "tightest": "slr",
    }
    assert grader.grade(EXPRESSION, "classify", run("classify g").stdout).correct
    assert "After the prefix" in run("classify g --steps").stdout


def test_kinds_lists_every_kind_with_its_options():
    text = run("kinds").stdout
    assert all(re.search(rf"^{name} ", text, re.MULTILINE) for name in KIND_NAMES)
    assert "justify=yes|no" in text and "follow_through=NUMBER" in text
    assert json.loads(run("kinds classify --format json").stdout)[0]["name"] == "classify"


def test_a_faulty_cell_is_shown_in_place_and_not_by_colour_alone():
    plain = run("grade g slipped --kind follow").stdout
    assert re.search(r"│ T +│ \{\+, \*, \$\} +│\n│ +│ \[1 missing\]", plain)
    assert "Score: 90.91%" in plain and "\x1b" not in plain
    assert "\x1b[" in run("grade g slipped -k follow", FORCE_COLOR="1", TERM="xterm").stdout


def test_feedback_levels():
    shown = {
        level: run(f"grade g slipped -k follow --feedback {level}").stdout
        for level in ("score", "cells", "hints", "solution")
    }
    assert ["missing" in text for text in shown.values()] == [False, True, True, True]
    assert ["rule 5" in text for text in shown.values()] == [False, False, False, True]


def test_earlier_answers_carry():
    Path("small").write_text("S -> A B\nA -> a\nB -> b")
    Path("first").write_text("FIRST(S) = {a}\nFIRST(A) = {a}\nFIRST(B) = {a, b}")
    follow = "FOLLOW(S) = {$}\nFOLLOW(A) = {a, b}\nFOLLOW(B) = {$}"
    assert "[1 carried]" in run("grade small - -k follow --earlier first=first", follow).stdout


def test_earlier_answers_of_a_class_are_matched_by_name():
    Path("small").write_text("S -> A B\nA -> a\nB -> b")
    follow = "FOLLOW(S) = {$}\nFOLLOW(A) = {a, b}\nFOLLOW(B) = {$}"
    first = "FIRST(S) = {a}\nFIRST(A) = {a}\nFIRST(B) = {a, b}"
    Path("1.zip").write_bytes(archive({"one.md": first}))
    Path("2.zip").write_bytes(archive({"one.txt": follow, "two.txt": follow}))
    result = run("grade small 2.zip -k follow --earlier first=1.zip --format json")
    assert [entry["score"] for entry in json.loads(result.stdout)] == [1, 0.75]
    assert "1 of 2 have no first answer" in result.stderr


def test_a_seed_chooses_the_same_input_to_solve_and_to_grade():
    solved = run("solve g -k lr-trace --seed 3")
    assert "Score: 100%" in run("grade g - -k lr-trace --seed 3", solved.stdout).stdout
    chosen = json.loads(run("solve g -k lr-trace --seed 3 --format json").stdout)["options"]
    assert chosen["input"] in solved.stderr


def test_export():
    assert "%token id\n%start E" in run("export g").stdout
    assert run("export - --format plain", "S → aS|€").stdout == "S -> a S\nS -> ε\n"


def test_user_text_is_never_markup_or_an_escape():
    Path("marked").write_text("S -> '[/bold]' | ':smile:'")
    text = run("grade marked - -k first", "").stdout
    assert "[/bold]" in text and ":smile:" in text
    Path("many.zip").write_bytes(archive({"\x1b]0;title\x07": RIGHT}))
    for format in ("text", "csv", "json"):
        assert "\x1b" not in run(f"grade g many.zip -k follow --format {format}").output
    assert "\x1b" not in run(["solve", "\x1b[2J", "-k", "first"], status=2).output


@pytest.mark.parametrize(
    ("line", "stdin", "cause"),
    [
        ("solve absent -k first", None, "absent: No such file"),
        ("solve . -k first", None, "directory"),
        ("solve - -k first", "", "The grammar in standard input"),
        ("solve g -k frist", None, "Did you mean first?"),
        ("solve g -k first -o colour=red", None, "no option 'colour'"),
        ("solve g -k first -o justify", None, "NAME=VALUE"),
        ("solve g -k first --follow-through 2", None, "from 0 to 1"),
        ("solve g -k lr-trace -o input_length=" + "9" * 400, None, "must be from"),
        ("solve g -k first --steps --format csv", None, "not as csv"),
        ("grade g - -k follow", UNREADABLE, "Nonesuch"),
        ("grade - - -k follow", "", "Only one file"),
        ("grade g right -k follow --earlier follow=right", None, "being marked"),
        ("grade g . -k follow --earlier first=right", None, "one student"),
        ("grade g - -k follow", b"PK\x03\x04 cut short", "damaged"),
        ("grade g - -k follow", archive({}), "no answers"),
        ("mark g", None, "no command 'mark'"),
    ],
)
def test_bad_input_exits_2_with_the_cause(line, stdin, cause):
    result = run(line, stdin, status=2)
    assert cause in result.stderr and not result.stdout


@pytest.mark.parametrize("source", ["class", "class.zip"])
def test_many_answers(source):
    members = {"=1+1.txt": RIGHT, "b/answer": SLIPPED, "c": UNREADABLE, ".DS_Store": "?"}
    Path("class.zip").write_bytes(archive(members))
    zipfile.ZipFile("class.zip").extractall("class")
    result = run(f"grade g {source} -k follow --format csv")
    rows = list(csv.DictReader(io.StringIO(result.stdout.removeprefix("\ufeff"))))
    assert [(row["file"], row["status"], row["score"]) for row in rows] == [
        ("'=1+1.txt", "graded", "1"),
        ("b/answer", "graded", "0.9091"),
        ("c", "unreadable", ""),
    ]
    assert "Nonesuch" in rows[2]["notes"] and "Marked 2/3" in result.stderr
    results = json.loads(run(f"grade g {source} -k follow --format json --feedback score").stdout)
    assert [entry["score"] for entry in results] == [1, 0.9091, None]
    assert results[1]["report"]["findings"] == []
    assert re.search(r"b/answer\W+graded\W+0.9091", run(f"grade g {source} -k follow").stdout)


def test_a_damaged_member_stops_nothing_and_progress_is_shown():
    members = {f"{number:02}": RIGHT for number in range(30)} | {"last": "FOLLOW(E) = {QQ}"}
    damaged = archive(members, zipfile.ZIP_STORED).replace(b"QQ", b"RR")
    result = run("grade g - -k follow --format json", damaged)
    assert "damaged" in json.loads(result.stdout)[-1]["error"]
    assert "Marking: 20/31" in result.stderr and "Marked 30/31" in result.stderr


def test_a_zip_bomb_is_refused():
    bomb = archive({str(number): bytes(4_000_000) for number in range(5)})
    assert "would unpack to 20,000,000 bytes" in run("grade g - -k follow", bomb, 2).stderr


def test_a_spreadsheet_is_one_answer():
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["", "FOLLOW"], ["E", "+, ), $"], ["T", "+, *, ), $"], ["F", "+, *, ), $"]):
        book.active.append(row)
    book.save("answer.xlsx")
    assert json.loads(run("grade g answer.xlsx -k follow --format json").stdout)["correct"]


def test_a_whole_process_loads_nothing_heavy_and_writes_utf_8(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    monkeypatch.setenv("PYTHONPATH", str(DOCS.parent))
    command = [sys.executable, "-X", "importtime", "-m", "grader"]
    done = subprocess.run(
        [*command, "grade", "g", "slipped", "-k", "follow"], capture_output=True, check=True
    )
    assert "│" in done.stdout.decode()
    assert not re.search(rb"\| +(flask|sqlalchemy|pydantic|celery|numpy)\n", done.stderr)
    assert run("--version").stdout == f"parsegrade {grader.__version__}\n"


def test_the_library_page_runs():
    (example,) = re.findall(r"```python\n(.*?)```", (DOCS / "library.md").read_text("utf-8"), re.S)
    names = {}
    exec(example, names)
    assert names["report"].kind == "first"
