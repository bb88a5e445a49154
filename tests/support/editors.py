"""Works the pages' editors as a student would."""

from playwright.sync_api import expect

from grader.service.practice import Drill
from grader.web.pages import cookies

# The table was worked out apart from the engine: FOLLOW(S) is {$}, and FOLLOW(C) is {c, d, $}.
TWO_CS = "S -> C C\nC -> c C\nC -> d"
TWO_CS_TABLE = [
    # c, d, $, S, C
    ["s3", "s4", "", "1", "2"],
    ["", "", "acc", "", ""],
    ["s3", "s4", "", "", "5"],
    ["s3", "s4", "", "", "6"],
    ["r3", "r3", "r3", "", ""],
    ["", "", "r1", "", ""],
    ["r2", "r2", "r2", "", ""],
]


def practice_url(app, grammar, kind, **options):
    """The address that the server would give if it drew this grammar."""
    with app.test_request_context():
        return f"/practice/{cookies.seal('practice', Drill(kind, '', grammar, options))}"


def open_work(page, url):
    page.goto(url)
    page.locator("[data-work][data-ready]").wait_for()


def cell(page, row, column):
    return page.get_by_label(f"State {row}, {column}", exact=True)


def type_table(page, rows):
    """By keyboard alone, from the first cell of a grid that grows."""
    for number, row in enumerate(rows):
        if number:
            page.keyboard.press("Enter")
        for column, text in enumerate(row):
            if column:
                page.keyboard.press("Tab")
            page.keyboard.type(text)


def tab_to(page, target):
    for _ in range(60):
        if target.evaluate("one => one === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def values(page):
    """What the first editor's fields hold, row by row."""
    rows = page.locator("[data-editor]").first.locator("tbody tr, .state")
    return rows.evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('input, textarea')].map(f => f.value))"
    )


def expect_score(page, text):
    expect(page.locator("[data-panel=feedback]:visible .score strong").first).to_have_text(text)


def mark(page, score):
    page.get_by_role("button", name="Mark my answer").click()
    expect_score(page, score)
