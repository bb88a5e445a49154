"""From marks to the gradebook: best or last, penalties, overrides, regrades and the feed."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import event

from grader.service import extensions, gradebook, marker, overrides, regrades, scores, submissions
from grader.service.jobs.runner import drain
from grader.service.overrides import NewOverride
from grader.service.values import Paging
from tests.support.service import (
    FIRST,
    FIRST_SHORT_OF_ONE,
    FIRST_SHORT_OF_TWO,
    QUESTION,
    on_both_databases,
)


def hours(count):
    return datetime.now(UTC) + timedelta(hours=count)


def test_the_best_or_the_last_attempt_counts(course):
    student, assignment = course.add(), course.assign(scoring="best")
    for answer in (FIRST_SHORT_OF_ONE, FIRST, FIRST_SHORT_OF_TWO, "unreadable ~~"):
        course.submit(student, assignment, answer)
    assert course.work(student, assignment).score == 1
    course.change(assignment, scoring="last")
    assert course.work(student, assignment).score == 0.6


@on_both_databases
def test_questions_marked_at_once_all_reach_the_score(service, course):
    students = course.enrol(4)
    assignment = course.assign(questions=[QUESTION | {"weight": w} for w in (1, 3, 4)])
    for student in students:
        course.submit(student, assignment, FIRST, question=0, mark=False)
        course.submit(student, assignment, FIRST_SHORT_OF_ONE, question=1, mark=False)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(drain, [service] * 4))
    assert {course.work(student, assignment).score for student in students} == {0.425}


@pytest.mark.parametrize(("late", "score"), [(0.01, 0.6), (23.9, 0.6), (24.1, 0.4), (200, 0)])
def test_each_day_begun_costs_the_penalty(course, late, score):
    student, assignment = course.add(), course.assign(due_at=hours(-late), late_penalty=0.25)
    course.submit(student, assignment, FIRST_SHORT_OF_ONE)
    assert course.work(student, assignment).score == score


def test_an_extension_after_the_fact_lifts_the_penalty(service, course):
    student, assignment = course.add(), course.assign(due_at=hours(-1), late_penalty=0.5)
    course.submit(student, assignment)
    whose = service, course.instructor, assignment, student.user_id
    extensions.grant_extension(*whose, extensions.NewExtension(due_at=hours(1)))
    assert course.work(student, assignment).score == 1
    extensions.revoke_extension(*whose)
    assert course.work(student, assignment).score == 0.5


@on_both_databases
def test_overrides_and_regrades_keep_the_earlier_marks(service, course, monkeypatch):
    student, assignment = course.add(), course.assign()
    with monkeypatch.context() as faulty:
        right = marker.assess
        faulty.setattr(marker, "assess", lambda *given: right(*given)._replace(score=0.1))
        sent = course.submit(student, assignment, FIRST_SHORT_OF_ONE)
    teacher = service, course.instructor
    overrides.override_submission(*teacher, sent, NewOverride(score=0.9, reason="On appeal"))
    assert regrades.start_regrade(*teacher, assignment, regrades.NewRegrade()).submissions == 1
    assert regrades.progress(*teacher, assignment) == (0, 1)
    drain(service)
    assert regrades.progress(*teacher, assignment) is None
    seen = submissions.get_submission(service, student, sent)
    assert (seen.score, seen.override_reason) == (0.9, "On appeal")
    assert course.work(student, assignment).score == 0.9
    overrides.override_submission(*teacher, sent, NewOverride(score=None, reason="Withdrawn"))
    assert course.work(student, assignment).score == 0.8
    history = submissions.list_markings(*teacher, sent, Paging()).items
    assert [(m.cause, m.score, m.author) for m in history] == [
        ("submission", 0.1, None),
        ("override", 0.9, "Instructor"),
        ("regrade", 0.8, "Instructor"),
        ("override", None, "Instructor"),
    ]


def test_a_regrade_that_cannot_read_an_answer_leaves_its_mark(service, course, monkeypatch):
    student, assignment = course.add(), course.assign()
    sent = course.submit(student, assignment)
    fault = {"first": {"message": "No.", "line": 1, "row": None, "column": None}}
    monkeypatch.setattr(marker, "assess", lambda *_: marker.Outcome(None, None, fault))
    regrades.start_regrade(service, course.instructor, assignment, regrades.NewRegrade())
    drain(service)
    seen = submissions.get_submission(service, student, sent)
    assert (seen.status, seen.score, seen.errors) == ("graded", 1, {})


def test_an_overridden_score_stands_against_later_work_until_lifted(service, course):
    student, assignment = course.add(), course.assign()
    whose = service, course.instructor, assignment, student.user_id
    overrides.override_score(*whose, NewOverride(score=0.5, reason="Handed in on paper"))
    course.submit(student, assignment)
    assert course.work(student, assignment).score == 0.5
    overrides.override_score(*whose, NewOverride(score=None, reason="Done online after all"))
    assert course.work(student, assignment).score == 1
    history = overrides.list_overrides(*whose, Paging()).items
    assert [(change.previous, change.score) for change in history] == [(None, 0.5), (0.5, None)]


def test_the_feed_gives_each_change_after_the_cursor(service, course):
    students, assignment = course.enrol(3), course.assign(points=10)
    for student in students:
        course.submit(student, assignment, FIRST_SHORT_OF_ONE)

    def after(cursor):
        position = scores.FeedPosition(cursor=cursor, limit=2)
        return scores.score_feed(service, course.instructor, course.id, position)

    first = after(0)
    second = after(first.cursor)
    assert (first.more, second.more) == (True, False)
    assert [i.user_id for i in first.items + second.items] == [s.user_id for s in students]
    assert after(second.cursor).items == []
    course.submit(students[0], assignment)
    assert [(i.user_id, i.points) for i in after(second.cursor).items] == [
        (students[0].user_id, 10)
    ]


def test_the_csv_keeps_formulas_as_text(service, course):
    names = ["=1+1", "+SUM(A1)", "-2", "@x", 'Comma, "Quote"', "Zoë"]
    students = [course.add(name) for name in names]
    course.submit(students[0], course.assign(title="=cmd()", points=5), FIRST_SHORT_OF_ONE)
    text = gradebook.gradebook_csv(gradebook.gradebook(service, course.instructor, course.id))
    header, *rows = csv.reader(io.StringIO(text.decode("utf-8-sig")))
    assert header[4] == "'=cmd() (5)"
    assert {row[0]: row[4] for row in rows} == {
        "'=1+1": "4",
        **dict.fromkeys(["'+SUM(A1)", "'-2", "'@x", 'Comma, "Quote"', "Zoë"], ""),
    }


def test_the_gradebook_makes_as_many_queries_for_a_large_course_as_for_a_small(service, course):
    def queries():
        made = []

        def count(*_):
            made.append(1)

        event.listen(service.database.reader, "before_cursor_execute", count)
        gradebook.gradebook(service, course.instructor, course.id)
        event.remove(service.database.reader, "before_cursor_execute", count)
        return len(made)

    course.submit(course.add(), course.assign())
    few = queries()
    students = course.enrol(10)
    for assignment in (course.assign(), course.assign()):
        for student in students:
            course.submit(student, assignment)
    assert queries() == few > 0


def test_statistics_count_each_student_once_for_a_mistake(service, course):
    students = course.enrol(4)
    assignment = course.assign(questions=[QUESTION | {"parts": [{"kind": "follow"}]}])
    no_marker = {"follow": "FOLLOW(S) = {}\nFOLLOW(A) = {b}"}
    for student in (students[0], students[0], students[1]):
        course.submit(student, assignment, no_marker)
    course.submit(students[2], assignment, {"follow": "FOLLOW(S) = {$}\nFOLLOW(A) = {b}"})
    found = gradebook.statistics(service, course.instructor, assignment)
    assert (found.students, found.scored, found.median) == (4, 3, 0.5)
    assert found.distribution == [0, 0, 0, 0, 0, 2, 0, 0, 0, 1]
    assert [(m.mistake, m.students) for m in found.mistakes] == [("end-marker-missing", 2)]
