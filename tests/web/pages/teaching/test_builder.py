"""The assignment builder, worked as a browser would send its form."""

import io
import tomllib
from datetime import UTC, datetime

import pytest

from grader.kinds import KIND_NAMES
from grader.service import assignments
from grader.service.jobs.runner import drain
from grader.service.specs import ready_made
from tests.support.pages import fields_of, text_of
from tests.support.service import GRAMMAR

EVERYTHING = """
title = "All of it"
instructions = "Two\\nlines"
time_zone = "Asia/Kolkata"
opens_at = 2990-01-01T09:00:00
due_at = 2990-01-08T23:59:59
closes_at = 2990-01-10T12:00:00
attempts = 3
late_penalty = 0.07
scoring = "last"
feedback = "cells"
feedback_when_closed = "solution"
points = 12.5

[[questions]]
title = "Generated"
weight = 2.5
generate = { target = "lalr", max_states = 14, epsilon = false, min_conflicts = 0 }
parts = [
  { kind = "lalr-items", options = { kernel_only = true, augmentation = "end-marker" } },
  { kind = "lalr-table", weight = 3, options = { follow_through = 0.0 } },
]

[[questions]]
classic = "expressions"
parts = [{ kind = "lr-trace", options = { input = "id + id", method = "lalr" } }]

[[questions]]
grammar = "S -> a S\\nS -> b"
parts = [{ kind = "classify", options = { justify = true } }]
"""


def saved(course, page):
    assert page.status_code == 200, text_of(page)
    assignment_id = page.request.path.rpartition("/")[2]
    return assignments.get_assignment(course.service, course.instructor, assignment_id)


@pytest.fixture
def blank(course, teacher):
    return teacher.get(f"/teaching/courses/{course.id}/builder")


def test_every_setting_survives_the_form_and_the_download(course, teacher):
    upload = (io.BytesIO(EVERYTHING.encode()), "a.toml")
    imported = saved(course, teacher.post(f"/teaching/courses/{course.id}/new", file=upload))
    url = f"/teaching/assignments/{imported.id}"
    assert saved(course, teacher.resend(teacher.get(f"{url}/edit"), do="save")) == imported
    assert imported.due_at == datetime(2990, 1, 8, 18, 29, 59, tzinfo=UTC)
    written = tomllib.loads(teacher.get(f"{url}/assignment.toml").text)
    assert written["questions"] == tomllib.loads(EVERYTHING)["questions"]


def test_every_ready_made_assignment_saves_as_it_is(course, teacher):
    def asked(spec):
        """A convention holds for the whole question, whichever part it is written on."""
        return [
            (
                q.model_dump(exclude={"parts"}),
                [(p.kind, p.weight) for p in q.parts],
                {option for p in q.parts for option in p.options.items()},
            )
            for q in spec.questions
        ]

    offered = text_of(teacher.get(f"/teaching/courses/{course.id}/new"))
    assert ready_made()
    for name, spec in ready_made().items():
        assert spec.title in offered
        page = teacher.get(f"/teaching/courses/{course.id}/builder?from={name}")
        assert asked(saved(course, teacher.resend(page, do="save"))) == asked(spec)


def test_questions_and_parts_keep_their_values_when_moved_or_removed(course, teacher, blank):
    page = blank
    for changes in (
        {"title": "Built", "q0.title": "Dropped", "do": "add-question"},
        {"q1.title": "Second", "q1.new_part": "first", "do": "add-part q1"},
        {"q1.first.weight": "4", "q1.new_part": "classify", "do": "add-part q1"},
        {"q1.new_part": "follow", "do": "add-part q1"},
        {"do": "up q1 follow"},
        {"do": "remove q1 classify"},
        {"do": "remove q0"},
        {"do": "add-question"},
        {"q0.source": "classic", "q0.classic": "two-cs", "do": "up q0"},
        # Chosen from the list, but Add was never pressed.
        {"q0.new_part": "lr0-items", "do": "save"},
    ):
        page = teacher.resend(page, changes)
    first, second = saved(course, page).questions
    assert (first.title, first.classic, first.parts[0].kind) == ("", "two-cs", "lr0-items")
    assert (second.title, second.generate) == ("Second", {"target": "slr"})
    assert [(part.kind, part.weight) for part in second.parts] == [("first", 4), ("follow", 1)]


