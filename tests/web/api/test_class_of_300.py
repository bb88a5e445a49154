"""A class of 300, from roster to gradebook, over the API."""

import csv
import io
from statistics import median

import pytest

from grader.generator import canonical_key
from grader.notation.grammars import read_grammar
from grader.service import users
from grader.service.demo.course import made_up_people
from grader.service.jobs.runner import drain
from tests.support.service import bearer

ASSIGNMENT = """
title = "SLR tables"
points = 20
attempts = 1

[[questions]]
generate = { target = "slr" }
parts = [{ kind = "slr-table" }]
"""


def filled_cells(table):
    rows = [row for row in csv.reader(io.StringIO(table)) if row[0].isdecimal()]
    return sum(bool(cell) for row in rows for cell in row[1:])


def test_from_roster_to_gradebook(service, client):
    admin = bearer(service, users.operator(service))

    def call(method, path, headers=admin, **sent):
        response = client.open(f"/api/v1{path}", method=method, headers=headers, **sent)
        assert response.status_code < 300, response.text
        return response

    course = call("POST", "/courses", json={"title": "Compilers"}).json["id"]
    members = call("POST", f"/courses/{course}/roster", data=made_up_people(300, 1)).json["members"]
    toml = {"data": ASSIGNMENT, "content_type": "application/toml"}
    assignment = call("POST", f"/courses/{course}/assignments", **toml).json["id"]
    assert call("POST", f"/assignments/{assignment}/publish").json["status"] == "preparing"
    drain(service)

    keys, sizes, expected = set(), [], {}
    for number, member in enumerate(members):
        token = call("POST", "/tokens", json={"course_id": course, "user_id": member["user_id"]})
        own = {"Authorization": f"Bearer {token.json['token']}"}
        exercise = call("GET", f"/assignments/{assignment}/work", own).json["questions"][0][
            "exercise_id"
        ]
        grammar = call("GET", f"/exercises/{exercise}", own).json["grammar"]
        solving = {"grammar": grammar, "kind": "slr-table", "format": "csv"}
        table = call("POST", "/solve", json=solving).json["rendered"]
        keys.add(canonical_key(read_grammar(grammar).grammar))
        sizes.append(filled_cells(table))
        answer, points = [
            (table, 20),
            (table.replace("acc", ""), 20 - 20 / sizes[-1]),
            (None, None),
        ][number % 3]
        if answer:
            call(
                "POST",
                f"/exercises/{exercise}/submissions",
                own,
                json={"answers": {"slr-table": answer}},
            )
        expected[member["student_id"]] = points
    drain(service)

    assert len(keys) == 300
    assert all(abs(size - median(sizes)) <= median(sizes) / 10 for size in sizes)
    book = call("GET", f"/courses/{course}/gradebook.csv").data.decode("utf-8-sig")
    given = {row["Student ID"]: row["SLR tables (20)"] for row in csv.DictReader(io.StringIO(book))}
    assert {id: float(points) if points else None for id, points in given.items()} == pytest.approx(
        expected, abs=0.002
    )
