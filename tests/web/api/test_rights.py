"""Every route of the API, with every role, and with another course's ids."""

import re

import pytest

from grader.service import bank, tokens
from grader.service.access import Actor
from grader.service.lms import webhooks
from grader.store.models.lms import Delivery
from tests.support.lms.school import rows
from tests.support.loopback import receiving
from tests.support.service import FIRST, GRAMMAR, QUESTION, Course, bearer

# Each set holds the next. "student" owns the work that the ids point at, and "peer" does not.
ADMIN = {"admin"}
INSTRUCTOR = ADMIN | {"instructor"}
STAFF = INSTRUCTOR | {"assistant"}
OWNER = STAFF | {"student"}
MEMBER = OWNER | {"peer"}
# "confined" teaches both courses, with a token for the other one.
OUTSIDERS = {"other instructor", "other student", "confined"}
ANYONE = MEMBER | OUTSIDERS
ANY_STAFF = STAFF | {"other instructor", "confined"}

SPEC = {"title": "Sets", "questions": [QUESTION]}
ANSWERS = {"answers": {"first": FIRST}}
OVERRIDE = {"score": 0.5, "reason": "Why not"}

# Who is let through, and a body that is valid. Those that destroy something come last.
RIGHTS = {
    "GET /healthz": ANYONE | {"nobody"},
    "GET /readyz": ANYONE | {"nobody"},
    "GET /metrics": ADMIN,
    "GET /me": ANYONE,
    "GET /kinds": ANYONE,
    "GET /ready-made": ANYONE,
    "POST /solve": (ANY_STAFF, {"grammar": GRAMMAR, "kind": "first"}),
    "POST /classify": (ANY_STAFF, {"grammar": GRAMMAR}),
    "POST /generate": (ANY_STAFF, {"target": "lr0"}),
    "GET /bank/grammars": ANY_STAFF,
    "GET /bank/grammars/{grammar_id}": ANY_STAFF,
    "GET /bank/classics": ANY_STAFF,
    "POST /bank/fills": (ANY_STAFF, {"generate": {"target": "lr0"}, "count": 1}),
    "GET /bank/fills": ANY_STAFF,
    "GET /bank/fills/{fill_id}": ANY_STAFF,
    "POST /bank/fills/{fill_id}/stop": INSTRUCTOR,
    "POST /previews": (ANY_STAFF, SPEC),
    "POST /exercises": (ANY_STAFF, QUESTION),
    "GET /exercises": ANYONE,
    "GET /exercises/{exercise_id}": OWNER,
    "GET /exercises/{exercise_id}/solution": STAFF,
    "POST /exercises/{exercise_id}/checks": (OWNER, ANSWERS),
    "GET /exercises/{exercise_id}/submissions": OWNER,
    "POST /exercises/{exercise_id}/submissions": ({"student"}, ANSWERS),
    "GET /submissions/{submission_id}": OWNER,
    "GET /submissions/{submission_id}/answers/{kind}": OWNER,
    "GET /submissions/{submission_id}/markings": STAFF,
    "PUT /submissions/{submission_id}/override": (STAFF, OVERRIDE),
    "GET /users": ADMIN,
    "POST /users": (ADMIN, {"name": "New", "email": "new@example.test"}),
    "GET /tokens": ANYONE,
    "GET /tokens?course_id={course_id}": INSTRUCTOR,
    "POST /tokens": (
        INSTRUCTOR | {"student"},
        {"course_id": "{course_id}", "user_id": "{user_id}"},
    ),
    "GET /courses": ANYONE,
    "POST /courses": (ADMIN, {"title": "New"}),
    "GET /courses/{course_id}": MEMBER,
    "PUT /courses/{course_id}": (INSTRUCTOR, {"title": "Renamed"}),
    "POST /courses/{course_id}/roster": (INSTRUCTOR, "Name\nNew"),
    "GET /courses/{course_id}/members": STAFF,
    "POST /courses/{course_id}/members": (INSTRUCTOR, {"name": "Another"}),
    "PATCH /courses/{course_id}/members/{user_id}": (INSTRUCTOR, {"section": "B"}),
    "GET /courses/{course_id}/members/{user_id}/data": INSTRUCTOR,
    "GET /courses/{course_id}/gradebook": STAFF,
    "GET /courses/{course_id}/gradebook.csv": STAFF,
    "GET /courses/{course_id}/scores": STAFF,
    "GET /courses/{course_id}/assignments": MEMBER,
    "POST /courses/{course_id}/assignments": (INSTRUCTOR, SPEC),
    "GET /courses/{course_id}/gradebook/canvas.csv": STAFF,
    "GET /courses/{course_id}/gradebook/moodle.csv": STAFF,
    "POST /courses/{course_id}/roster-sync": INSTRUCTOR,
    "GET /courses/{course_id}/deliveries": STAFF,
    "POST /courses/{course_id}/deliveries/{delivery_id}/resend": STAFF,
    "POST /courses/{course_id}/resend": STAFF,
    "GET /courses/{course_id}/webhooks": INSTRUCTOR,
    "POST /courses/{course_id}/webhooks": (INSTRUCTOR, {"url": "{hook_url}"}),
    "GET /work": ANYONE,
    "GET /assignments/{assignment_id}": STAFF,
    "GET /assignments/{assignment_id}/toml": STAFF,
    "PUT /assignments/{assignment_id}": (INSTRUCTOR, SPEC),
    "POST /assignments/{assignment_id}/publish": INSTRUCTOR,
    "POST /assignments/{assignment_id}/withdraw": INSTRUCTOR,
    "DELETE /assignments/{assignment_id}": INSTRUCTOR,
    "GET /assignments/{assignment_id}/work?user_id={user_id}": OWNER,
    "GET /assignments/{assignment_id}/submissions": MEMBER,
    "GET /assignments/{assignment_id}/statistics": STAFF,
    "POST /assignments/{assignment_id}/regrade": (INSTRUCTOR, {}),
    "GET /assignments/{assignment_id}/extensions": STAFF,
    "PUT /assignments/{assignment_id}/extensions/{user_id}": (STAFF, {"extra_attempts": 1}),
    "DELETE /assignments/{assignment_id}/extensions/{user_id}": STAFF,
    "POST /assignments/{assignment_id}/overrides/{user_id}": (STAFF, OVERRIDE),
    "GET /assignments/{assignment_id}/overrides/{user_id}": STAFF,
    "DELETE /courses/{course_id}/webhooks/{webhook_id}": INSTRUCTOR,
    "DELETE /tokens/{token_id}": INSTRUCTOR | {"student"},
    "DELETE /courses/{course_id}/members/{user_id}/data": INSTRUCTOR,
}


