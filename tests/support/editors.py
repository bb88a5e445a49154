"""Works the pages' editors as a student would."""

import re

from playwright.sync_api import expect

from grader.notation.document import Lines, Table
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


def press_on(page, role, name):
    tab_to(page, page.get_by_role(role, name=name, exact=isinstance(name, str)))
    page.keyboard.press("Enter")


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


def _solution_by_section(part):
    """Text for a text section, and rows without their labels for any other."""
    blocks = part.reference.document
    tables = [block for block in blocks if isinstance(block, Table)]
    lines = next((block.lines for block in blocks if isinstance(block, Lines)), ())
    after_colon = [line.partition(": ")[2] for line in lines]
    match part.kind.name:
        case "handle":
            return [[after_colon]]
        case "valid-items":
            return [[after_colon[:1]], "\n".join(lines[1:])]
        case "ambiguity":
            return [after_colon[0], *re.split(r"\n+Second tree:\n", "\n".join(lines[3:]))]
    if not tables:
        return ["\n".join(lines)]
    widths = [len(section.header) - 1 for section in part.form().sections]
    return [[row[-n:] for row in table.rows] for table, n in zip(tables, widths, strict=True)]


def enter_solution(page, part):
    editors = page.locator(f"[data-kind={part.kind.name}] [data-editor]").all()
    for editor, section, value in zip(
        editors, part.form().sections, _solution_by_section(part), strict=True
    ):
        if section.shape == "text":
            editor.locator("textarea").fill(value)
        elif section.shape in ("grid", "steps"):
            editor.locator("td input").first.focus()
            paste(page, "".join("\t".join(row) + "\t\n" for row in value))
        else:
            for number, row in enumerate(value):
                if number and section.shape == "cards":
                    page.keyboard.press("ControlOrMeta+Enter")
                line = editor.locator("tbody tr, .state").nth(number)
                fields = line.locator("td > *, textarea").all()
                for field, column, text in zip(fields, section.header[1:], row, strict=True):
                    (field.select_option if column in section.choices else field.fill)(text)
