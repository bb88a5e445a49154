"""What a student's pages show, keep and keep back."""

from datetime import UTC, datetime, timedelta

import pytest

from grader.service.jobs.runner import drain
from tests.support.service import FIRST, FIRST_SHORT_OF_ONE, on_both_databases
from tests.support.visitors import Visitor, desk_of

HOUR = timedelta(hours=1)


class Student(Visitor):
    def __init__(self, client, course, **spec):
        self.actor = course.add("<i>Ada</i>")
        super().__init__(client.application, self.actor)
        self.course, self.assignment = course, course.assign(**spec)
        self.url = f"/questions/{course.exercise_id(self.actor, self.assignment)}"

    def submit(self, answer):
        accepted = self.send(f"{self.url}/submit", {"answers": {"first": answer}})
        assert accepted.status_code == 202
        pending = accepted.json["pending"]
        assert self.get(pending).json["pending"] == pending
        drain(self.course.service)
        self.attempt = pending.removesuffix("/outcome")
        return self.get(pending).json

    def save(self, writer, revision, text, base=""):
        draft = {"parts": {"first": {"text": text}}, "writer": writer, "revision": revision}
        return self.send(f"{self.url}/draft", draft | {"base": base})

    @property
    def draft(self):
        return desk_of(self.get(self.url))["draft"]["parts"]["first"]["text"]


@pytest.mark.parametrize(
    ("level", "shown"),
    [("score", 0), ("cells", 1), ("hints", 1), ("solution", 4)],
)
def test_each_feedback_level_shows_no_more_than_it_should(client, course, level, shown):
    student = Student(client, course, feedback=level)
    assert "Worked steps" not in student.get(student.url).text
    feedback = student.submit({"text": FIRST_SHORT_OF_ONE})["feedback"]["first"]
    telling = ("Every finding", "Expected", "Solution", "Worked steps")
    for page in (feedback, student.get(student.url).text, student.get(student.attempt).text):
        assert "80%" in page
        assert [text for text in telling if text in page] == list(telling[:shown])
    assert ('data-verdict="right"' in feedback) == (level != "score")


def test_an_unreadable_answer_costs_no_attempt_and_stays_readable(client, course):
    student = Student(client, course, attempts=1)
    reply = student.submit({"text": "FIRST(S) = {<zz>}"})
    assert "zz" in reply["readings"]["first"]["errors"][0]["message"]
    assert "0 of 1" in reply["regions"]["standing"]
    assert "FIRST(S) = {&lt;zz&gt;}" in student.get(student.attempt).text
    assert student.submit({"text": FIRST})["message"] == "Marked: 100%."


def test_a_file_is_given_back_as_it_arrived_and_never_as_a_page(client, course):
    student = Student(client, course)
    student.submit({"file": "PGI+"})
    file = student.get(f"{student.attempt}/files/first")
    assert (file.data, file.mimetype) == (b"<b>", "application/octet-stream")
    assert student.get(f"{student.attempt}/files/follow").status_code == 404


def test_nothing_of_one_student_opens_to_another(client, course):
    student = Student(client, course)
    student.submit({"file": "PGI+"})
    other = Visitor(client.application, course.add("Other"))
    pages = (student.url, *(student.attempt + end for end in ("", "/outcome", "/files/first")))
    assert {other.get(page).status_code for page in pages} == {404}
    draft = {"parts": {}, "writer": "a", "revision": 1, "base": ""}
    answers = {"answers": {"first": {"text": FIRST}}}
    for to, body in (("draft", draft), ("check", answers), ("submit", answers)):
        assert other.send(f"{student.url}/{to}", body).status_code == 404
    teacher = Visitor(client.application, course.instructor)
    assert teacher.send(f"{student.url}/draft", draft).status_code == 403


def test_the_pages_follow_the_assignments_times(client, course):
    now = datetime.now(UTC)
    spec = {"instructions": "Use A.", "feedback_when_closed": "solution"}
    student = Student(client, course, due_at=now + 5.5 * HOUR, **spec)
    overview = f"/assignments/{student.assignment}"
    assert "in 5 hours" in student.get("/").text and "&lt;i&gt;Ada" in student.get("/").text

    course.change(student.assignment, opens_at=now + HOUR)
    early = student.get(overview).text
    assert "Opens" in early and student.url not in early and "Use A." not in early
    assert student.get(student.url).status_code == 409

    course.change(student.assignment, opens_at=None, due_at=now - HOUR, late_penalty=0.25)
    assert "loses 25% for each day" in student.get(student.url).text
    assert "Worked steps" not in student.get(student.url).text

    course.change(student.assignment, late_penalty=None)
    closed = student.get(student.url).text
    assert "has closed" in closed and "data-submit" not in closed and "Worked steps" in closed


def test_a_late_attempt_shows_its_score_before_and_after_the_penalty(client, course):
    student = Student(client, course, due_at=datetime.now(UTC) - HOUR, late_penalty=0.25)
    regions = student.submit({"text": FIRST_SHORT_OF_ONE})["regions"]
    assert "60%" in regions["standing"] and "80% before the late penalty" in regions["attempts"]


@on_both_databases
def test_a_draft_is_not_overwritten_by_an_old_request_or_an_unaware_window(client, course):
    student = Student(client, course)
    student.save("laptop", 2, "new \0 \ud83d")
    student.save("laptop", 1, "old")
    assert student.draft == "new \0 \ud83d"
    assert student.save("phone", 7, "unaware").json["clash"]["writer"] == "laptop"
    assert student.draft == "new \0 \ud83d"
    assert student.save("phone", 1, "aware", base="laptop:2").json == {"clash": None}
    assert student.draft == "aware"
    assert "too large" in student.save("phone", 2, "x" * 3_000_000).json["detail"]


def test_checking_tells_nothing_of_an_answers_worth_and_rations_files(client, course):
    student = Student(client, course)

    def check(answer):
        return student.send(f"{student.url}/check", {"answers": {"first": answer}})

    assert check({"text": FIRST}).json == check({"text": FIRST_SHORT_OF_ONE}).json
    assert [check({"file": ""}).status_code for _ in range(31)] == [200] * 30 + [429]
    assert check({"text": FIRST}).status_code == 200


def test_staff_are_sent_to_their_own_pages(client, course):
    assignment = course.assign()
    teacher = Visitor(client.application, course.instructor)
    for page in ("/", f"/assignments/{assignment}"):
        assert teacher.get(page).location.startswith("/teach")