@pytest.fixture
def settings():
    return {"allowed_hosts": "127.0.0.1"}


@pytest.fixture
def hook(course):
    with receiving() as receiver:
        new = webhooks.NewWebhook(url=receiver.url)
        yield webhooks.create_webhook(course.service, course.admin, course.id, new)


@pytest.fixture
def school(service, course, hook):
    """The headers of each role, and the ids of the student's things."""
    other = Course.create(service, "Other")
    both = course.add("Both", "instructor", email="both@example.test")
    other.add("Both", "instructor", email="both@example.test")
    people = {
        "student": course.add(),
        "peer": course.add("Peer"),
        "assistant": course.add("Assistant", "assistant"),
        "instructor": course.instructor,
        "admin": course.admin,
        "other instructor": other.instructor,
        "other student": other.add(),
        "confined": Actor(both.user_id, "Both", course_id=other.id),
    }
    one = bank.FillSpec(generate={"target": "lr0"}, count=1)
    fill = bank.start_fill(service, course.instructor, one)
    student, assignment = people["student"], course.assign()
    ids = {
        "course_id": course.id,
        "user_id": student.user_id,
        "assignment_id": assignment,
        "exercise_id": course.exercise_id(student, assignment),
        "submission_id": course.submit(student, assignment),
        "token_id": tokens.create_token(service, student, tokens.NewToken(course_id=course.id)).id,
        "webhook_id": hook.id,
        "hook_url": hook.url,
        "delivery_id": rows(service, Delivery)[0].id,
        "kind": "first",
        "fill_id": fill.id,
        "grammar_id": bank.search(service, course.admin, bank.BankQuery()).items[0].id,
    }
    others = {"course_id": other.id, "assignment_id": other.assign()}
    return (
        {"nobody": {}, **{role: bearer(service, who) for role, who in people.items()}},
        ids,
        others,
    )


def call(client, route, headers, ids):
    method, path = route.split()
    body = RIGHTS[route][1] if isinstance(RIGHTS[route], tuple) else None
    if isinstance(body, dict):
        body = {k: v.format(**ids) if k.endswith(("_id", "url")) else v for k, v in body.items()}
    prefix = "" if path in ("/healthz", "/readyz", "/metrics") else "/api/v1"
    sent = {"data": body} if isinstance(body, str) else {"json": body}
    return client.open(prefix + path.format(**ids), method=method, headers=headers, **sent)


def test_the_table_has_every_route(client):
    routes = {
        method + " " + re.sub("<(.*?)>", r"{\1}", rule.rule.removeprefix("/api/v1"))
        for rule in client.application.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith("/api/") or rule.endpoint.startswith("api_operations")
    }
    assert routes == {route.partition("?")[0] for route in RIGHTS}


def test_each_route_lets_through_exactly_those_that_it_should(client, school):
    headers, ids, _ = school
    for route, rights in RIGHTS.items():
        allowed = rights[0] if isinstance(rights, tuple) else rights
        for role in sorted(headers.keys() - allowed):
            response = call(client, route, headers[role], ids)
            # An outsider must not learn that the id exists.
            hidden = role in OUTSIDERS and "_id}" in route and "/bank/" not in route
            refusals = {401} if role == "nobody" else {404} if hidden else {403, 404}
            assert response.status_code in refusals, (route, role, response.text)
            assert response.mimetype == "application/problem+json"
        # What is gone after the first deletion is not there for a second.
        once = route.startswith("DELETE /courses")
        for role in ["instructor"] if once else sorted(allowed):
            response = call(client, route, headers[role], ids)
            assert response.status_code in (200, 201, 202, 204, 409), (route, role, response.text)


def test_ones_own_course_is_no_way_to_anothers_student(client, school):
    headers, ids, others = school
    routes = [route for route in RIGHTS if "{user_id}" in f"{route}{RIGHTS[route]}"]
    for route in routes:
        response = call(client, route, headers["other instructor"], ids | others)
        assert response.status_code == 404, (route, response.text)
    assert len(routes) >= 9


def test_ones_own_course_is_no_way_to_anothers_webhook_or_delivery(client, school):
    headers, ids, others = school
    for route in RIGHTS:
        if "{webhook_id}" in route or "{delivery_id}" in route:
            assert call(client, route, headers["other instructor"], ids | others).status_code == 404


def test_lists_hold_nothing_of_other_people(client, school):
    headers, ids, _ = school
    private = [ids[name] for name in ("user_id", "exercise_id", "submission_id", "token_id")]
    for route in (route for route in RIGHTS if route.startswith("GET")):
        for role in ("peer", *sorted(OUTSIDERS)):
            text = call(client, route, headers[role], ids).text
            hidden = private if role == "peer" else [*private, ids["course_id"]]
            assert not any(id in text for id in hidden), (route, role)
