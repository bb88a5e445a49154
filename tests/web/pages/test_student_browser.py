"""A student's way through an assignment, and all that can go wrong on it, in a real browser."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from grader.service import drafts, sessions, submissions, work
from grader.service.values import Paging
from tests.support.browser import assert_accessible
from tests.support.editors import (
    TWO_CS,
    TWO_CS_TABLE,
    cell,
    expect_score,
    open_work,
    practice_url,
    press_on,
    tab_to,
    type_table,
    values,
)
from tests.support.servers import wait_until
from tests.support.service import Course


@pytest.fixture
def room(site):
    course = Course.create(site.service)
    student = course.add()
    assignment_id = course.assign(
        title="SLR tables",
        questions=[{"grammar": TWO_CS, "parts": [{"kind": "slr-table"}]}],
        attempts=2,
        feedback="solution",
        due_at="2999-01-01T12:00",
    )
    wait_until(lambda: work.list_work(site.service, student, Paging()).items)
    question = course.exercise_id(student, assignment_id)
    return SimpleNamespace(student=student, question=question, url=f"/questions/{question}")


@pytest.fixture
def desk(page, site, room):
    """The first student's page, at the first cell of their table."""
    page.secret = site.sign_in(page, room.student.user_id)
    open_work(page, room.url)
    cell(page, 0, "c").focus()
    return page


def expect_saved(page):
    expect(page.locator("[data-saved]")).to_have_text("Draft saved.")


def saved_row(site, room):
    draft = drafts.get_draft(site.service, room.student, room.question)
    return draft.parts["slr-table"]["rows"][0][0]


def submit(page):
    page.get_by_role("button", name="Submit", exact=True).click()
    page.get_by_role("button", name="Submit it").click()


def test_a_wrong_table_by_keyboard_alone_then_feedback_and_a_second_attempt(page, site, room):
    site.sign_in(page, room.student.user_id)
    page.goto("/")
    expect(page.locator(".tasks")).to_contain_text("Due Tue 1 Jan 2999, 12:00 UTC")
    assert_accessible(page)
    press_on(page, "link", "SLR tables")
    page.wait_for_url("**/assignments/*")
    assert_accessible(page)
    press_on(page, "link", "Question 1")
    page.locator("[data-ready]").wait_for()
    page.evaluate("window.neverReloaded = true")

    slipped = [list(row) for row in TWO_CS_TABLE]
    slipped[4][2], slipped[5][2] = "", "r2"
    tab_to(page, cell(page, 0, "c"))
    type_table(page, slipped)
    page.keyboard.press("Escape")
    press_on(page, "button", "Submit")
    press_on(page, "button", "Submit it")

    expect_score(page, "88.9%")  # 16 of the 18 filled cells.
    expect(page.locator(".standing")).to_contain_text("Attempts used: 1 of 2")
    signs = page.locator(".marked td:has(button)").evaluate_all(
        "cells => cells.map(one => getComputedStyle(one, '::after').content[1])"
    )
    assert signs == ["?", "✗"]
    press_on(page, "button", re.compile(r"state 5, \$: wrong"))
    expect(page.locator(".marked .reason")).to_contain_text("You wrote r2. Expected r1.")
    assert_accessible(page)

    press_on(page, "button", "Edit my answer")
    expect(cell(page, 4, "$")).to_be_focused()
    expect(page.locator(".toolbar .reason")).to_contain_text("Expected r3.")
    page.keyboard.type("r3")
    page.keyboard.press("Enter")
    page.keyboard.type("r1")
    expect(page.locator(".editor [data-verdict]")).to_have_count(0)
    page.keyboard.press("Escape")
    press_on(page, "button", "Submit")
    expect(page.get_by_role("dialog")).to_contain_text("your last attempt")
    press_on(page, "button", "Submit it")
    expect_score(page, "100%")
    expect(page.locator(".handing-in")).to_contain_text("no attempts left")
    assert page.evaluate("window.neverReloaded")

    press_on(page, "link", "Attempt 1")
    expect(page.locator(".marked [data-verdict=wrong] > button")).to_contain_text("r2")
    assert_accessible(page)
    page.goto("/")
    expect(page.locator(".tasks")).to_contain_text("100%")


