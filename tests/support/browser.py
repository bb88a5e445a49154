"""Fixtures for tests in real Chromium, against a live embedded server."""

import shutil
import threading
from contextlib import contextmanager
from dataclasses import dataclass

import pytest
import waitress
from axe_playwright_python.sync_playwright import Axe
from flask import Flask
from playwright.sync_api import expect, sync_playwright
from waitress import wasyncore

from grader.service import sessions
from grader.service.context import Service
from grader.service.jobs.embedded import embedded_workers
from grader.web import create_app
from tests.support.programs import require
from tests.support.service import open_service

WIDE = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 780}

_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
_PATIENCE_MS = 60_000  # Only a guard against hangs.


@dataclass
class Site:
    url: str
    service: Service
    app: Flask

    def sign_in(self, page, user_id, course_id=None):
        secret = sessions.begin(self.service, user_id, course_id)
        page.context.add_cookies([{"name": "parsegrade-session", "value": secret, "url": self.url}])
        return secret


@pytest.fixture(scope="session")
def launch_chromium():
    """Starts a browser with further command-line arguments."""
    path = require("chromium", "chromium-browser", "google-chrome", install="Chromium")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        yield lambda *args: playwright.chromium.launch(executable_path=path, args=[*_QUIET, *args])


@pytest.fixture(scope="session")
def browser(launch_chromium):
    with launch_chromium() as chromium:
        yield chromium


@pytest.fixture
def site_settings():
    return {}


@pytest.fixture
def site(tmp_path, migrated_folder, site_settings):
    with live_site(shutil.copytree(migrated_folder, tmp_path / "site"), **site_settings) as live:
        yield live


@contextmanager
def live_site(data, **settings):
    service = open_service(data=data, **settings)
    app, sockets = create_app(service), {}
    server = waitress.create_server(app, sockets, host="127.0.0.1", port=0)
    thread = threading.Thread(target=server.run, daemon=True)
    with embedded_workers(service):
        thread.start()
        yield Site(f"http://127.0.0.1:{server.effective_port}", service, app)
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(sockets))
        thread.join()
    service.close()


@pytest.fixture
def new_page(browser, site):
    with watched_pages(browser, site) as open_page:
        yield open_page


@contextmanager
def watched_pages(browser, site):
    """Opens a page in a browser profile of its own. Any error in its console fails the test."""
    opened = []

    def open_page(**options):
        context = browser.new_context(**{"base_url": site.url, "viewport": WIDE, **options})
        context.set_default_timeout(_PATIENCE_MS)
        page, errors = context.new_page(), []
        page.expected_errors = []
        context.on("console", lambda said: said.type == "error" and errors.append(said.text))
        context.on(
            "weberror", lambda raised: errors.append(raised.error.stack or str(raised.error))
        )
        opened.append((page, errors))
        return page

    yield open_page
    unexpected = [
        error
        for page, errors in opened
        for error in errors
        if not any(text in error for text in page.expected_errors)
    ]
    for page, _ in opened:
        page.context.close()
    assert not unexpected


@pytest.fixture
def page(new_page):
    return new_page()


def assert_accessible(page):
    violations = Axe().run(page).response["violations"]
    serious = [
        f"{found['id']}: {node['html'][:200]}: {node['failureSummary']}"
        for found in violations
        if found["impact"] in ("serious", "critical")
        for node in found["nodes"]
    ]
    assert not serious, "\n".join(serious[:10])
