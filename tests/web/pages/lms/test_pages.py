"""The administrator's and the instructor's pages, and the same through the API."""

import logging
from datetime import timedelta
from html import unescape
from urllib.parse import urlencode

import pytest
from sqlalchemy import update

from grader.service import sessions
from grader.service.jobs.runner import drain
from grader.service.lms import platforms
from grader.service.logs import configure_logging
from grader.store.columns import now
from grader.store.models.lms import LmsInvitation, LmsKey, LmsPlatform
from tests.support.lms.launches import registration_query
from tests.support.lms.school import TOOL, School, Visitor, attribute, on_both_lmss, rows
from tests.support.lms.state import ASSISTANT, INSTRUCTOR
from tests.support.loopback import receiving
from tests.support.service import FIRST_SHORT_OF_ONE, bearer, on_both_databases


@pytest.fixture
def unregistered(service, lms):
    return School(service, lms, register=False)


@pytest.fixture
def admin(unregistered):
    visitor = Visitor(unregistered)
    secret = sessions.begin(unregistered.service, unregistered.admin.user_id)
    visitor.client.set_cookie("__Host-parsegrade-session", secret, domain="tool.example")
    return visitor


def invitation(admin):
    page = admin.press("/admin/lms/invitations", name="Campus")
    return attribute(page, r'id="invitation"[^>]*value="([^"]*)"').removeprefix(TOOL)


def register(school, address, **changes):
    return Visitor(school).get(f"{address}&{urlencode(registration_query(school.lms) | changes)}")


@on_both_lmss
def test_an_invitation_registers_one_lms_and_its_first_deployment(unregistered, admin, lms):
    address = invitation(admin)
    assert register(unregistered, "/lti/register?invitation=guess").status_code == 403
    assert "Give this address" in admin.get(address).text
    assert register(unregistered, address, registration_token="stale").status_code == 400
    assert "Parsegrade is registered" in register(unregistered, address).text
    assert register(unregistered, address).status_code == 403
    place = lms.add_course()
    assert unregistered.launch("teacher", place).destination == "/lti/choose"
    lms.deployment_id = "<another>"
    assert unregistered.launch("teacher", place).response.status_code == 400
    assert "<code>&lt;another&gt;</code> are refused" in admin.get("/admin/lms").text
    [platform] = rows(unregistered.service, LmsPlatform)
    admin.press(f"/admin/lms/{platform.id}/deployments", deployment="<another>")
    assert unregistered.launch("teacher", place).destination == "/lti/choose"


def test_an_invitation_runs_out(unregistered, admin, lms):
    address = invitation(admin)
    with unregistered.service.write() as db:
        db.execute(update(LmsInvitation).values(expires_at=now() - timedelta(seconds=1)))
    assert register(unregistered, address).status_code == 403
    assert lms.registration_token


@on_both_databases
def test_registration_by_form(unregistered, admin, lms):
    form = lms.settings() | {"name": "Campus", "enabled": "on"}
    for changes, words in [
        ({"token_url": "http://lms.example/token"}, "token_url: http://lms.example does not use"),
        ({"issuer": " "}, "issuer"),
        ({"client_id": "a\x00"}, "client_id"),
    ]:
        refused = admin.press("/admin/lms/new", **form | changes)
        assert (refused.status_code, words in unescape(refused.text)) == (400, True)
    assert admin.press("/admin/lms/new", **form | {"client_id": f" {lms.client_id} "}).location
    assert admin.press("/admin/lms/new", **form).status_code == 409
    place, page = lms.add_course(), f"/admin/lms/{rows(unregistered.service, LmsPlatform)[0].id}"
    assert unregistered.launch("teacher", place).response.status_code == 400
    admin.press(page, **form, deployments=f"other\r\n {lms.deployment_id}\r\n")
    assert unregistered.launch("teacher", place).response.status_code == 200
    assert f"{lms.deployment_id}\nother" in admin.get(page).text
    admin.press(page, **form | {"enabled": ""})
    assert "turned it off" in admin.post("/lti/login", **lms.login("ada", place)).text
    admin.press(f"{page}/remove")
    assert platforms.list_platforms(unregistered.service, unregistered.admin) == []


def test_keys_are_made_on_first_use_and_rotated(unregistered, admin):
    assert rows(unregistered.service, LmsKey) == []
    [first] = Visitor(unregistered).get("/lti/jwks").json["keys"]
    assert set(first) == {"kty", "kid", "alg", "use", "n", "e"}
    admin.press("/admin/lms/keys")
    assert [key == first for key in admin.get("/lti/jwks").json["keys"]] == [True, False]


def test_only_an_administrator_manages_registrations(school, lms):
    teacher, own = school.launch("teacher", lms.add_course()), f"/admin/lms/{school.platform.id}"
    for path in ("/admin/lms", "/admin/lms/new", own):
        assert teacher.get(path).status_code == 403
    posts = "/admin/lms/new", "/admin/lms/keys", "/admin/lms/invitations"
    for path in (*posts, own, f"{own}/remove", f"{own}/deployments"):
        assert teacher.press(path).status_code == 403


