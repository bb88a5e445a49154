"""Parsegrade and the test LMS, joined, with a stand-in for the browser between them."""

import re
from html import unescape

import pytest
import requests
from sqlalchemy import select, update

from grader.lms.keys import SigningKey
from grader.service import tokens, users
from grader.service.jobs.runner import drain
from grader.service.lms import keys, platforms
from grader.store.columns import now
from grader.store.models.jobs import Job
from grader.store.models.lms import LmsKey, LmsPlatform
from grader.web import create_app
from tests.support.lms import running_lms
from tests.support.service import Course

TOOL = "https://tool.example"
SETTINGS = {"allowed_hosts": "127.0.0.1", "public_url": TOOL}
_shared = {}


def attribute(response, pattern):
    return unescape(re.search(pattern, response.text)[1])


class Visitor:
    """One person's browser, in a window of its own."""

    def __init__(self, school):
        self.school, self.client = school, school.app.test_client()

    def get(self, path, **options):
        return self.client.get(path, base_url=TOOL, **options)

    def post(self, path, headers=None, **fields):
        return self.client.post(path, base_url=TOOL, data=fields, headers=headers)

    def press(self, path, **fields):
        """Posts a form of one of our pages."""
        csrf = attribute(self.get("/nowhere"), r'name="csrf" content="([^"]*)"')
        return self.post(path, csrf=csrf, **fields)

    def log_in(self, user, place, **changes):
        """The claims and the state with which the LMS answers."""
        request = self.school.lms.login(user, place) | changes
        response = self.post("/lti/login", {"Sec-Fetch-Dest": "document"}, **request)
        assert response.status_code == 302, response.text
        return self.school.lms.authorise(response.location)

    def launch(self, user, place, changes=None):
        claims, state = self.log_in(user, place)
        token = self.school.lms.sign(claims | (changes or {}))
        self.response = self.post("/lti/launch", state=state, id_token=token)
        return self

    @property
    def destination(self):
        return attribute(self.response, r'<a href="([^"]*)" data-onward')

    @property
    def actor(self):
        cookie = self.client.get_cookie("__Host-parsegrade-session", "tool.example")
        return cookie and tokens.holder(self.school.service, cookie.value, "session")

    def choose(self, source, name=""):
        choice_id = attribute(self.get("/lti/choose"), r'name="choice_id" value="([^"]*)"')
        return self.press("/lti/choose", choice_id=choice_id, source=source, name=name)


class School:
    def __init__(self, service, lms, app=None, register=True):
        self.service, self.lms, self.admin = service, lms, users.operator(service)
        self.app = app or create_app(service)
        lms.install(TOOL)
        lms.tool_keys = lambda: keys.key_set(service)
        if register:
            spec = {"name": "School", "deployments": [lms.deployment_id], **lms.settings()}
            self.platform = platforms.add_platform(
                service, self.admin, platforms.PlatformSpec(**spec)
            )

    def launch(self, user, place, changes=None):
        return Visitor(self).launch(user, place, changes)

    def course_of(self, teacher):
        return Course(self.service, teacher.actor.course_id, self.admin, teacher.actor)

    def hand_back(self, answer):
        """Carries a Deep Linking answer to the LMS."""
        token = attribute(answer, r'name="JWT" value="([^"]*)"')
        url = attribute(answer, r'<form method="post" action="([^"]*)"')
        requests.post(url, {"JWT": token}, timeout=30).raise_for_status()

    def set_assignment(self, place=None, **spec):
        """Deep Linking, of a new assignment worth 10. Gives the course, its id and the link."""
        teacher = self.launch("teacher", place or self.lms.add_course())
        course = self.course_of(teacher)
        assignment_id = course.draft(**{"points": 10, **spec})
        self.hand_back(teacher.choose("own", assignment_id))
        drain(self.service)
        return course, assignment_id, list(self.lms.links.values())[-1]


def rows(service, model):
    with service.read() as db:
        return db.scalars(select(model)).all()


def skip_pauses(service):
    """Makes every job due, as if the time had passed, and runs them."""
    with service.write() as db:
        db.execute(update(Job).values(run_at=now()))
        db.execute(update(LmsPlatform).values(paused_until=None))
    drain(service)


on_both_lmss = pytest.mark.parametrize("lms", ["canvas", "moodle"], indirect=True)


@pytest.fixture
def settings():
    return SETTINGS


@pytest.fixture
def lms(request):
    with running_lms(getattr(request, "param", "canvas")) as running:
        yield running


@pytest.fixture
def school(service, lms):
    """It shares its application and its first key with other tests: both are slow to make."""
    if not _shared:
        _shared.update(app=create_app(service), pem=SigningKey.generate().pem)
    _shared["app"].extensions["parsegrade"] = service
    with service.write() as db:
        db.add(LmsKey(number=1, pem=_shared["pem"], signs_from=now()))
    return School(service, lms, _shared["app"])
