"""Every teaching page, with every role, another course's ids, no CSRF token and hostile text."""

from types import SimpleNamespace

import pytest
from flask import url_for

from grader.service import bank, tokens
from grader.service.access import Actor
from grader.service.jobs.runner import drain
from grader.store.models.base import Base
from tests.support.pages import HOSTILE, text_of
from tests.support.service import QUESTION, Course

RANKS = ["student", "staff", "assistant", "instructor", "admin"]
# The least that each page needs, to open and to post. `staff` teach in any course at all.
NEEDS = {
    "courses": ("staff", "admin"),
    "workbench": ("staff", "staff"),
    "bank": ("staff", "staff"),
    "fill_progress": ("staff", None),
    "stop_fill": (None, "admin"),
    "users": ("admin", "admin"),
    **dict.fromkeys(["reset_password", "set_rights", "lock_out"], (None, "admin")),
    **dict.fromkeys(
        [
            "course",
            "gradebook",
            "gradebook_csv",
            "assignment",
            "publishing_progress",
            "regrading_progress",
            "preview",
            "trial",
            "toml",
            "students",
            "answer_file",
            "paper",
        ],
        ("assistant", None),
    ),
    "answer_trial": (None, "assistant"),
    "student": ("assistant", "assistant"),
    "submission": ("assistant", "assistant"),
    "roster": ("assistant", "instructor"),
    "export_student": ("instructor", None),
    **dict.fromkeys(
        ["settings", "member", "new_assignment", "build", "edit"], ("instructor", "instructor")
    ),
    **dict.fromkeys(
        [
            "course_code",
            "personal_links",
            "personal_link",
            "revoke_token",
            "publish",
            "withdraw",
            "delete",
            "regrade",
            "erase_student",
        ],
        (None, "instructor"),
    ),
}
# Enough for any form to be well formed, so that a refusal is one of rights.
FORM = {"title": "T", "time_zone": "UTC", "reason": "R", "score": "50", "pasted": "A,a@b.test"}


@pytest.fixture
def school(service):
    course = Course.create(service, HOSTILE)
    student = course.add(HOSTILE, student_id=HOSTILE, section=HOSTILE, email='"<script>"@x.test')
    grammar = "S -> '<script>' S '\"' | \\input"
    question = {**QUESTION, "title": HOSTILE, "grammar": grammar}
    assignment_id = course.assign(title=HOSTILE, instructions=HOSTILE, questions=[question])
    new_token = tokens.NewToken(name=HOSTILE, course_id=course.id, user_id=student.user_id)
    fill = bank.start_fill(
        service, course.admin, bank.FillSpec(generate={"target": "lr0"}, count=1)
    )
    ids = {
        "course_id": course.id,
        "assignment_id": assignment_id,
        "user_id": student.user_id,
        "submission_id": course.submit(student, assignment_id, "FIRST(S) = {<script>}"),
        "token_id": tokens.create_token(service, course.instructor, new_token).id,
        "fill_id": fill.id,
        "kind": "first",
        "number": 1,
        "step": "check",
    }
    drain(service)
    return SimpleNamespace(course=course, student=student, ids=ids)


def requests(app, ids):
    """The name, method, address and least rank of everything that can be asked for."""
    rules = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("teaching.")]
    names = [rule.endpoint.removeprefix("teaching.") for rule in rules]
    assert set(names) == NEEDS.keys()
    for name, rule in zip(names, rules, strict=True):
        with app.test_request_context():
            url = url_for(rule.endpoint, **{argument: ids[argument] for argument in rule.arguments})
        for method, least in zip(("GET", "POST"), NEEDS[name], strict=True):
            assert (method in rule.methods) == (least is not None), name
            if least:
                yield name, method, url, least


def send(visitor, method, url):
    return visitor.get(url) if method == "GET" else visitor.post(url, FORM)


def everything(service):
    with service.read() as db:
        return [db.execute(table.select()).all() for table in Base.metadata.sorted_tables]


