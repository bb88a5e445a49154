"""Files that are small to send and huge to open are refused, and large honest ones are read."""

import io
import zipfile
from random import Random

import pytest

import grader
from grader.engine.errors import InputError
from grader.notation.lr_table import read_lr_table
from tests.support.containers import CONTAINERS, ods, xlsx
from tests.support.grammars import build

GRAMMAR = build("S -> a S | b")
ROWS = [["State", "a", "b", "$", "S"], ["0", "s2", "s3", "", "1"]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(workbook, member, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            data = source.read(name)
            assert name != member or old in data
            data = data.replace(old, new, 1) if name == member else data
            copy.writestr(name, data, zipfile.ZIP_DEFLATED, 1)
    return out.getvalue()


def sheet_ending_in(rows):
    return edited(xlsx(ROWS, [], Random(0)), SHEET, b"</sheetData>", rows + b"</sheetData>")


def repeated_ods(rows, columns):
    row = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type="float" office:value="1"/>'
        "</table:table-row></table:table>"
    )
    return edited(ods(ROWS, [], Random(0)), "content.xml", b"</table:table>", row.encode())


HUGE = {
    "zip bomb": lambda: sheet_ending_in(b" " * 40_000_000),
    "millionth row": lambda: sheet_ending_in(
        b'<row r="1000000"><c r="A1000000"><v>1</v></c></row>'
    ),
    "far corner": lambda: sheet_ending_in(b'<row r="999999"><c r="XFD999999"><v>1</v></c></row>'),
    "repeated rows": lambda: repeated_ods(1_000_000, 1),
    "repeated cells": lambda: repeated_ods(1_000_000, 16_000),
    "million lines": lambda: "State,a,b\n" + "1,,\n" * 1_000_000,
    "many rows": lambda: "State,a,b\n" + "1,s1,\n" * 26_000,
    "states beyond reason": lambda: "State,a,b\n" + "".join(f"{n},s1,\n" for n in range(2_000)),
    "many columns": lambda: "State,a,b,$\n0" + ",s1" * 100_000,
    "html span": lambda: '<table><tr><td colspan="999999999">a</td></tr></table>',
    "latex span": lambda: r"\begin{tabular}{c}\multicolumn{999999999}{c}{a}\end{tabular}",
    "file size": lambda: b"a" * 9_000_000,
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_table_is_refused(name):
    with pytest.raises(InputError, match="limit"):
        grader.grade(GRAMMAR, "slr-table", HUGE[name]())


def test_a_member_that_understates_its_size_is_refused():
    data = bytearray(sheet_ending_in(b" " * 40_000_000))
    entry = data.rindex(SHEET.encode()) - 46  # The member's entry in the central directory.
    data[entry + 24 : entry + 28] = (1000).to_bytes(4, "little")
    with pytest.raises(InputError, match="damaged"):
        grader.grade(GRAMMAR, "slr-table", bytes(data))


@pytest.mark.parametrize("damage", [lambda data: data[:500], lambda data: data[:4] + bytes(900)])
def test_a_damaged_workbook_is_refused(damage):
    with pytest.raises(InputError, match="not a spreadsheet that can be read"):
        grader.grade(GRAMMAR, "slr-table", damage(xlsx(ROWS, [], Random(0))))


@pytest.mark.parametrize("container", ["csv", "markdown", "aligned", "drawn", "html", "xlsx"])
def test_more_states_than_c11_has_are_read(container):
    rows = [ROWS[0], *([str(n), f"s{n + 1}", "", "r1", ""] for n in range(3_000))]
    answer = read_lr_table(CONTAINERS[container](rows, [], Random(0)), GRAMMAR, [])
    assert len(answer.rows) == 3_000
    assert {column: str(cell[0]) for column, cell in answer.rows["2999"].items()} == {
        "a": "s3000",
        "$": "r1",
    }


LONG = "a b " * 5_000
MERGED = {
    "one wide row": "│ a " * 1_000 + "\n│ 1 │ b │" * 1_000,
    "html": f"<table><tr><td>State<td>a<td>b<tr><td colspan=30 rowspan=30>{LONG}{'<tr>' * 30}",
    "latex": rf"\begin{{tabular}}{{lll}} \multicolumn{{99}}{{l}}{{{LONG}}} \end{{tabular}}",
}


@pytest.mark.parametrize("container", MERGED)
@pytest.mark.parametrize("kind", ["slr-table", "ll1-table", "lr0-items", "first"])
def test_a_small_file_that_spreads_to_a_vast_table_is_refused(kind, container):
    with pytest.raises(InputError, match="Merged or empty cells"):
        grader.grade("S -> a S | b", kind, MERGED[container])


def test_an_item_that_can_be_cut_in_a_thousand_places_is_given_up():
    answer = "I0:\nL -> • " + "L," * 1_000 + "'"
    with pytest.raises(InputError, match="gave up after"):
        grader.grade("L -> L , a | a", "lalr-items", answer)
