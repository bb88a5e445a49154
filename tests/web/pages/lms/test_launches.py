import hmac
import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from html import unescape

import jwt
import pytest
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from jwt.utils import base64url_encode
from sqlalchemy import update

from grader.service import courses, tokens, users
from grader.service.errors import NotFound, Unauthenticated
from grader.service.lms import platforms
from grader.store.columns import now
from grader.store.models.lms import LmsLogin, LmsPerson
from grader.store.models.people import Course, User
from tests.support.lms import running_lms
from tests.support.lms.school import TOOL, School, Visitor, attribute, on_both_lmss, rows
from tests.support.lms.state import AGS, ASSISTANT, DL, INSTRUCTOR, LEARNER, LIS, LTI, rsa_key
from tests.support.service import on_both_databases


@pytest.fixture
def link(lms):
    return lms.add_link(lms.add_course(), {})


def role_of(visitor):
    return courses.get_course(visitor.school.service, visitor.actor, visitor.actor.course_id).role


def assert_refused(visitor, response, words, status=400):
    assert (response.status_code, visitor.actor) == (status, None)
    assert words in unescape(response.text)


@on_both_lmss
def test_the_course_the_person_and_the_role_come_from_the_launch(school):
    course, assignment_id, link = school.set_assignment()
    ada = school.launch("ada", link)
    assert ada.destination == f"/assignments/{assignment_id}"
    assert (ada.actor.name, ada.actor.course_id, role_of(ada)) == (
        "Ada Madeup",
        course.id,
        "student",
    )
    assert "Compilers" in ada.get(ada.destination).text
    assert school.launch("ada", link).actor == ada.actor
    assert school.launch("teacher", link).destination.startswith("/teaching/")


def test_a_launch_that_must_not_be_trusted_is_refused(school, link):
    moment = int(time.time())
    for changes, words in [
        ({"exp": moment - 120}, "expired"),
        ({"iat": moment - 3600}, "expired"),
        ({"iat": -(10**400)}, "expired"),
        ({"iat": moment + 600}, "future"),
        ({"exp": None}, "lacks the claim exp"),
        ({"aud": "another-tool"}, "another tool"),
        ({"aud": [school.lms.client_id, "another-tool"]}, "another tool"),
        ({"azp": "another-tool"}, "another tool"),
        ({"iss": "https://other.example"}, "another LMS"),
        ({"iss": school.lms.issuer[:-1]}, "another LMS"),
        ({"nonce": "another"}, "nonce"),
        ({f"{LTI}deployment_id": "unknown"}, "not allowed the deployment unknown"),
        ({f"{LTI}version": "1.1"}, "version is malformed"),
        ({f"{LTI}message_type": "LtiSubmissionReviewRequest"}, "launches only"),
        ({f"{LTI}resource_link": None}, "resource link"),
        ({f"{LTI}resource_link": {"title": "x"}}, "id is missing"),
        ({f"{LTI}roles": "Instructor"}, "roles is malformed"),
        ({f"{LTI}context": None}, "no course"),
        ({f"{AGS}claim/endpoint": {"lineitem": "語" * 1000}}, "lineitem is malformed"),
        ({"sub": None}, "who you are"),
        ({"sub": "a\x00b"}, "sub is malformed"),
        ({"sub": "a\ud800"}, "sub is malformed"),
    ]:
        visitor = school.launch("ada", link, changes)
        assert_refused(visitor, visitor.response, words)
    assert rows(school.service, Course) == []


def test_a_launch_that_the_lms_did_not_sign_is_refused(school, lms, link):
    def with_public_key_as_secret(claims):
        parts = {"alg": "HS256", "kid": lms.key}, claims
        signed = b".".join(base64url_encode(json.dumps(part).encode()) for part in parts)
        pem = (
            rsa_key(lms.key)
            .public_key()
            .public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        )
        return (signed + b"." + base64url_encode(hmac.digest(pem, signed, "sha256"))).decode()

    def promoted(claims):
        head, _, signature = lms.sign(claims).split(".")
        body = base64url_encode(json.dumps(claims | {f"{LTI}roles": [INSTRUCTOR]}).encode())
        return f"{head}.{body.decode()}.{signature}"

    for sign, words in [
        (lambda claims: lms.sign(claims, "lms-2"), "signature"),
        (promoted, "signature"),
        (lambda claims: jwt.encode(claims, None, "none", {"kid": lms.key}), "RS256"),
        (with_public_key_as_secret, "RS256"),
        (lambda claims: jwt.encode(claims, rsa_key("lms-2"), "RS256", {"kid": "x"}), "publish"),
        (lambda claims: "nöt a token", "malformed"),
        (lambda claims: "", "lacks"),
    ]:
        visitor = Visitor(school)
        claims, state = visitor.log_in("ada", link)
        assert_refused(
            visitor, visitor.post("/lti/launch", state=state, id_token=sign(claims)), words
        )


