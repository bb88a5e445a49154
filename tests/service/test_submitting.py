"""Attempts, times and rate limits, as a submission meets them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from grader import InputError
from grader.service import exercises, extensions, intake, roster, submissions
from grader.service.errors import Conflict, Forbidden, NotFound, TooMany
from grader.service.extensions import NewExtension
from grader.service.jobs.runner import drain
from grader.service.values import Paging
from tests.support.service import FIRST, FIRST_SHORT_OF_ONE, GRAMMAR, on_both_databases


def hours(count):
    return datetime.now(UTC) + timedelta(hours=count)


def outcome(action):
    try:
        return action()
    except Conflict as refusal:
        return refusal


@on_both_databases
def test_racing_submissions_cannot_exceed_the_attempt_limit(service, course):
    student, assignment = course.add(), course.assign(attempts=3)
    exercise = course.exercise_id(student, assignment)

    def submit(_):
        return outcome(lambda: intake.submit(service, student, exercise, {"first": FIRST}))

    with ThreadPoolExecutor(12) as pool:
        results = list(pool.map(submit, range(24)))
    assert sum(isinstance(result, intake.Receipt) for result in results) == 3
    assert len(submissions.list_for_exercise(service, student, exercise, Paging()).items) == 3


@on_both_databases
def test_racing_submissions_with_one_key_are_one_submission(service, course):
    student, assignment = course.add(), course.assign(attempts=1)
    exercise = course.exercise_id(student, assignment)
    with ThreadPoolExecutor(8) as pool:
        receipts = pool.map(
            lambda _: intake.submit(service, student, exercise, {"first": FIRST}, "key"), range(8)
        )
        assert len({receipt.id for receipt in receipts}) == 1
    with pytest.raises(InputError, match="other answers"):
        intake.submit(service, student, exercise, {"first": ""}, "key")


@on_both_databases
@pytest.mark.parametrize("answer", ["a\x00b\r\n", "half \ud800", b"\xff\xfe\x00\x01", " ε\t😀 "])
def test_answers_are_kept_exactly_as_they_arrived(service, course, answer):
    student = course.add()
    submission = course.submit(student, course.assign(), answer)
    assert submissions.get_answers(service, student, submission) == {"first": answer}
    assert submissions.get_submission(service, student, submission).status == "unreadable"


def test_an_unreadable_part_earns_no_mark_and_uses_no_attempt(service, course):
    student = course.add()
    question = {"grammar": GRAMMAR, "parts": [{"kind": "first"}, {"kind": "follow"}]}
    assignment = course.assign(attempts=1, questions=[question])
    sent = course.submit(student, assignment, {"first": FIRST, "follow": "FOLLOW(S) = {$, zzz}"})
    seen = submissions.get_submission(service, student, sent)
    # Marks for the readable part would be feedback without an attempt.
    assert (seen.status, seen.score, seen.parts) == ("unreadable", None, {})
    assert list(seen.errors) == ["follow"] and seen.errors["follow"].line == 1
    assert course.work(student, assignment).questions[0].attempts_left == 1


def test_parts_count_by_weight_and_one_left_out_is_blank(service, course):
    student = course.add()
    parts = [{"kind": "first", "weight": 3}, {"kind": "follow"}]
    assignment = course.assign(questions=[{"grammar": GRAMMAR, "parts": parts}])
    sent = course.submit(student, assignment, FIRST_SHORT_OF_ONE)
    assert submissions.get_submission(service, student, sent).score == 0.6


def test_nothing_is_shown_or_taken_before_the_opening(service, course):
    student, assignment = course.add(), course.assign()
    exercise = course.exercise_id(student, assignment)
    course.change(assignment, opens_at=hours(1))
    work = course.work(student, assignment)
    assert (work.state, work.questions[0].exercise_id) == ("upcoming", None)
    with pytest.raises(Conflict, match="opens on"):
        exercises.get_exercise(service, student, exercise)
    with pytest.raises(Conflict, match="opens on"):
        intake.submit(service, student, exercise, {"first": FIRST})


def test_late_work_is_refused_until_an_extension_is_given(service, course):
    student, other = course.add(), course.add("Other")
    assignment = course.assign(due_at=hours(-1), attempts=1)
    with pytest.raises(Conflict, match="closed on"):
        course.submit(student, assignment)
    more = NewExtension(due_at=hours(1), extra_attempts=1)
    extensions.grant_extension(service, course.instructor, assignment, student.user_id, more)
    course.submit(student, assignment)
    course.submit(student, assignment)
    with pytest.raises(Conflict, match="all 2 attempts"):
        course.submit(student, assignment)
    with pytest.raises(Conflict, match="closed on"):
        course.submit(other, assignment)


def test_work_that_arrived_on_time_is_on_time_however_late_it_is_marked(service, course):
    student, assignment = course.add(), course.assign(due_at=hours(1), late_penalty=0.5)
    course.submit(student, assignment, mark=False)
    course.change(assignment, due_at=datetime.now(UTC))
    assert course.work(student, assignment).score == 1


@pytest.mark.parametrize("settings", [{"submissions_per_minute": 3}])
def test_one_students_flood_is_limited_and_others_are_not(course):
    student, other, assignment = course.add(), course.add("Other"), course.assign()
    for _ in range(3):
        course.submit(student, assignment, "unreadable ~~")
    with pytest.raises(TooMany) as refusal:
        course.submit(student, assignment)
    assert 1 <= refusal.value.retry_after <= 60
    course.submit(other, assignment)


def test_a_huge_answer_waits_apart_from_the_class(service, course):
    from grader.service.jobs.runner import run_next

    student, assignment = course.add(), course.assign()
    huge = course.submit(student, assignment, FIRST + "\n" * 100_001, mark=False)
    small = course.submit(student, assignment, mark=False)
    while run_next(service, "marking"):
        pass
    statuses = [submissions.get_submission(service, student, s).status for s in (huge, small)]
    assert statuses == ["queued", "graded"]


@pytest.mark.parametrize(
    ("level", "keys"),
    [
        ("score", None),
        ("cells", {"row", "column", "section", "verdict", "given"}),
        ("hints", {"row", "column", "section", "verdict", "given", "mistake", "why"}),
    ],
)
def test_a_student_sees_only_what_the_level_allows(service, course, level, keys):
    student, assignment = course.add(), course.assign(feedback=level)
    sent = course.submit(student, assignment, FIRST_SHORT_OF_ONE)
    findings = submissions.get_submission(service, student, sent).parts["first"]["findings"]
    assert [set(finding) for finding in findings] == ([keys] if keys else [])
    with pytest.raises(Forbidden):
        exercises.get_solution(service, student, course.exercise_id(student, assignment))
    full = submissions.get_submission(service, course.instructor, sent).parts["first"]
    assert "b" in full["findings"][0]["expected"]


def test_the_solution_waits_for_a_marked_answer(service, course):
    student, assignment = course.add(), course.assign(feedback="solution")
    exercise = course.exercise_id(student, assignment)
    course.submit(student, assignment, "unreadable ~~")
    course.submit(student, assignment, mark=False)
    with pytest.raises(Forbidden, match="has been marked"):
        exercises.get_solution(service, student, exercise)
    drain(service)
    assert list(exercises.get_solution(service, student, exercise).parts) == ["first"]


def test_the_later_level_begins_when_late_work_ends_for_that_student(service, course):
    student, extended = course.add(), course.add("Extended")
    terms = {"due_at": hours(-3), "late_penalty": 0.1, "feedback_when_closed": "solution"}
    assignment = course.assign(closes_at=hours(1), **terms)
    assert course.work(student, assignment).feedback == "hints"
    more = NewExtension(due_at=hours(5))
    extensions.grant_extension(service, course.instructor, assignment, extended.user_id, more)
    course.change(assignment, closes_at=hours(-1))
    assert exercises.get_solution(service, student, course.exercise_id(student, assignment)).parts
    with pytest.raises(Forbidden):
        exercises.get_solution(service, extended, course.exercise_id(extended, assignment))


def test_one_who_leaves_and_returns_finds_their_work(service, course):
    student, assignment = course.add(), course.assign()
    sent = course.submit(student, assignment)

    def set_active(active):
        change = roster.MemberChange(active=active)
        roster.change_member(service, course.instructor, course.id, student.user_id, change)

    set_active(False)
    with pytest.raises(NotFound):
        submissions.get_submission(service, student, sent)
    set_active(True)
    assert submissions.get_submission(service, student, sent).score == 1
