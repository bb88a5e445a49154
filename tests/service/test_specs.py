"""Assignments as TOML."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from grader import InputError
from grader.service import assignments, specs

TOML = """
title = "Tables"
time_zone = "Europe/Berlin"
due_at = 2031-07-01T23:59:00

[[questions]]
grammar = '''
S -> a S
S -> ε
'''
parts = [{ kind = "slr-table", weight = 2 }]
"""


@pytest.mark.parametrize(
    "source",
    [TOML, TOML.encode("utf-8-sig"), TOML.encode("utf-16"), TOML.replace("\n", "\r\n").encode()],
)
def test_a_file_reads_alike_however_it_was_saved(service, course, source):
    created = assignments.create_assignment(
        service, course.admin, course.id, specs.from_toml(source)
    )
    assert created.due_at == datetime(2031, 7, 1, 21, 59, tzinfo=UTC)
    assert specs.from_toml(specs.to_toml(created.spec())) == created.spec()
    assert created.questions[0].grammar == "S -> a S\nS -> ε\n"


@pytest.mark.parametrize(
    ("local", "utc"),
    [
        ("2031-01-15T12:00", "2031-01-15T11:00Z"),
        ("2031-10-26T02:30", "2031-10-26T01:30Z"),  # It happens twice.
        ("2031-03-30T02:30", "2031-03-30T01:30Z"),  # It is skipped.
        ("2031-01-15T12:00-05:00", "2031-01-15T17:00Z"),
    ],
)
def test_local_times_follow_the_zone(local, utc):
    moment = specs.absolute(datetime.fromisoformat(local), "Europe/Berlin")
    assert moment == datetime.fromisoformat(utc)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("due_at = 2031-07-01T23:59:00", "due_at = 2031-07-01", "due_at: Give a date and a time"),
        ("due_at", "deu_at", "deu_at: There is no such field"),
        ("Europe/Berlin", "Berlin", "no time zone 'Berlin'"),
        ("weight = 2", "weight = 0", r"questions\[0\].parts\[0\].weight"),
        ("weight = 2", "weight = nan", r"questions\[0\].parts\[0\].weight"),
        ('"Tables"', '"Tables', "line 2"),
        ("title", "opens_at = 2031-08-01T00:00:00\ntitle", "due_at is before opens_at"),
        ("title", "closes_at = 2031-08-01T00:00:00\ntitle", "needs a late_penalty"),
    ],
)
def test_faults_name_their_place(old, new, message):
    with pytest.raises(InputError, match=message):
        specs.from_toml(TOML.replace(old, new)).settings("UTC")


def test_the_manuals_example_can_be_published(course):
    manual = (Path(__file__).parents[2] / "docs" / "assignments.md").read_text(encoding="utf-8")
    spec = specs.from_toml(manual.partition("```toml")[2].partition("```")[0])
    student = course.add()
    questions = course.work(student, course.assign(**spec.model_dump())).questions
    assert [bool(question.exercise_id) for question in questions] == [True] * 3