@on_both_databases
def test_a_launch_works_once_even_in_a_race(school, lms, link):
    first = Visitor(school)
    claims, state = first.log_in("ada", link)
    cookies = [(c.key, c.value) for c in first.client._cookies.values()]
    form = {"state": state, "id_token": lms.sign(claims)}

    def replay(_):
        twin = Visitor(school)
        for name, value in cookies:
            twin.client.set_cookie(name, value, domain="tool.example")
        return twin.post("/lti/launch", **form).status_code

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(replay, range(4))) == [200, 400, 400, 400]
    assert_refused(first, first.post("/lti/launch", **form), "used already")
    _, fresh = first.log_in("ada", link)
    assert_refused(first, first.post("/lti/launch", **form | {"state": fresh}), "nonce")


def test_a_login_runs_out(school, lms, link):
    visitor = Visitor(school)
    claims, state = visitor.log_in("ada", link)
    with school.service.write() as db:
        db.execute(update(LmsLogin).values(expires_at=now() - timedelta(seconds=1)))
    late = visitor.post("/lti/launch", state=state, id_token=lms.sign(claims))
    assert_refused(visitor, late, "too long")
    visitor.log_in("ada", link)
    assert len(rows(school.service, LmsLogin)) == 1


def test_a_launch_works_only_in_the_browser_that_logged_in(school, lms, link):
    claims, state = Visitor(school).log_in("ada", link, lti_storage_target="")
    other = Visitor(school)
    response = other.post("/lti/launch", state=state, id_token=lms.sign(claims))
    assert_refused(other, response, "another browser")


@pytest.mark.parametrize(
    ("origin", "right", "status"), [(TOOL, True, 200), (TOOL, False, 400), ("null", True, 400)]
)
def test_a_proof_from_storage_counts_only_from_our_own_page(
    school, lms, link, origin, right, status
):
    page = Visitor(school).post(
        "/lti/login", {"Sec-Fetch-Dest": "iframe"}, **lms.login("ada", link)
    )
    step = json.loads(attribute(page, r'data-step="([^"]*)"'))
    assert step["storage"] == {"target": "post_message_forwarding", "origin": lms.url}
    assert step["proof"] not in step["auth_url"]
    claims, state = lms.authorise(step["auth_url"])
    form, cookieless = {"state": state, "id_token": lms.sign(claims)}, Visitor(school)
    assert 'data-lti="launch"' in cookieless.post("/lti/launch", **form).text
    assert cookieless.actor is None
    proof = step["proof"] if right else "another"
    response = cookieless.post("/lti/launch", {"Origin": origin}, proof=proof, **form)
    assert (response.status_code, cookieless.actor is not None) == (status, status == 200)


@on_both_databases
def test_a_bad_login_says_what_is_wrong(school, lms, link):
    visitor = Visitor(school)
    for changes, words in [
        ({"iss": ""}, "lacks iss"),
        ({"login_hint": ""}, "lacks login_hint"),
        ({"iss": "https://<b>.example"}, "not registered"),
        ({"client_id": "7"}, "client ID 7"),
        ({"iss": "a\x00"}, "iss is malformed"),
        ({"lti_storage_target": "x" * 300}, "malformed"),
    ]:
        response = visitor.get("/lti/login", query_string=lms.login("ada", link) | changes)
        assert_refused(visitor, response, words)
        assert "<b>" not in response.text
        assert "frame-ancestors *" in response.headers["Content-Security-Policy"]
    said = visitor.post("/lti/launch", error="login_required", error_description="Sign in first")
    assert_refused(visitor, said, "Sign in first")


