"""Submitting over HTTP, and what bad requests are told."""

import io

import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import select

from grader.service import users
from grader.service.jobs.runner import drain
from grader.store.models.people import Token
from tests.support.service import FIRST, GRAMMAR, QUESTION, bearer, on_both_databases


@pytest.fixture
def settings():
    return {"max_body_bytes": 500_000}


@pytest.fixture
def api(service, client):
    client.environ_base["HTTP_AUTHORIZATION"] = bearer(service, users.operator(service))[
        "Authorization"
    ]
    return client


@pytest.fixture
def submissions(api):
    return (
        f"/api/v1/exercises/{api.post('/api/v1/exercises', json=QUESTION).json['id']}/submissions"
    )


def test_an_exercise_shows_how_its_grammar_was_read(api):
    body = {"grammar": "S → AaAb | BbBa; A → €; B → €", "parts": [{"kind": "ll1-table"}]}
    created = api.post("/api/v1/exercises", json=body)
    assert created.status_code == 201
    assert created.json["rules"] == ["S' -> S", "S -> A a A b", "S -> B b B a", "A -> ε", "B -> ε"]


def test_text_files_and_structured_json_all_earn_the_same(service, api, submissions):
    solution = api.get(submissions.replace("submissions", "solution")).json["parts"]["first"]
    sent = [
        api.post(submissions, json={"answers": {"first": FIRST}}),
        api.post(submissions, json={"answers": {"first": solution}}),
        api.post(submissions, data={"first": (io.BytesIO(FIRST.encode("utf-16")), "a.txt")}),
        api.post(submissions, data={"first": FIRST}, content_type="multipart/form-data"),
    ]
    assert [(r.status_code, r.json["status"]) for r in sent] == [(202, "queued")] * 4
    drain(service)
    assert [api.get(r.location).json["parts"]["first"]["score"] for r in sent] == [1] * 4
    assert api.get(f"{sent[2].location}/answers/first").data == FIRST.encode("utf-16")


def test_lists_are_paged(api, submissions):
    sent = [api.post(submissions, json={"answers": {"first": str(n)}}).json["id"] for n in range(3)]
    first = api.get(f"{submissions}?limit=2").json
    rest = api.get(f"{submissions}?limit=2&after={first['next']}").json
    assert [item["id"] for item in first["items"] + rest["items"]] == sent
    assert rest["next"] is None


@on_both_databases
def test_bad_requests_get_a_problem_that_names_cause_and_place(api, submissions):
    exercises = "/api/v1/exercises"
    options = [{"kind": "first", "options": {"kernel_only": "maybe"}}]
    for path, sent, status, detail in [
        (exercises, {"data": '{"grammar":\n }'}, 400, "line 2 column 2"),
        (exercises, {"data": b"\xff{}"}, 400, "not valid JSON"),
        (exercises, {"data": "[" * 100_000}, 400, "too deeply"),
        (exercises, {"data": "x" * 500_001}, 413, "500,000 bytes"),
        (exercises, {"json": []}, 422, "dictionary"),
        (exercises, {"json": {"grammar": GRAMMAR}}, 422, "parts: Field required"),
        (exercises, {"json": QUESTION | {"part": 1}}, 422, "part: There is no such field"),
        (exercises, {"json": QUESTION | {"title": "a\x00"}}, 422, "title: Character 2"),
        (
            exercises,
            {"json": QUESTION | {"parts": options}},
            422,
            "parts[0]: The option kernel_only",
        ),
        (exercises, {"json": QUESTION | {"grammar": "S -> a\nb c -> d"}}, 422, "ine 2"),
        (exercises, {"json": QUESTION | {"grammar": "S -> \ud800"}}, 422, "U+D800"),
        (exercises, {"json": QUESTION | {"grammar": "S -> a\n" * 3000}}, 422, "2,000"),
        (submissions, {"json": {"answers": {}}}, 422, "Its parts are first"),
        (submissions, {"json": {"answers": {"follow": ""}}}, 422, "no part 'follow'"),
        (submissions, {"json": {"answers": {"first": 3}}}, 422, "answers.first"),
        (submissions, {"data": {"first": [(io.BytesIO(), "a"), (io.BytesIO(), "b")]}}, 422, "two"),
        (f"{exercises}/%00/submissions", {"json": {}}, 404, "id"),
        ("/api/v1/nowhere", {}, 404, "nothing"),
        ("/api/v1/me", {}, 405, "method"),
    ]:
        response = api.post(path, **sent)
        assert (response.status_code, response.mimetype) == (status, "application/problem+json"), (
            detail
        )
        assert response.json["status"] == status and detail in response.json["detail"]


def test_tokens_are_stored_hashed_and_can_be_revoked(service, api):
    issued = api.post("/api/v1/tokens", json={"name": "Script"}).json
    headers = {"Authorization": f"Bearer {issued['token']}"}
    with service.read() as db:
        assert issued["token"] not in repr(db.execute(select(Token.__table__)).all())
    assert api.get("/api/v1/me", headers=headers).json["is_admin"]
    assert api.delete(f"/api/v1/tokens/{issued['id']}").status_code == 204
    refused = api.get("/api/v1/me", headers=headers)
    assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_metrics_show_the_waiting_jobs_and_the_age_of_the_oldest(service, api, submissions):
    def marking():
        families = text_string_to_metric_families(api.get("/metrics").text)
        samples = [sample for family in families for sample in family.samples]
        return {s.name: s.value for s in samples if s.labels == {"queue": "marking"}}

    api.post(submissions, json={"answers": {"first": FIRST}})
    assert marking()["parsegrade_jobs_waiting"] == 1
    assert marking()["parsegrade_oldest_waiting_job_seconds"] > 0
    drain(service)
    assert set(marking().values()) == {0}


def test_the_docs_page_has_every_operation_and_loads_nothing_from_elsewhere(client):
    page, paths = client.get("/docs").text, client.get("/openapi.json").json["paths"]
    assert all(f'id="{op["operationId"]}"' in page for ops in paths.values() for op in ops.values())
    assert 'src="http' not in page and 'href="http' not in page
