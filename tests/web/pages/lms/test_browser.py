"""Real Chromium, with third-party cookies blocked. The LMS and Parsegrade are different sites."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from grader.service import users
from tests.support.browser import assert_accessible
from tests.support.editors import TWO_CS, TWO_CS_TABLE, cell, type_table
from tests.support.lms import running_lms
from tests.support.lms.school import School, on_both_lmss
from tests.support.servers import wait_until

TOML = f'''title = "SLR table"
points = 10
attempts = 2
[[questions]]
grammar = """{TWO_CS}"""
parts = [{{ kind = "slr-table" }}]
'''


@pytest.fixture(scope="module")
def browser(launch_chromium):
    with launch_chromium("--test-third-party-cookie-phaseout") as chromium:
        yield chromium


@pytest.fixture
def site_settings():
    return {"allowed_hosts": "localhost"}


@pytest.fixture
def lms(request):
    with running_lms(getattr(request, "param", "canvas"), "localhost") as running:
        yield running


def forget_partitioning(site):
    """As a browser that knows no partitioned cookies: in a frame it then keeps none at all."""
    app = site.app.wsgi_app

    def older(environ, start):
        def strip(status, headers):
            return start(status, [(k, v.replace("; Partitioned", "")) for k, v in headers])

        return app(environ, strip)

    site.app.wsgi_app = older


def framed(page, url):
    page.goto(url)
    return page.frame_locator("[name=tool]")


@on_both_lmss
def test_from_registration_to_the_gradebook(site, lms, new_page):
    if lms.is_canvas:
        forget_partitioning(site)  # So only the platform's storage can carry the login.
    admin = new_page()
    site.sign_in(admin, users.operator(site.service).user_id)
    admin.goto("/admin/lms")
    admin.get_by_role("button", name="Make an invitation").click()
    invitation = admin.get_by_label("Registration address").input_value()
    tool = framed(admin, f"{lms.url}/add-tool?{urlencode({'url': invitation})}")
    tool.get_by_role("button", name="Finish").click()
    expect(admin).to_have_title("Closed")

    teacher, course = new_page(), lms.add_course()
    tool = framed(teacher, f"{lms.url}/open/teacher/{course.id}")
    tool.get_by_role("link", name="Build a new one").click()
    tool.locator("[name=toml]").evaluate("(box, text) => box.value = text", TOML)
    tool.locator("form:has([name=toml])").evaluate("form => form.requestSubmit()")
    expect(tool.get_by_text("Saved as a draft.")).to_be_visible()
    tool.get_by_role("link", name="add it to the LMS").click()
    tool.get_by_role("button", name="Add SLR table", exact=True).first.click()
    expect(tool.get_by_text("The LMS added 1 link.")).to_be_visible()
    [link] = lms.links.values()

    student = new_page()
    tool = framed(student, f"{lms.url}/open/ada/{link.id}")
    start = tool.locator('a[href^="/questions/"]').first
    start.or_(tool.locator("[data-work]")).wait_for()
    if start.is_visible():
        start.click()
    tool.locator("[data-work][data-ready]").wait_for()
    cell(tool, 0, "c").focus()
    type_table(student, TWO_CS_TABLE)
    tool.get_by_role("button", name="Submit", exact=True).click()
    tool.get_by_role("button", name="Submit it").click()
    expect(tool.get_by_text("100%").first).to_be_visible()
    assert wait_until(link.column.points) == {"ada": 10}
    assert [c["name"] for c in student.context.cookies() if "session" in c["name"]] == []

    tool = framed(teacher, f"{lms.url}/open/teacher/{link.id}")
    tool.get_by_role("navigation", name="Breadcrumbs").get_by_text("Compilers").click()
    tool.get_by_role("link", name=re.compile("^LMS")).click()
    expect(tool.get_by_text("connected")).to_be_visible()
    with teacher.expect_download() as download:
        tool.get_by_role("link", name="Download SLR table for Moodle").click()
    assert download.value.path().read_text().splitlines()[1] == "ada@school.example,Ada Madeup,10"
    for page, path in ((admin, "/admin/lms"), (admin, "/admin/lms/new")):
        page.goto(path)
        assert_accessible(page)


@pytest.fixture
def link(site, lms):
    School(site.service, lms, site.app)
    lms.install(site.url)
    return lms.add_link(lms.add_course(), {})


def test_storage_in_the_parent_under_its_older_name(site, lms, link, page):
    forget_partitioning(site)
    lms.storage_target, lms.storage_prefix = "_parent", "org.imsglobal."
    expect(framed(page, f"{lms.url}/open/ada/{link.id}").get_by_text("Ada Madeup")).to_be_visible()


def test_storage_that_does_not_answer_leaves_the_cookie(lms, link, page):
    lms.storage_prefix = None
    expect(framed(page, f"{lms.url}/open/ada/{link.id}").get_by_text("Ada Madeup")).to_be_visible()


@pytest.mark.parametrize("lms", ["moodle"], indirect=True)
def test_with_neither_storage_nor_cookies_a_new_window_opens(site, lms, link, page):
    forget_partitioning(site)
    tool = framed(page, f"{lms.url}/open/teacher/{link.id}")
    with page.context.expect_page() as opened:
        tool.get_by_role("button", name="Open in a new window").click()
    expect(opened.value.get_by_role("heading", name="Choose an assignment")).to_be_visible()
    assert_accessible(opened.value)
