"""The editors, in a real browser."""

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible
from tests.support.editors import (
    TWO_CS,
    TWO_CS_TABLE,
    cell,
    mark,
    open_work,
    paste,
    practice_url,
    type_table,
    values,
)

HEADER = ["State", "c", "d", "$", "S", "C"]
NAMED = [[str(state), *row] for state, row in enumerate(TWO_CS_TABLE)]


@pytest.fixture
def grid(page, site):
    open_work(page, practice_url(site.app, TWO_CS, "slr-table"))
    cell(page, 0, "c").focus()
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tabbed(rows):
    return "".join("\t".join(row) + "\r\n" for row in rows)


def test_the_grid_moves_selects_and_undoes_like_a_spreadsheet(grid):
    assert values(grid) == [["0", "", "", "", "", ""]]  # The number of states is not given away.
    type_table(grid, [["s1", "s2"], ["r1", "r2"]])
    press(grid, "ArrowUp")
    expect(cell(grid, 0, "d")).to_be_focused()
    press(grid, "ArrowLeft", "Tab", "Tab", "Enter")
    expect(cell(grid, 1, "c")).to_be_focused()

    press(grid, "Shift+ArrowRight", "Shift+ArrowUp", "ControlOrMeta+X")
    assert [row[1:3] for row in values(grid)] == [["", ""], ["", ""]]
    cell(grid, 1, "$").focus()
    press(grid, "ControlOrMeta+V")
    moved = [["1", "", "", "s1", "s2", ""], ["2", "", "", "r1", "r2", ""]]
    assert values(grid)[1:] == moved

    press(grid, "ControlOrMeta+Z", "ControlOrMeta+Z")
    assert values(grid) == [["0", "s1", "s2", "", "", ""], ["1", "r1", "r2", "", "", ""]]
    press(grid, "ControlOrMeta+Shift+Z", "ControlOrMeta+Y")
    assert values(grid)[1:] == moved

    cell(grid, 2, "$").focus()
    press(grid, "ControlOrMeta+d")
    assert values(grid)[2] == ["2", "", "", "s1", "r2", ""]


def test_a_tree_is_typed_as_an_outline_and_drawn_back(page, site):
    open_work(page, practice_url(site.app, "S -> a b", "parse-tree", input="a b"))
    expect(page.locator(".given")).to_have_text("a b")
    page.get_by_label("Your answer", exact=True).press_sequentially("S\n  b\na")
    page.get_by_role("button", name="Mark my answer").click()
    expect(page.locator(".trees text")).to_have_text(["S", "b", "a"])


def test_a_block_is_pasted_into_cells_and_a_whole_table_as_text(grid):
    paste(grid, tabbed(TWO_CS_TABLE))
    assert values(grid) == NAMED
    mark(grid, "100%")

    grid.get_by_role("button", name="Edit my answer").click()
    paste(grid, tabbed([HEADER, *NAMED[:-1], ["6", "r2", "r2", "r1", "", ""]]))
    expect(grid.get_by_label("Your answer as text")).to_be_focused()
    grid.get_by_role("button", name="Mark my answer").click()
    expect(grid.locator(".marked [data-verdict=wrong] > button")).to_contain_text("r1")


def test_every_unreadable_cell_is_pointed_out_until_it_is_mended(grid):
    type_table(grid, [["s3", "sx!?", "", "1", "2"], ["", "", "%%"]])
    flagged = grid.locator("[data-verdict=unreadable] > input")
    expect(flagged).to_have_count(2)
    assert flagged.evaluate_all("all => all.map(one => one.value)") == ["sx!?", "%%"]
    assert_accessible(grid)

    grid.get_by_role("button", name="Mark my answer").click()
    expect(grid.locator("[data-outcome]")).to_contain_text("cost you nothing")
    expect(cell(grid, 0, "d")).to_be_focused()
    cell(grid, 0, "d").fill("s4")
    cell(grid, 1, "$").fill("acc")
    expect(flagged).to_have_count(0)


def test_a_spreadsheet_is_uploaded_and_outlasts_a_reload(grid, tmp_path):
    book = Workbook()
    for row in (HEADER, *NAMED):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    (tmp_path / "photo.png").write_bytes(bytes(300_000))

    grid.get_by_role("tab", name="Text or file").click()
    grid.get_by_label("upload").set_input_files(tmp_path / "photo.png")
    expect(grid.locator("[data-reading]")).to_contain_text("photo.png was not added")
    grid.get_by_label("upload").set_input_files(tmp_path / "table.xlsx")
    expect(grid.locator("[data-chosen]")).to_contain_text("table.xlsx")
    open_work(grid, grid.url)
    mark(grid, "100%")


def test_the_dot_the_arrow_and_epsilon_are_easy_to_type(page, site):
    open_work(page, practice_url(site.app, TWO_CS, "lr0-items"))
    cell(page, 0, "Items").focus()
    page.keyboard.type("S -> . C C \\\\ ")
    page.get_by_role("button", name="Type •").click()
    press(page, "ControlOrMeta+Enter")
    page.keyboard.type("x")
    assert values(page) == [["0", "S → • C C ε •", ""], ["1", "x", ""]]

    page.get_by_role("tab", name="Text or file").click()
    page.get_by_label("Your answer as text").press_sequentially("a -> . \\\\")
    expect(page.get_by_label("Your answer as text")).to_have_value("a -> . \\\\")


def test_a_terminal_is_never_taken_for_a_shortcut(page, site):
    open_work(page, practice_url(site.app, "S -> S . x\nS -> x", "lr0-items"))
    cell(page, 0, "Items").press_sequentially("S -> S . x")
    assert values(page)[0][1] == "S → S . x"


def test_on_a_phone_the_grammar_stays_in_view_and_the_page_fits(new_page, site):
    page = new_page(viewport=PHONE, color_scheme="dark")
    open_work(page, practice_url(site.app, TWO_CS, "slr-table"))
    cell(page, 0, "c").focus()
    paste(page, tabbed(TWO_CS_TABLE * 4))
    cell(page, 27, "C").focus()
    expect(cell(page, 27, "C")).to_be_in_viewport()
    expect(page.locator(".rules")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert_accessible(page)
