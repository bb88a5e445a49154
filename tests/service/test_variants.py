"""Every student gets their own fair variant, and keeps it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from grader import InputError
from grader.generator import canonical_key
from grader.service import assignments, exercises, variants
from grader.service.errors import Conflict, NotFound
from grader.service.jobs.runner import drain
from grader.service.supply import commonest_band
from tests.support.service import QUESTION, on_both_databases

GENERATED = {"generate": {"target": "ll1"}, "parts": [{"kind": "first-follow"}]}
TINY = {"target": "lr0", "max_rules": 2, "max_right_side": 2, "max_terminals": 2}


def grammar_of(course, student, assignment):
    exercise = course.exercise_id(student, assignment)
    return exercises.open_exercise(course.service, student, exercise).posed.grammar


def test_the_band_is_the_fullest_within_a_tenth():
    assert commonest_band([5, 20, 21, 22, 23, 40, 41]) == (20, 22)


@on_both_databases
def test_latecomers_who_race_get_variants_of_their_own_and_no_one_elses_changes(service, course):
    early, assignment = course.add(), course.assign(questions=[GENERATED])
    before = course.exercise_id(early, assignment)
    late = course.enrol(variants.SPARES + 3)
    with ThreadPoolExecutor(6) as pool:
        given = list(pool.map(lambda s: course.exercise_id(s, assignment), late * 2))
    drain(service)
    assert given == [course.exercise_id(student, assignment) for student in late] * 2
    assert course.exercise_id(early, assignment) == before
    keys = {canonical_key(grammar_of(course, student, assignment)) for student in [early, *late]}
    assert len(keys) == len(late) + 1


def test_limits_that_give_too_few_grammars_are_reported_before_publishing(service, course):
    student, *_ = course.enrol(40)
    assignment = course.assign(questions=[QUESTION, GENERATED | {"generate": TINY}])
    seen = assignments.get_assignment(service, course.instructor, assignment)
    assert (seen.status, seen.variants_given) == ("draft", 0)
    assert seen.problem.startswith("Question 2: There are only") and "40 are needed" in seen.problem
    with pytest.raises(NotFound):
        course.work(student, assignment)
    course.change(assignment, questions=[QUESTION])
    assignments.publish(service, course.instructor, assignment)
    drain(service)
    assert course.exercise_id(student, assignment)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"generate": {"target": "slrr"}}, r"Question 1: .*slr"),
        ({"classic": "expresions"}, "Question 1: .*Did you mean expressions"),
        ({"grammar": "S -> a\nS b"}, "Question 1: .*[Ll]ine 2"),
        ({}, r"questions\[0\]: Give exactly one"),
        ({"classic": "expressions", "parts": [{"kind": "frist"}]}, "Did you mean first"),
        ({"classic": "expressions", "parts": [{"kind": "first"}] * 2}, "first is there twice"),
    ],
)
def test_a_faulty_question_is_refused_with_its_place(course, question, message):
    with pytest.raises(InputError, match=message):
        course.draft(questions=[{"parts": [{"kind": "first"}], **question}])


def test_students_who_share_a_grammar_get_inputs_of_their_own(service, course):
    students = course.enrol(8)
    assignment = course.assign(
        questions=[{"classic": "expressions", "parts": [{"kind": "lr-trace"}]}]
    )
    views = [
        exercises.get_exercise(service, s, course.exercise_id(s, assignment)) for s in students
    ]
    assert len({view.grammar for view in views}) == 1
    assert len({view.parts[0].options["input"] for view in views}) > 1


def test_a_convention_on_one_part_holds_for_the_whole_exercise(service, course):
    parts = [
        {"kind": "lr0-items"},
        {"kind": "slr-table", "options": {"augmentation": "end-marker"}},
    ]
    student, assignment = course.add(), course.assign(questions=[QUESTION | {"parts": parts}])
    view = exercises.get_exercise(service, student, course.exercise_id(student, assignment))
    assert [part.options["augmentation"] for part in view.parts] == ["end-marker"] * 2


@on_both_databases
def test_once_there_is_work_nothing_can_remove_it(service, course):
    student, assignment = course.add(), course.assign()
    teacher = service, course.instructor, assignment
    assert assignments.withdraw(*teacher).variants_given == 0
    assignments.publish(*teacher)
    drain(service)
    course.submit(student, assignment, mark=False)
    for removal in (assignments.withdraw, assignments.delete_assignment):
        with pytest.raises(Conflict, match="have work"):
            removal(*teacher)
    with pytest.raises(Conflict, match="titles and weights"):
        course.change(assignment, questions=[GENERATED])
    course.change(assignment, questions=[QUESTION | {"title": "Renamed"}])
    assert course.work(student, assignment).questions[0].title == "Renamed"