def test_a_learner_cannot_become_staff(school, lms):
    course, assignment_id, link = school.set_assignment()
    users.create_user(
        school.service, school.admin, users.NewUser(name="A", email="a@x.example", is_admin=True)
    )
    elsewhere = [f"{LIS}institution/person#Instructor", f"{LIS}system/person#Administrator"]
    changes = {f"{LTI}roles": [LEARNER, ASSISTANT, *elsewhere], "email": "a@x.example"}
    ada = school.launch("ada", link, changes)
    assert (role_of(ada), ada.actor.is_admin) == ("student", False)
    for path in (
        f"/courses/{course.id}/lms",
        f"/courses/{course.id}/lms/gradebook/canvas.csv",
        "/admin/lms",
    ):
        assert ada.get(path).status_code == 403
    assert ada.get("/lti/choose").status_code == 409
    picking = school.launch("ada", link.course)
    assert_refused(picking, picking.response, "instructors may add", 403)
    # Teaching one course opens no other.
    sandbox = lms.add_course()
    sandbox.members["ada"] = [INSTRUCTOR]
    at_home = school.launch("ada", sandbox)
    assert at_home.get(f"/courses/{course.id}/lms").status_code == 404
    assert at_home.choose("own", assignment_id).status_code == 404
    assert at_home.choose("earlier", assignment_id).status_code == 404


def test_a_new_role_ends_what_was_handed_out_for_the_old_one(school, link):
    ada = school.launch("ada", link)
    handed = tokens.create_token(school.service, ada.actor, tokens.NewToken()).token
    link.course.members["ada"] = [INSTRUCTOR, ASSISTANT]
    assert role_of(school.launch("ada", link)) == "assistant"
    assert ada.actor is None
    with pytest.raises(Unauthenticated):
        tokens.authenticate(school.service, handed)
    link.course.members["ada"] = [f"{LIS}membership#Mentor"]
    observer = school.launch("ada", link)
    assert_refused(observer, observer.response, "students and teaching staff", 403)


def test_two_schools_that_share_an_issuer_stay_apart(school, lms):
    course, _, link = school.set_assignment()
    with running_lms("canvas", issuer=lms.issuer, client_id="2", key="lms-2") as twin:
        other = School(school.service, twin, school.app)
        # The same course id, user ids, deployment id and even the same link.
        place = twin.add_link(twin.add_course(id=link.course.id), link.item)
        place.course.history = (link.course.id,)
        here, there = school.launch("ada", link), other.launch("ada", place)
        assert here.actor.user_id != there.actor.user_id
        assert there.destination == "/"
        with pytest.raises(NotFound):
            courses.get_course(school.service, there.actor, course.id)
        visitor = Visitor(school)
        claims, state = visitor.log_in("teacher", link)
        crossed = visitor.post("/lti/launch", state=state, id_token=twin.sign(claims))
        assert_refused(visitor, crossed, "does not publish")
        vague = visitor.post("/lti/login", **lms.login("ada", link) | {"client_id": ""})
        assert_refused(visitor, vague, "Several schools")


def test_a_refused_deployment_can_be_allowed_and_has_its_own_courses(school, lms, link):
    first = school.launch("ada", link)
    lms.deployment_id = "second"
    assert school.launch("ada", link).response.status_code == 400
    [listed] = platforms.list_platforms(school.service, school.admin)
    assert listed.refused_deployments == ["second"]
    platforms.allow_deployment(school.service, school.admin, listed.id, "second")
    assert school.launch("ada", link).actor.course_id != first.actor.course_id


@on_both_databases
def test_a_class_that_comes_at_once_gets_one_course(school, link):
    with ThreadPoolExecutor(6) as pool:
        visitors = list(pool.map(lambda user: school.launch(user, link), ["ada", "bob"] * 3))
    assert len({visitor.actor for visitor in visitors}) == 2
    assert (len(rows(school.service, Course)), len(rows(school.service, LmsPerson))) == (1, 2)
    assert len(rows(school.service, User)) == 3  # With the administrator.


def test_deep_linking_needs_a_place_for_links_and_a_safe_way_back(school, link):
    for url, types, words in [
        ("https://lms.example/", ["file"], "takes no links"),
        ("javascript:alert(1)", ["ltiResourceLink"], "return address"),
    ]:
        settings = {"deep_link_return_url": url, "accept_types": types}
        teacher = school.launch("teacher", link.course, {f"{DL}deep_linking_settings": settings})
        assert_refused(teacher, teacher.response, words)
