from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from werkzeug import Response

from grader.lms import grades, webhooks
from grader.lms.errors import CallError
from grader.lms.registration import Tool, _check_issuer, register
from grader.lms.roster import fetch_members
from tests.support.lms.launches import TOOL
from tests.support.lms.state import AGS, INSTRUCTOR, Grade
from tests.support.loopback import receiving


@pytest.fixture
def column(lms):
    return lms.add_column(lms.add_course(), {"scoreMaximum": 10})


@pytest.fixture
def post(lms, services, column):
    def post(points, user="ada", seconds=0, **more):
        stamp = datetime.now(UTC) + timedelta(seconds=seconds)
        score = grades.Score(user, points, 20, stamp, **more)
        grades.post_score(services, lms.column_url(column), score)

    return post


def test_scores_arrive_on_one_token_and_a_revoked_one_is_replaced(lms, column, post):
    post(15)
    post(0, "bob")
    lms.tokens.clear()
    post(20, seconds=2)
    assert column.points() == {"ada": 10, "bob": 0}
    assert lms.calls == ["token", "scores", "scores", "scores", "token", "scores"]


def test_a_stale_post_counts_as_sent_only_if_the_gradebook_agrees(column, post):
    column.grades["ada"] = Grade(7.5, datetime.now(UTC).timestamp() + 5)
    post(15)
    with pytest.raises(CallError, match="newer grade"):
        post(16)
    assert column.points() == {"ada": 7.5}


def test_refusals_are_put_in_plain_words(lms, column, post):
    column.course.members["bob"] = [INSTRUCTOR]
    for user in ("bob", "stranger"):
        with pytest.raises(CallError, match=r"(not a|as a) student") as caught:
            post(1, user)
        assert not caught.value.temporary
    del lms.columns[column.id]
    with pytest.raises(CallError, match="column may have been deleted"):
        post(1)
    lms.tokens.clear()
    lms.scopes.remove(f"{AGS}scope/score")
    with pytest.raises(CallError, match="permission"):
        post(1)


@pytest.mark.parametrize("lms", ["canvas"], indirect=True)
def test_what_only_canvas_refuses(column, post):
    column.allowed_attempts = 1
    post(4, new_submission=True)
    post(6, seconds=1, new_submission=True)
    assert (column.grades["ada"].points, column.grades["ada"].attempts) == (3, 1)
    column.published = False
    with pytest.raises(CallError, match="not published"):
        post(1, "bob")
    column.course.concluded = True
    with pytest.raises(CallError, match="has ended"):
        post(1, "bob")


def test_the_whole_roster_is_fetched(lms, services):
    course = lms.add_course(students=[f"s{n}" for n in range(120)])
    course.inactive.add("s7")
    members = fetch_members(services, lms.service_url(course, "members"))
    assert [member.user_id for member in members] == list(course.members)
    assert [member.user_id for member in members if member.role is None] == ["s7"]
    assert lms.calls.count("members") == (3 if lms.is_canvas else 1)


@pytest.mark.parametrize("lms", ["canvas"], indirect=True)
def test_a_roster_that_is_empty_endless_or_elsewhere_is_refused(services):
    def page(following):
        return Response("{}", headers={"Link": f"<{following}>; rel=next"})

    with receiving() as other, receiving(page(other.url), page("/"), Response("{}")) as server:
        for fault in ("another site", "do not end", "nobody"):
            with pytest.raises(CallError, match=fault):
                fetch_members(services, f"{server.url}/")
    assert other.requests == []


def test_dynamic_registration(lms, client):
    lms.scopes.remove(f"{AGS}scope/lineitem")
    url, tool = f"{lms.url}/openid-configuration", Tool("https://tool.example/")
    platform, deployment = register(client, tool, url, lms.registration_token)
    assert platform == replace(platform, **lms.settings())
    assert deployment == (None if lms.is_canvas else lms.deployment_id)
    assert lms.tool["redirect_uris"] == ["https://tool.example/lti/launch"]
    assert ("placements" in lms.tool[TOOL]["messages"][0]) == lms.is_canvas


def test_a_site_cannot_register_under_another_issuer(lms, client):
    lms.issuer = "https://canvas.instructure.com"
    url = f"{lms.url}/openid-configuration"
    with pytest.raises(CallError, match="cannot speak for"):
        register(client, Tool("https://tool.example"), url, lms.registration_token)


def test_hosted_canvas_speaks_from_its_own_domains():
    _check_issuer("https://canvas.instructure.com", "https://school.instructure.com/api")
    with pytest.raises(CallError):
        _check_issuer("https://canvas.instructure.com", "https://notinstructure.com/api")


def test_the_signature_is_that_of_the_standard_webhooks_test_vector():
    secret, body = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", b'{"test": 2432232314}'
    signature = webhooks.signature(secret, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, body)
    assert signature == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="
