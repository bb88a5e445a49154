"""Sessions, forged requests, headers and error pages, which all the pages share."""

import re

import pytest
from flask import redirect, request

from grader.web import create_app
from grader.web.pages import security, sessions
from grader.web.pages.announcements import announce
from tests.support.visitors import Visitor, meta

LMS = "https://lms.example.test"


@pytest.fixture
def app(service):
    """With views that use the plumbing as the sign-in and LTI pages do."""
    app = create_app(service)

    @app.post("/t/enter/<user_id>")
    def enter(user_id):
        sessions.sign_in(user_id)
        announce("Welcome, <b>you</b>.")
        return redirect(sessions.next_page())

    @app.post("/t/launch/<user_id>")
    @security.csrf_exempt
    def launch(user_id):
        return sessions.launch(user_id, None, "/", [LMS, "bad; script-src *"])

    @app.route("/t/who", methods=["GET", "POST"])
    @sessions.signed_in
    def who(actor):
        return f"{request.method} {actor.name} {request.query_string.decode()}"

    return app


def enter(visitor, actor, query="", **options):
    return visitor.client.post(
        f"/t/enter/{actor.user_id}{query}", data={"csrf": visitor.csrf}, **options
    )


def framed(app, actor):
    """A client that keeps no cookies, and the session that its page carries."""
    client = app.test_client(use_cookies=False)
    page = client.post(f"/t/launch/{actor.user_id}", headers={"Sec-Fetch-Dest": "iframe"})
    assert "Set-Cookie" not in page.headers
    return client, {"carried_session": meta(page, "carried-session")}


def ancestors(response):
    return re.search("frame-ancestors (.*)", response.headers["Content-Security-Policy"])[1]


def test_signing_in_sets_a_safe_cookie_and_signing_out_ends_it_on_the_server(app, course):
    visitor = Visitor(app)
    assert visitor.get("/t/who?a=1").location == "/sign-in?next=%2Ft%2Fwho%3Fa%3D1"
    enter(visitor, course.add("Ada"))
    cookie = visitor.client.get_cookie("parsegrade-session")
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Lax", False)
    assert "Welcome, &lt;b&gt;you" in visitor.get("/").text
    assert "Welcome" not in visitor.get("/").text

    visitor.send("/sign-out", {})
    visitor.client.set_cookie("parsegrade-session", cookie.value)
    assert visitor.get("/t/who").status_code == 302
    assert visitor.send("/t/who", {}).status_code == 401


@pytest.mark.parametrize("settings", [{"public_url": "https://grade.example.test"}])
def test_under_tls_cookies_are_secure_and_bound_to_the_host(client):
    assert re.match("__Host-parsegrade-csrf=.*; Secure;", client.get("/").headers["Set-Cookie"])


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/practice?a=1", "/practice?a=1"),
        *((bad, "/") for bad in ("//x.test", "/\\x.test", "https://x.test", "/%09/x.test", "")),
    ],
)
def test_next_leads_only_to_this_site(app, course, wanted, reached):
    assert enter(Visitor(app), course.add(), f"?next={wanted}").location == reached


def test_a_post_needs_this_browsers_token_and_this_origin(app, course):
    student = course.add()
    visitor, other = Visitor(app, student), Visitor(app, student)
    assert visitor.send("/t/who", {}).status_code == 200
    for headers in (
        {"X-CSRF-Token": ""},
        {"X-CSRF-Token": other.csrf},
        {"X-CSRF-Token": "é"},
        {"X-CSRF-Token": "", "X-Carried-Session": "made.up"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert visitor.send("/t/who", {}, **headers).status_code == 403
    assert app.test_client().post("/sign-out", data={"csrf": ""}).status_code == 403


def test_a_page_left_open_cannot_write_under_the_next_persons_sign_in(app, course):
    first, second = course.enrol(2)
    assert Visitor(app, second).send("/t/who", {}, **{"X-Owner": first.user_id}).status_code == 401


def test_pages_allow_no_inline_code_and_no_framing(client):
    response = client.get("/")
    policy = response.headers["Content-Security-Policy"]
    assert "script-src 'self';" in policy and "unsafe" not in policy
    assert ancestors(response) == "'none'"
    assert response.headers["Cache-Control"] == "no-store"
    with client.get(re.search(r'src="(/assets/[^"]*)"', response.text)[1]) as script:
        assert script.mimetype == "text/javascript" and script.cache_control.max_age > 86400


def test_a_framed_session_works_without_cookies_and_only_in_its_lms(app, course):
    client, carried = framed(app, course.add("Ada"))
    visit = client.post("/t/who?a=1&carried", data=carried)
    assert (visit.text, ancestors(visit)) == ("GET Ada a=1", LMS)
    assert client.post("/t/who", data=carried).text == "POST Ada "
    assert ancestors(client.post("/nowhere?carried", data=carried)) == LMS

    client.post("/sign-out", data=carried)
    ended = client.post("/t/who?carried", data=carried)
    assert (ended.status_code, ancestors(ended)) == (401, LMS)
    assert "from your course" in ended.text


def test_in_a_frame_a_redirect_keeps_the_session_and_its_message_but_sets_no_cookie(app, course):
    student = course.add("Ada")
    client, carried = framed(app, student)
    onward = client.post(f"/t/enter/{student.user_id}", data=carried)
    assert not any("session=pg_" in cookie for cookie in onward.headers.getlist("Set-Cookie"))
    fields = {
        "carried_session": meta(onward, "carried-session"),
        "announcements": re.search('data-announcements="([^"]*)"', onward.text)[1],
    }
    page = client.post("/?carried", data=fields).text
    assert "Ada" in page and "Welcome" in page


def test_a_launch_in_a_window_of_its_own_sets_the_cookie(app, course):
    client = app.test_client()
    client.post(f"/t/launch/{course.add('Ada').user_id}", headers={"Sec-Fetch-Dest": "document"})
    page = client.get("/t/who")
    assert (page.text, ancestors(page)) == ("GET Ada ", "'none'")


def test_error_pages_say_what_to_do_even_with_no_database(app, course, service):
    visitor = Visitor(app, course.add())
    assert "Check the address" in visitor.get("/questions/%00").text
    service.database.close()
    service.settings.data.rename(service.settings.data.with_name("unmounted"))
    down = visitor.get("/")
    assert down.status_code == 503 and "Wait a minute" in down.text
    assert visitor.get("/nowhere").status_code == 404
