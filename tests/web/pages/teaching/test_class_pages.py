"""The roster, the gradebook, charts, overrides, extensions and regrades."""

import csv
import io
import re
import zipfile
from html import unescape

import pytest

from grader.service.jobs.runner import drain
from tests.support.pages import fields_of, text_of
from tests.support.service import FIRST, FIRST_SHORT_OF_ONE, GRAMMAR


@pytest.fixture
def home(course):
    return f"/teaching/courses/{course.id}"


def points(teacher, home):
    sheet = teacher.get(f"{home}/gradebook.csv").data.decode("utf-8-sig")
    return [row[-1] for row in csv.reader(io.StringIO(sheet))][1:]


def test_a_roster_is_uploaded_and_its_links_are_safe_in_a_spreadsheet(teacher, home, visit):
    file = "Name;Email\r\nZoë Made-Up;z@example.test\r\n=1+1;f@example.test\r\n".encode("cp1252")
    imported = text_of(teacher.post(f"{home}/roster", file=(io.BytesIO(file), "roster.csv")))
    assert "2 added, 0 updated" in imported
    sheet = unescape(re.search(r'data-save="([^"]*)"', teacher.post(f"{home}/links").text)[1])
    rows = {row["Email"]: row for row in csv.DictReader(io.StringIO(sheet))}
    assert rows["f@example.test"]["Name"] == "'=1+1"
    assert "Zoë Made-Up" in text_of(visit().get(rows["z@example.test"]["Link"]))


def test_a_refused_roster_or_person_comes_back_as_typed(course, teacher, home):
    course.add(email="a@example.test")
    pasted = teacher.post(f"{home}/roster", pasted="Name,Email\nB,not an address")
    assert "Line 2" in text_of(pasted)
    assert "not an address" in fields_of(pasted)["pasted"]
    twice = teacher.post(f"{home}/roster", name="Again", email="a@example.test", role="student")
    assert (twice.status_code, fields_of(twice)["name"]) == (409, "Again")


def test_a_student_is_changed_removed_restored_exported_and_erased(course, teacher, home):
    student = course.add("Old Name")
    course.submit(student, course.assign())
    url = f"{home}/roster/{student.user_id}"
    teacher.post(url, name="New Name")
    teacher.post(url, active="no")
    assert points(teacher, home) == []
    teacher.post(url, active="yes")
    assert points(teacher, home) == ["100"]
    archive = zipfile.ZipFile(io.BytesIO(teacher.get(f"{url}/data.zip").data))
    assert b"New Name" in archive.read("data.json")
    assert "New Name" not in text_of(teacher.post(f"{url}/erase"))
    assert teacher.get(url).status_code == 404


def test_the_charts_count_students_and_name_the_rule_to_teach(course, teacher):
    assignment_id = course.assign(questions=[{"grammar": GRAMMAR, "parts": [{"kind": "follow"}]}])
    for student, end in zip(course.enrol(3), ("$", "", ""), strict=True):
        answer = {"follow": f"FOLLOW(S) = {{{end}}}\nFOLLOW(A) = {{b}}"}
        for _ in range(2):
            course.submit(student, assignment_id, answer)
    shown = text_of(teacher.get(f"/teaching/assignments/{assignment_id}"))
    assert "50 to under 60% 2 60 to under 70% 0" in shown
    assert "90 to 100% 1" in shown
    assert "Left $ out of FOLLOW 2 students FOLLOW of the start symbol holds" in shown


def test_overrides_and_a_regrade_keep_the_earlier_marks(course, teacher, home):
    assignment_id = course.assign()
    url = f"/teaching/submissions/{course.submit(course.add(), assignment_id, FIRST_SHORT_OF_ONE)}"
    assert teacher.get(f"{url}/answers/first").text == FIRST_SHORT_OF_ONE
    refused = teacher.post(url, score="110", reason="A misprint")
    assert (refused.status_code, fields_of(refused)["reason"]) == (400, "A misprint")
    assert teacher.post(url, score="", reason="No score").status_code == 400
    teacher.resend(refused, score="87,5 %")
    assert points(teacher, home) == ["87.5"]
    overview = f"/teaching/assignments/{assignment_id}"
    teacher.post(f"{overview}/regrade", reason="An upgrade")
    assert teacher.get(f"{overview}/regrading").json == {"running": True, "value": 0}
    drain(course.service)
    assert teacher.get(f"{overview}/regrading").json == {"running": False}
    assert points(teacher, home) == ["87.5"]
    history = text_of(teacher.post(url, do="lift", reason="No misprint")).partition("History")[2]
    steps = ("Override lifted", "Regraded 80% An upgrade", "to 87.5% A misprint", "Marked 80%")
    assert re.search(".*".join(steps), history)
    assert points(teacher, home) == ["80"]


def test_an_extension_is_in_the_assignments_zone_and_lifts_the_penalty(course, teacher, home):
    student = course.add()
    assignment_id = course.assign(due_at="2001-01-01T00:00", late_penalty=1, time_zone="Asia/Tokyo")
    course.submit(student, assignment_id)
    url = f"/teaching/assignments/{assignment_id}/students/{student.user_id}"
    assert points(teacher, home) == ["0"]
    granted = teacher.post(url, do="extend", due_at="2990-01-01T09:00", note="Ill")
    assert fields_of(granted)["due_at"] == "2990-01-01T09:00"
    assert course.work(student, assignment_id).due_at.isoformat() == "2990-01-01T00:00:00+00:00"
    assert points(teacher, home) == ["100"]
    teacher.post(url, do="revoke")
    assert points(teacher, home) == ["0"]
    assert "0% → 60% On paper" in text_of(teacher.post(url, score="60", reason="On paper"))
    assert points(teacher, home) == ["60"]


def test_an_unreadable_or_waiting_submission_can_be_opened(course, teacher):
    student, assignment_id = course.add(), course.assign()
    unreadable = course.submit(student, assignment_id, {"first": b"\x89PNG\r\n\x1a\n\0\0"})
    assert "Status unreadable" in text_of(teacher.get(f"/teaching/submissions/{unreadable}"))
    waiting = course.submit(student, assignment_id, mark=False)
    assert "waiting to be marked" in text_of(teacher.get(f"/teaching/submissions/{waiting}"))


@pytest.mark.parametrize(("level", "solved"), [("hints", False), ("solution", True)])
def test_viewing_as_a_student_gives_their_feedback_and_records_nothing(
    course, teacher, level, solved
):
    url = f"/teaching/assignments/{course.assign(feedback=level)}"
    for answer, score in ((FIRST_SHORT_OF_ONE, "80%"), (FIRST, "100%")):
        reply = teacher.client.post(
            f"{url}/try/1/mark",
            json={"answers": {"first": {"text": answer}}},
            headers={"X-CSRF-Token": teacher.csrf},
        )
        assert score in reply.json["feedback"]["first"]
        assert ("Solution" in reply.json["feedback"]["first"]) == solved
    assert "Nothing has been marked yet" in text_of(teacher.get(url))
    assert [teacher.get(f"{url}/try/{n}").status_code for n in (0, 1, 2)] == [404, 200, 404]
