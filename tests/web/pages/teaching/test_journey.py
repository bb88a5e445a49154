"""From first start to the gradebook, in a real browser."""

import re
import subprocess

from playwright.sync_api import expect

from grader.service.accounts import setup_secret
from grader.service.values import Paging
from grader.service.work import list_work
from tests.support.browser import PHONE, assert_accessible
from tests.support.editors import TWO_CS_TABLE, cell, expect_score, press_on, tab_to, type_table
from tests.support.pages import PASSWORD
from tests.support.programs import require
from tests.support.servers import wait_until
from tests.support.service import Course

ROSTER = b"Name,Email\nFirst Student,first@example.test\nSecond Student,second@example.test\n"


def click(page, name, role="button"):
    """Presses it, and waits for the page that it leads to."""
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=isinstance(name, str)).click()


def go_up(page, title):
    with page.expect_navigation():
        page.get_by_label("Breadcrumbs").get_by_text(title).click()


def set_up_a_course(page, site):
    """Gives the first student's personal link."""
    page.goto(f"/setup/{setup_secret(site.service)}")
    assert_accessible(page)
    page.get_by_label("Your name").fill("The Instructor")
    page.get_by_label("Email address").fill("instructor@example.test")
    for field in page.get_by_label("New password").all():
        field.fill(PASSWORD)
    click(page, "Create the administrator")
    expect(page.get_by_label("Time zone")).to_have_value("Europe/Lisbon")
    page.get_by_label("Title").fill("Compilers")
    click(page, "Create the course")
    click(page, "Roster", "link")
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": ROSTER}
    page.get_by_label("A roster file").set_input_files(file)
    click(page, "Import")
    click(page, "Make their personal links")
    with page.expect_download() as sheet:
        page.get_by_role("button", name="Download for a mail merge").click()
    go_up(page, "Compilers")
    return re.search(r"first@example.test,,(\S+)", sheet.value.path().read_text("utf-8"))[1]


def publish_an_assignment(page):
    click(page, "New assignment", "link")
    click(page, "Start a blank assignment", "link")
    page.get_by_label("Title", exact=True).fill("SLR tables")
    page.get_by_label("Attempts at each question").fill("2")
    expect(page.get_by_label("Classic grammar")).to_be_hidden()
    page.get_by_label("Grammar", exact=True).select_option("classic")
    page.get_by_label("Classic grammar").select_option("two-cs")
    page.get_by_label("A part to add").select_option("slr-table")
    click(page, re.compile("Add the part"))
    with page.expect_navigation():
        page.get_by_label("Question title").press("Enter")  # It must not remove the question.
    click(page, "Preview samples")
    expect(page.locator(".sample")).to_contain_text("18 filled cells")
    assert_accessible(page)
    click(page, "Save as a draft")
    click(page, "Review and publish", "link")
    page.get_by_role("button", name="Publish").click()
    expect(page.locator("h1")).to_have_text("SLR tables published")


def submit_by_keyboard(page):
    page.keyboard.press("Escape")
    press_on(page, "button", "Submit")
    press_on(page, "button", "Submit it")


def test_from_first_start_to_the_gradebook(new_page, site):
    teacher, student = new_page(timezone_id="Europe/Lisbon"), new_page()
    link = set_up_a_course(teacher, site)
    publish_an_assignment(teacher)

    student.goto(link)
    for name in ("SLR tables", "Question 1"):
        with student.expect_navigation():
            press_on(student, "link", name)
    student.locator("[data-ready]").wait_for()
    slipped = [list(row) for row in TWO_CS_TABLE]
    slipped[5][:2] = "r1", "r1"  # As an LR(0) table would have it.
    tab_to(student, cell(student, 0, "c"))
    type_table(student, slipped)
    submit_by_keyboard(student)
    expect_score(student, "90%")  # 18 right cells and 2 extra.
    expect(student.locator('.marked td[data-verdict="extra"]')).to_have_count(2)
    assert_accessible(student)

    teacher.reload()
    expect(teacher.locator(".mistakes")).to_contain_text("Reduced under every terminal 1 student")
    assert_accessible(teacher)

    press_on(student, "button", "Edit my answer")
    for column in "cd":
        tab_to(student, cell(student, 5, column))
        student.keyboard.press("ControlOrMeta+A")
        student.keyboard.press("Backspace")
    submit_by_keyboard(student)
    expect_score(student, "100%")

    go_up(teacher, "Compilers")
    click(teacher, "Gradebook", "link")
    rows = teacher.locator(".gradebook tbody tr:visible")
    expect(rows).to_have_text([re.compile(r"First.*\s100\s+100", re.S), re.compile(r"–\s+0")])
    assert_accessible(teacher)
    teacher.get_by_label("Find a person").fill("first")
    expect(rows).to_have_count(1)
    click(teacher, "100", "link")
    expect(teacher.locator("tbody td.number")).to_have_text(["90%", "100%"])

    go_up(teacher, "SLR tables")
    click(teacher, "View as a student", "link")
    teacher.locator("[data-ready]").wait_for()
    cell(teacher, 0, "c").focus()
    type_table(teacher, TWO_CS_TABLE)
    teacher.get_by_role("button", name="Mark my answer").click()
    expect_score(teacher, "100%")


def test_the_other_pages_fit_a_phone_and_are_accessible_in_the_dark(new_page, site):
    course = Course.create(site.service)
    student, assignment_id = course.add(), course.assign()
    wait_until(lambda: list_work(site.service, student, Paging()).items)
    submission_id = course.submit(student, assignment_id, "FIRST(S) = {a}")
    page = new_page(viewport=PHONE, color_scheme="dark")
    site.sign_in(page, course.admin.user_id)
    home, assignment = f"courses/{course.id}", f"assignments/{assignment_id}"
    paths = [
        *("users", "bank", "workbench?classic=dangling-else&view=slr", home),
        *(f"{home}/{name}" for name in ("roster", f"roster/{student.user_id}", "settings", "new")),
        *(f"{assignment}/{name}" for name in ("preview", "students", "paper?show=worksheets")),
        f"{assignment}/students/{student.user_id}",
        f"submissions/{submission_id}",
    ]
    for url in ["/sign-in", "/join", "/account", *(f"/teaching/{path}" for path in paths)]:
        page.goto(url)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], url
        assert_accessible(page)


def test_each_printed_worksheet_begins_a_page(page, site, tmp_path):
    course = Course.create(site.service)
    site.sign_in(page, course.instructor.user_id)
    page.goto(f"/teaching/assignments/{course.draft()}/paper")
    page.get_by_label("Number of worksheets").fill("3")
    click(page, "Worksheets to print")
    page.pdf(path=tmp_path / "exam.pdf")
    command = [require("pdftotext", install="Poppler"), tmp_path / "exam.pdf", "-"]
    sheets = subprocess.run(command, capture_output=True, text=True).stdout.split("\f")
    numbers = [set(re.findall(r"Worksheet (\d)", sheet)) for sheet in sheets if sheet.strip()]
    assert numbers == [{"1"}, {"2"}, {"3"}]
    assert "Sign out" not in sheets[0]