def test_a_parked_score_is_shown_in_plain_words_and_resent(school):
    course, assignment_id, link = school.set_assignment()
    link.column.published = False
    course.submit(school.launch("ada", link).actor, assignment_id)
    link.course.members["helper"] = [INSTRUCTOR, ASSISTANT]
    helper, page = school.launch("helper", link), f"/courses/{course.id}/lms"
    shown = helper.get(page)
    assert "Ada Madeup" in shown.text and "not published in the LMS" in shown.text
    assert helper.press(page, url=f"{school.lms.url}/hook").status_code == 403
    link.column.published = True
    helper.press(attribute(shown, r'action="([^"]*/resend/[^"]*)"'))
    drain(school.service)
    assert link.column.points() == {"ada": 10}
    assert "have not arrived" not in helper.get(page).text


def test_gradebook_files(school):
    course, assignment_id, link = school.set_assignment(title="Sets")
    other_id = course.assign(title="More", points=4)
    course.assign(title="Not begun")
    course.submit(school.launch("ada", link).actor, assignment_id, FIRST_SHORT_OF_ONE)
    course.submit(course.add("Guest"), other_id)
    teacher, headers = school.launch("teacher", link), bearer(school.service, course.instructor)
    canvas = teacher.get(
        f"/courses/{course.id}/lms/gradebook/canvas.csv?assignment_id={assignment_id}"
    )
    assert canvas.text.splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Sets",
        "Points Possible,,,,,10",
        "Ada Madeup,101,sis-ada,ada@school.example,,8",
    ]
    api = f"/api/v1/courses/{course.id}/gradebook"
    assert (
        teacher.get(f"{api}/canvas.csv?assignment_id={assignment_id}", headers=headers).data
        == canvas.data
    )
    moodle = teacher.get(f"{api}/moodle.csv", headers=headers)
    assert moodle.text.splitlines() == [
        "Email address,Name,Sets,More",
        "ada@school.example,Ada Madeup,8,",
    ]
    assert moodle.headers["Students-Left-Out"] == "1"
    file = teacher.get(f"/courses/{course.id}/lms/gradebook/moodle.csv")
    assert "with-1-left-out" in file.headers["Content-Disposition"]
    assert "matches by: Guest." in teacher.get(f"/courses/{course.id}/lms").text


def test_webhooks_and_deliveries_through_the_api(client, course):
    base, headers = f"/api/v1/courses/{course.id}", bearer(course.service, course.instructor)
    refused = client.post(f"{base}/webhooks", json={"url": "ftp://x"}, headers=headers)
    assert refused.status_code == 422
    with receiving() as receiver:
        made = client.post(f"{base}/webhooks", json={"url": receiver.url}, headers=headers).json
        course.submit(course.add(), course.assign())
        [sent] = client.get(f"{base}/deliveries?status=sent", headers=headers).json["items"]
        assert (
            client.post(f"{base}/deliveries/{sent['id']}/resend", headers=headers).status_code
            == 202
        )
        drain(course.service)
    assert [r.headers["webhook-id"] for r in receiver.requests] == [f"msg_{sent['id']}"] * 2
    assert made["secret"] not in client.get(f"{base}/webhooks", headers=headers).text
    assert client.delete(f"{base}/webhooks/{made['id']}", headers=headers).status_code == 204
    assert client.get(f"{base}/deliveries", headers=headers).json["items"] == []


@pytest.fixture
def root_logger(monkeypatch):
    """Puts pytest's own logging back afterwards."""
    level = logging.root.level
    monkeypatch.setattr(logging.root, "handlers", [])
    yield
    logging.root.setLevel(level)


def test_no_secret_reaches_the_log_or_the_instructor(unregistered, admin, lms, root_logger, capsys):
    configure_logging("DEBUG")
    school, address = unregistered, invitation(admin)
    register(school, address, registration_token="stale-token")
    register(school, address)
    course, assignment_id, link = school.set_assignment()
    school.launch("ada", link, {"aud": "another"})
    ada, teacher = school.launch("ada", link), school.launch("teacher", link)
    with receiving() as receiver:
        page = teacher.press(
            f"/courses/{course.id}/lms", url=f"{receiver.url}/hook?key=in-the-address"
        )
        course.submit(ada.actor, assignment_id, FIRST_SHORT_OF_ONE)
    # Now the receiver is down, and the LMS repeats each token as it refuses it.
    lms.trouble = lambda request: lms.tokens.clear()
    course.submit(ada.actor, assignment_id)
    secrets = {
        *lms.secrets,
        *("stale-token", "in-the-address", address.partition("=")[2]),
        attribute(page, r'id="secret"[^>]*value="([^"]*)"'),
        ada.client.get_cookie("__Host-parsegrade-session", "tool.example").value,
        rows(school.service, LmsKey)[0].pem.splitlines()[1],
    }
    log = capsys.readouterr().err
    assert "Invalid token Bearer [hidden]" in log and "could not be reached" in log
    assert [secret for secret in secrets if secret in log] == []
    shown = teacher.get(f"/courses/{course.id}/lms").text
    assert [secret for secret in secrets if secret in shown] == ["in-the-address"]
