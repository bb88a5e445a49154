"""Each kind is drawn for practice, answered in its own editor and marked, in a real browser."""

import pytest
from playwright.sync_api import expect

from grader.kinds import KIND_NAMES
from grader.service import practice
from tests.support.browser import assert_accessible, live_site, watched_pages
from tests.support.editors import enter_solution, mark, open_work, practice_url

# Between them, these have every shape of editor and of solution.
AUDITED = ("classify", "lr0-items", "ll1-recovery", "ambiguity")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with live_site(tmp_path_factory.mktemp("site"), practice_per_minute=1000) as shared:
        yield shared


@pytest.fixture(scope="module")
def page(browser, site):
    """One for all the kinds, since a new browser profile costs more than any of them."""
    with watched_pages(browser, site) as open_page:
        yield open_page()


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_it_is_answered_in_its_editor(page, site, kind):
    drill = practice.draw(site.service, kind, seed="1")
    open_work(page, practice_url(site.app, drill.grammar, kind, **drill.options))
    enter_solution(page, practice.pose(site.service, drill))
    expect(page.get_by_role("tab", name="Editor")).to_have_attribute("aria-selected", "true")
    if kind in AUDITED:
        assert_accessible(page)

    mark(page, "100%")
    expect(page.locator(".marked")).to_contain_text("All correct.")
    if kind in AUDITED:
        for fold in page.locator("[data-feedback] summary").all():
            fold.click()
        assert_accessible(page)
