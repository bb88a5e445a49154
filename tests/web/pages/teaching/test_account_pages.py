"""Getting in through the pages."""

import re

import pytest

from grader.service.accounts import setup_secret
from tests.support.pages import PASSWORD, fields_of, link_in, text_of, with_password

EMAIL = "teacher@example.test"
TWICE = {"password": PASSWORD, "again": PASSWORD}


def test_the_setup_link_survives_being_opened_and_a_mistake_but_not_being_used(service, visit):
    url, visitor = f"/setup/{setup_secret(service)}", visit()
    assert "no administrator yet" in text_of(visitor.get("/sign-in"))
    assert visit().get(url).status_code == 200
    refused = visitor.post(url, name="Ad Min", email=EMAIL, password=PASSWORD, again="other")
    assert (refused.status_code, fields_of(refused)["name"]) == (400, "Ad Min")
    assert PASSWORD not in refused.text
    assert visitor.resend(refused, TWICE).request.path == "/teaching"
    assert visitor.get("/teaching/users").status_code == 200
    assert visit().get(url).status_code == 403


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/teaching/bank", "/teaching/bank"), ("//example.test/", "/teaching")]
)
def test_signing_in_leads_only_to_a_page_of_this_site(service, visit, wanted, reached):
    with_password(service, EMAIL)
    page = visit().post(f"/sign-in?next={wanted}", email=EMAIL, password=PASSWORD)
    assert (page.request.host, page.request.path) == ("localhost", reached)


def test_the_sixth_guess_is_told_to_wait(visit):
    visitor = visit()
    answers = [visitor.post("/sign-in", email=EMAIL, password="guess") for _ in range(6)]
    assert [answer.status_code for answer in answers] == [401] * 5 + [429]
    assert int(answers[-1].headers["Retry-After"]) > 0
    assert fields_of(answers[-1])["email"] == EMAIL


def test_an_administrator_invites_promotes_and_locks_an_instructor(course, visit):
    admin, invited = visit(course.admin), visit()
    url = link_in(admin.post("/teaching/users", name="Invited", email=EMAIL), "password")
    assert admin.post("/teaching/users", name="Again", email=EMAIL).status_code == 409
    assert "New course" in text_of(invited.resend(invited.get(url), TWICE))
    assert invited.get("/teaching/users").status_code == 403
    account = re.findall(
        r'action="(/teaching/users/\w+)/rights"', admin.get("/teaching/users").text
    )[-1]
    admin.post(f"{account}/rights", rights="admin")
    assert invited.get("/teaching/users").status_code == 200
    admin.post(f"{account}/lock")
    assert not invited.is_signed_in()


def test_changing_the_password_signs_out_the_other_devices_only(service, visit):
    teacher = with_password(service, EMAIL)
    here, there = visit(teacher), visit(teacher)
    assert "current password is wrong" in text_of(here.post("/account", TWICE, current="guess"))
    assert there.is_signed_in()
    here.post("/account", TWICE, current=PASSWORD)
    assert here.is_signed_in()
    assert not there.is_signed_in()


@pytest.mark.parametrize("listing", ["/account", "/teaching/courses/{}/settings"])
def test_an_api_token_is_shown_once_and_can_be_revoked(client, course, teacher, listing):
    shown = teacher.post("/account", name="A script", course_id=course.id)
    secret = re.search(r"pg_[\w-]+", shown.text)[0]
    bearer = {"Authorization": f"Bearer {secret}"}
    assert client.get("/api/v1/courses", headers=bearer).status_code == 200
    page = teacher.get(listing.format(course.id))
    assert secret not in page.text
    teacher.post(re.search(r'action="([^"]+/revoke)"', page.text)[1])
    assert client.get("/api/v1/courses", headers=bearer).status_code == 401


def test_a_link_asks_before_it_replaces_another_sign_in(course, teacher, visit):
    course.add("The Student")
    url = link_in(teacher.post(f"/teaching/courses/{course.id}/links"), "link")
    for _ in range(2):
        assert "Your assignments" in text_of(visit().get(url))
    assert "Continue as The Student" in text_of(teacher.get(url))
    assert teacher.get("/teaching").status_code == 200
    teacher.post(url)
    assert teacher.get("/teaching").status_code == 403


def test_joining_by_code_gives_a_link_for_next_time(course, teacher, visit):
    course.assign(title="Week one")
    roster = teacher.post(f"/teaching/courses/{course.id}/code", on="yes")
    details = {
        "code": re.search(r'class="code">(.+?)<', roster.text)[1],
        "name": "N",
        "email": EMAIL,
    }
    student = visit()
    url = link_in(student.post("/join", details), "link")
    assert "Week one" in text_of(student.get("/"))
    assert "Week one" in text_of(visit().get(url))
    impostor = visit()
    assert impostor.post("/join", details).status_code == 409
    assert not impostor.is_signed_in()
