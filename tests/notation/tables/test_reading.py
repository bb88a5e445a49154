"""What is warned of, refused or simply wrong. The accepted forms are in docs/answers-tables.md."""

import io
import json

import pytest
from openpyxl import Workbook

import grader
from grader.notation.grids import read_grids
from tests.support.grammars import build

GRAMMAR = build("S -> a S | b")
TABLE = "State,a,b,$,S\n0,s2,s3,,1\n1,,,acc,\n2,s2,s3,,4\n3,,,r2,\n4,,,r1,\n"
LL1 = ",a,b,$\nS,S -> a S,S -> b,\n"
ITEMS = """I0: S' -> .S; S -> .aS; S -> .b
I1: S' -> S.
I2: S -> a.S; S -> .aS; S -> .b
I3: S -> b.
I4: S -> aS.
"""
RIGHT = {"slr-table": TABLE, "ll1-table": LL1, "lr0-items": ITEMS}


def changed(kind, old, new):
    assert old in RIGHT[kind]
    return grader.grade(GRAMMAR, kind, RIGHT[kind].replace(old, new))


@pytest.mark.parametrize(
    ("kind", "old", "new", "warning"),
    [
        ("slr-table", "State,a", "State,A", "A was read as a"),
        ("slr-table", "s2,s3", "2,3", "read as shifts"),
        ("slr-table", "r2,\n4,,,r1", "r1,\n4,,,r0", "first rule as 0"),
        ("slr-table", "1,,,acc,\n", "1,,,acc,\n1,,,acc,\n", "written twice"),
        ("slr-table", "r1,\n", "r1,\n\nI ran out of time\n", "I ran out of time"),
        ("slr-table", "$,S\n0,s2,s3,,1", "$,S,Notes\n0,s2,s3,,1,start", "Notes"),
        ("ll1-table", "S -> a S,S -> b", "2,3", "augmented rule as 1"),
        ("ll1-table", "b,\n", "b,\na,pop,,\n$,,,accept\n", "rows of terminals"),
        ("lr0-items", "I0:", "S -> aS | b\nI0:", "Line 1 is not part"),
        ("lr0-items", "S -> b.", "S -> b., $", "no lookaheads"),
        ("lr0-items", "S -> b.", "S -> b.   reduce 2", "not marked"),
        ("lr0-items", "aS.\n", "aS.\ngoto(I9, a) = I2\n", "no items were not read: 9"),
    ],
)
def test_one_plausible_reading_is_taken_with_a_warning(kind, old, new, warning):
    report = changed(kind, old, new)
    assert report.correct
    assert any(warning in text for text in report.warnings), report.warnings


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("slr-table", "r2", "q?", r"Line 5, row 3, column \$: q\? is not an action"),
        ("slr-table", "r2", "r(S -> bb c)", "c is not a symbol"),
        ("slr-table", "3,,,r2,", "3,,,r2,,5", "Line 5: 5 is in a column that has no heading"),
        ("slr-table", "3,,,r2", "three,,,r2", "three is not the name of a state"),
        ("slr-table", "3,,,r2", ",,,r2", "row that has no label"),
        ("slr-table", "State,a,b,$,S\n", "", "no header row"),
        ("slr-table", "State,a,b", "State,a,bb", "Did you mean b"),
        ("ll1-table", "S -> b", "S -> z", "Line 2, row S, column b: z is not a symbol"),
        ("ll1-table", "\nS,", "\nSS,", "Did you mean S"),
        ("lr0-items", "S -> b.", "S -> b", "Line 4: S -> b has no dot"),
        ("lr0-items", "S -> b.", "S -> .b.", "more than one dot"),
        ("lr0-items", "S -> b.", "S  b•", "no arrow"),
        ("lr0-items", "S -> b.", "S -> z.", "z is not a symbol"),
        ("lr0-items", "I4", "I1", "Two different sets of items are called 1"),
        ("lr0-items", "I1:", "a: 2\na: 3\nI1:", "leads both to 2 and to 3"),
        ("lr0-items", "I1:", "goto(I0, z) = I2\nI1:", "z is not a symbol"),
        ("lr0-items", ITEMS, "I do not know", "No item was found"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(kind, old, new, message):
    with pytest.raises(grader.InputError, match=message) as raised:
        changed(kind, old, new)
    assert raised.value.line


@pytest.mark.parametrize(
    ("kind", "old", "new", "cell"),
    [
        ("slr-table", "r2", "r9", ("3", "$")),
        ("slr-table", "r2", "r3", ("3", "$")),
        ("slr-table", "r2", "r(S -> b b)", ("3", "$")),
        ("slr-table", "0,s2", "0,s9", ("0", "a")),
        ("slr-table", "r2,", "r2,r2", ("3", "S")),
        ("ll1-table", "S -> b", "7", ("S", "b")),
        ("ll1-table", "S -> b", "b b", ("S", "b")),
        ("lr0-items", "S -> b.", "S -> b.; S -> b.b", ("3", "S -> b • b")),
    ],
)
def test_a_legible_falsehood_costs_its_cell(kind, old, new, cell):
    assert [(f.row, f.column) for f in changed(kind, old, new).findings] == [cell]


def test_one_cell_a_line_needs_its_empty_cells():
    cells = [cell for line in TABLE.splitlines() for cell in line.split(",")]
    assert grader.grade(GRAMMAR, "slr-table", "\n".join(cells)).correct
    with pytest.raises(grader.InputError, match="empty cells are lost"):
        grader.grade(GRAMMAR, "slr-table", "\n".join(filter(None, cells)))


def test_action_and_goto_side_by_side_or_on_two_sheets():
    rows = [line.split(",") for line in TABLE.splitlines()]
    beside = "\n".join(",".join([*row[:4], "", row[0], row[4]]) for row in rows)
    assert grader.grade(GRAMMAR, "slr-table", beside).correct
    book, out = Workbook(), io.BytesIO()
    goto = book.create_sheet("GOTO")
    for row in rows:
        book.worksheets[0].append(row[:4])
        goto.append([row[0], row[4]])
    book.save(out)
    assert grader.grade(GRAMMAR, "slr-table", out.getvalue()).correct


def test_a_legacy_code_page_and_full_width_signs():
    text = TABLE.replace("State", "状态").replace("$", "＃").replace(",", "，")
    report = grader.grade(GRAMMAR, "slr-table", text.encode("gb18030"))
    assert report.correct and "Chinese" in report.warnings[0]


def test_an_editor_is_told_the_cell():
    form = json.dumps({"form": {"": [["State", "a", "b", "$", "S"], ["7", "", "oops", "", ""]]}})
    with pytest.raises(grader.InputError) as raised:
        grader.grade(GRAMMAR, "slr-table", form)
    assert (raised.value.row, raised.value.column) == ("7", "b")


def test_states_without_names_are_parted_by_blank_lines():
    blocks = [line.partition(": ")[2] for line in ITEMS.splitlines()]
    report = grader.grade(GRAMMAR, "lr0-items", "\n\n".join(blocks))
    assert report.correct and "numbered in their order" in report.warnings[0]


def test_a_state_reached_over_epsilon_is_the_named_mistake():
    answer = (
        "I0: S' -> .S; S -> .Aa; A -> .ε\nI1: S' -> S.\nI2: S -> A.a\nI3: S -> Aa.\nI4: A -> ε."
    )
    report = grader.grade("S -> A a\nA -> ε", "lr0-items", answer)
    assert [(f.row, f.mistake) for f in report.findings] == [("4", "epsilon-as-symbol")]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "Symbol;FIRST;FOLLOW\nS;a;a, b, $",
            [["Symbol", "FIRST", "FOLLOW"], ["S", "a", "a, b, $"]],
        ),
        ("Stack\tInput\n$S,|\t,|,a|b", [["Stack", "Input"], ["$S,|", ",|,a|b"]]),
        ('```json\n[["State", "a"], [0, "s1"]]\n```', [["State", "a"], ["0", "s1"]]),
    ],
)
def test_the_cells_are_found_whatever_they_hold(text, rows):
    (grid,) = read_grids(text.encode(), build("S -> a , S | b"), [])
    assert grid.rows == rows