def test_every_kind_can_be_added(teacher, blank):
    page = teacher.resend(blank, {"q0.parts": " ".join(KIND_NAMES), "do": "keep"})
    assert {f"q0.{kind}.weight" for kind in KIND_NAMES} <= fields_of(page).keys()


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [
        ({"title": " "}, "Give the assignment a title"),
        ({"late_penalty": "nan"}, "percentage from 0 to 100"),
        ({"attempts": "many"}, "Attempts:"),
        ({"opens_at": "2990-01-02T00:00", "due_at": "2990-01-01T00:00"}, "“Due” is before “Opens”"),
        ({"q0.first.weight": "-1"}, "Question 1, part 1, weight:"),
        ({"q0.max_states": "ten"}, "Question 1: The option max_states must be a whole number"),
        ({"q0.min_rules": "9", "q0.max_rules": "3"}, "Question 1:"),
        ({"q0.source": "grammar", "q0.grammar": "\r\nno rule here"}, "Question 1:"),
    ],
)
def test_a_mistake_is_named_and_nothing_typed_is_lost(teacher, blank, fault, complaint):
    page = teacher.resend(blank, {"q0.new_part": "first", "do": "add-part q0"})
    typed = fields_of(page) | {
        "title": "T",
        "instructions": "a\r\n\r\n<b>",
        "q0.ll1": "no",
        **fault,
    }
    refused = teacher.resend(page, typed, do="save")
    assert refused.status_code == 400
    assert complaint in text_of(refused)
    assert fields_of(refused) == typed


def test_bad_toml_comes_back_as_typed(course, teacher):
    refused = teacher.post(f"/teaching/courses/{course.id}/new", toml="title = ")
    assert "not valid TOML" in text_of(refused)
    assert fields_of(refused)["toml"] == "title = "


def test_a_preview_shows_solutions_and_difficulty_and_saves_nothing(course, teacher, blank):
    own = {"q0.source": "grammar", "q0.grammar": GRAMMAR, "q0.new_part": "first"}
    shown = text_of(teacher.resend(blank, own, title="T", do="preview"))
    assert "filled cells" in shown
    assert "Every student gets this" in shown
    assert "no assignments yet" in text_of(teacher.get(f"/teaching/courses/{course.id}"))


def test_a_question_that_can_have_no_variant_is_caught_before_publishing(course, teacher):
    question = {"generate": {"target": "lr0"}, "parts": [{"kind": "conflicts"}]}
    url = f"/teaching/assignments/{course.draft(questions=[question])}"
    review = teacher.get(f"{url}/preview")
    assert "Question 1: The grammars of this request do not suit it" in text_of(review)
    assert f"{url}/publish" not in review.text


def test_publishing_shows_progress_and_then_only_the_terms_can_change(course, teacher):
    course.enrol(3)
    url = f"/teaching/assignments/{course.draft(due_at='2001-01-01T00:00', feedback='solution')}"
    review = text_of(teacher.get(f"{url}/preview"))
    assert "The due time has passed" in review
    assert "copy into their next attempt" in review
    assert "0 of 3" in text_of(teacher.post(f"{url}/publish"))
    drain(course.service)
    assert teacher.get(f"{url}/publishing").json == {"running": False, "value": 3}
    changes = {"due_at": "", "q0.title": "Renamed", "q0.grammar": "S -> x", "do": "save"}
    changed = saved(course, teacher.resend(teacher.get(f"{url}/edit"), changes))
    (question,) = changed.questions
    assert (changed.due_at, question.title, question.grammar) == (None, "Renamed", GRAMMAR)
    assert saved(course, teacher.post(f"{url}/withdraw")).status == "draft"
    assert "no assignments yet" in text_of(teacher.post(f"{url}/delete"))