def test_each_role_gets_what_it_may_and_changes_nothing_else(service, client, visit, school):
    course, elsewhere = school.course, Course.create(service)
    # An instructor of this course, but signed in by the link of another.
    elsewhere.add("Both", "assistant", email=f"instructor-{course.id}@example.test")
    people = [
        ("student", school.student),
        ("student", elsewhere.add()),
        ("staff", elsewhere.instructor),
        ("staff", Actor(course.instructor.user_id, "Both", course_id=elsewhere.id)),
        ("assistant", course.add("Assistant", "assistant")),
        ("instructor", course.instructor),
        ("admin", course.admin),
    ]
    visitors = [(rank, visit(actor)) for rank, actor in people]
    before = everything(service)
    for name, method, url, least in requests(client.application, school.ids):
        for rank, visitor in visitors:
            if RANKS.index(rank) < RANKS.index(least):
                answer = send(visitor, method, url)
                assert answer.status_code in (403, 404), (name, method, rank)
                assert "alert(" not in answer.text.partition("<main")[2], (name, method, rank)
            elif method == "GET":
                assert visitor.get(url).status_code == 200, (name, rank)
    assert everything(service) == before


def test_the_least_role_is_enough_to_post(client, visit, school):
    course = school.course
    assistant = course.add("Assistant", "assistant")
    actors = {"staff": assistant, "assistant": assistant, **vars(course)}
    posts = [r for r in requests(client.application, school.ids) if r[1] == "POST"]
    for name, _, url, least in sorted(posts, key=lambda request: request[0] == "erase_student"):
        if url.startswith("/teaching/users/"):
            url = url.replace(
                school.student.user_id,
                course.add(name, "assistant", email=f"{name}@x.test").user_id,
            )
        assert visit(actors[least]).post(url, FORM).status_code in (200, 400, 409), name


def test_another_courses_people_are_not_reached_through_ones_own(service, client, visit, school):
    own = Course.create(service)
    ids = school.ids | {"course_id": own.id, "assignment_id": own.assign()}
    teacher = visit(own.instructor)
    before = everything(service)
    for name, method, url, least in requests(client.application, ids):
        if least != "admin" and (ids["user_id"] in url or ids["token_id"] in url):
            assert send(teacher, method, url).status_code == 404, (name, method)
    assert everything(service) == before


def test_nothing_opens_without_a_sign_in_or_changes_without_the_csrf_token(
    service, client, visit, school
):
    stranger, admin = visit(), visit(school.course.admin)
    before = everything(service)
    for name, method, url, _ in requests(client.application, school.ids):
        if method == "GET":
            assert stranger.get(url).request.path == "/sign-in", name
        else:
            assert stranger.post(url, FORM).status_code == 401, name
            assert admin.client.post(url, data=FORM).status_code == 403, name
    for url in ("/sign-in", "/join", "/account", "/setup/x", "/password/x", "/link/x"):
        assert "out of date" in text_of(admin.client.post(url, data=FORM)), url
    assert everything(service) == before


def test_names_titles_and_symbols_stay_text(client, visit, school):
    admin, ids = visit(school.course.admin), school.ids
    urls = [url for _, method, url, _ in requests(client.application, ids) if method == "GET"]
    paper = f"/teaching/assignments/{ids['assignment_id']}/paper?show="
    pages = [admin.get(url) for url in [*urls, f"{paper}worksheets", f"{paper}keys"]]
    pages.append(admin.post(f"/teaching/courses/{ids['course_id']}/links"))
    pages.append(admin.post("/teaching/users", name=HOSTILE, email="a@example.test"))
    pages.append(admin.post("/teaching/workbench", grammar="S -> '<script>' S | x", view="slr"))
    shown = [page for page in pages if page.mimetype == "text/html"]
    assert sum(HOSTILE in text_of(page) for page in shown) >= 18
    for page in shown:
        assert "<script>" not in page.text, page.request.path
    for page in pages:
        assert not set('<>"\\') & set(page.headers.get("Content-Disposition", ""))