def test_a_draft_outlasts_a_reload_and_follows_the_student_elsewhere(desk, site, room, new_page):
    desk.keyboard.type("s3")
    open_work(desk, room.url)
    assert values(desk)[0][1] == "s3"
    cell(desk, 0, "d").fill("s4")
    expect_saved(desk)
    assert desk.evaluate("localStorage.length") == 0  # Nothing is left on a shared computer.

    phone = new_page()
    site.sign_in(phone, room.student.user_id)
    open_work(phone, room.url)
    assert values(phone)[0][:3] == ["0", "s3", "s4"]
    cell(phone, 0, "S").fill("1")
    expect_saved(phone)

    cell(desk, 0, "C").fill("2")
    desk.get_by_role("button", name="Use that version").click()
    assert values(desk)[0] == ["0", "s3", "s4", "", "1", ""]
    desk.get_by_role("button", name="Undo").click()
    expect_saved(desk)
    assert saved_row(site, room) == ["0", "s3", "s4", "", "", "2"]


def test_a_draft_outlasts_a_lost_connection_and_a_503(desk, site, room):
    desk.expected_errors += ["ERR_INTERNET_DISCONNECTED", "503"]
    desk.context.set_offline(True)
    desk.keyboard.type("s3")
    expect(desk.get_by_role("alert")).to_contain_text("kept in this browser")
    desk.context.set_offline(False)
    expect_saved(desk)
    expect(desk.locator(".alert")).to_have_count(0)

    # As a proxy answers for a server that is down.
    desk.context.route("**/draft", lambda route: route.fulfill(status=503, body="<h1>Down</h1>"))
    cell(desk, 0, "d").fill("s4")
    expect(desk.get_by_role("alert")).to_contain_text("not answering")
    open_work(desk, room.url)
    assert values(desk)[0][:3] == ["0", "s3", "s4"]
    desk.context.unroute("**/draft")
    expect_saved(desk)
    assert saved_row(site, room)[:3] == ["0", "s3", "s4"]


def test_a_draft_outlasts_an_expired_sign_in(desk, site, room):
    desk.expected_errors.append("401")
    sessions.end(site.service, desk.secret)
    desk.keyboard.type("s3")
    expect(desk.get_by_role("link", name="Sign in again")).to_be_visible()

    site.sign_in(desk, room.student.user_id)
    cell(desk, 0, "d").fill("s4")
    expect_saved(desk)
    assert saved_row(site, room)[:3] == ["0", "s3", "s4"]


def test_sending_again_after_a_lost_reply_uses_one_attempt(desk, site, room):
    desk.expected_errors.append("ERR_FAILED")
    desk.route("**/submit", lambda route: (route.fetch(), route.abort()), times=1)
    desk.keyboard.type("s3")
    submit(desk)
    expect(desk.get_by_role("alert")).to_contain_text("not confirmed")
    submit(desk)
    expect(desk.locator(".standing")).to_contain_text("Attempts used: 1 of 2")
    student, question = room.student, room.question
    assert len(submissions.list_for_exercise(site.service, student, question, Paging()).items) == 1


def test_one_click_from_the_first_page_shows_a_marked_answer(page):
    page.goto("/")
    assert_accessible(page)
    page.get_by_role("link", name="See a marked answer").click()
    expect(page.locator(".score")).to_contain_text("1 wrong, 1 missing")
    page.get_by_role("link", name="Another exercise").click()
    page.get_by_label("Class of grammar").select_option("lalr")
    assert_accessible(page)
    page.get_by_role("button", name="LALR(1) table").click()
    expect(page.get_by_role("heading", name="LALR(1) table")).to_be_visible()


def test_a_parse_is_stepped_through_with_its_stack_cell_and_trees(page, site):
    open_work(page, practice_url(site.app, "S -> a S\nS -> b", "ll1-trace", input="a b"))
    page.get_by_label("stack").first.fill("S $")
    page.get_by_role("button", name="Mark my answer").click()
    page.get_by_text("Step through the parse").click()
    player = page.locator(".playback")
    expect(player.locator("td.current")).to_have_text("S → a S")
    for _ in range(2):
        player.get_by_role("button", name="Next").click()
    expect(player.locator("[data-frame]:visible dd")).to_have_text(["S $", "b $", "output S → b"])
    expect(player.locator("td.current")).to_have_text("S → b")
    assert player.locator("[data-forest]:visible text").all_text_contents()[:3] == ["S", "a", "S"]


def test_symbols_and_names_stay_text(page, site):
    terminals = ["<script>", '"', "\\input", "&lt;"]
    grammar = "S -> '<script>' S '\"'\nS -> '\\input' '&lt;'"
    open_work(page, practice_url(site.app, grammar, "slr-table"))
    assert page.locator(".editor thead tr").last.locator("th").all_inner_texts()[1:5] == terminals
    cell(page, 0, "<script>").fill("s2")
    page.get_by_role("button", name="Mark my answer").click()
    page.get_by_text("Automaton").first.click()
    edges = page.locator(".diagram .edge text").all_text_contents()
    assert {edge.strip() for edge in edges} == {*terminals, "S"}
    assert page.locator("main script:not([src])").count() == 0
