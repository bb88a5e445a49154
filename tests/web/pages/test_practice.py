"""Practice: its limits, and that it never helps with an assigned grammar."""

import pytest

from grader import InputError, classify
from grader.service import exercises, practice
from tests.support.editors import TWO_CS, practice_url
from tests.support.service import on_both_databases
from tests.support.visitors import Visitor, desk_of

ANSWERS = {"answers": {"first": {"text": "FIRST(S) = {c, d}\nFIRST(C) = {c, d}"}}}


@pytest.fixture
def visitor(client):
    return Visitor(client.application)


def test_a_fresh_grammar_of_the_chosen_class_is_drawn_each_time(service):
    drawn = [practice.draw(service, "lalr-table", "slr", seed=seed).grammar for seed in "123"]
    assert len(set(drawn)) == 3
    assert [classify(grammar).to_dict()["tightest"] for grammar in drawn] == ["slr"] * 3


def test_the_page_holds_no_solution_until_an_answer_is_marked(visitor):
    page = visitor.get("/practice/new?kind=slr-table", follow_redirects=True)
    assert "Solution" not in page.text
    marked = visitor.send(desk_of(page)["submit"], {"answers": {"slr-table": {"text": ""}}})
    assert "Solution" in marked.json["feedback"]["slr-table"]


def test_a_class_that_does_not_suit_the_kind_is_explained(service, visitor):
    with pytest.raises(InputError, match=r"LR\(0\).*Conflicts.*No LR table"):
        practice.draw(service, "conflicts", "lr0", seed="1")
    for query in ("kind=nothing", "kind=first&class=nothing", ""):
        refused = visitor.get(f"/practice/new?{query}")
        assert refused.status_code == 422 and "Class of grammar" in refused.text


@on_both_databases
def test_a_grammar_closes_once_it_is_assigned_under_any_names(client, course, visitor):
    url = practice_url(client.application, TWO_CS, "first")
    assert "All correct" in visitor.send(f"{url}/mark", ANSWERS).json["feedback"]["first"]
    course.assign(questions=[{"grammar": "Z -> X X\nX -> b | a X", "parts": [{"kind": "follow"}]}])
    replies = [
        visitor.get(url),
        *(visitor.send(f"{url}/{to}", ANSWERS) for to in ("mark", "check")),
    ]
    assert [reply.status_code for reply in replies] == [409] * 3


def test_an_assigned_grammar_is_never_drawn(service, course):
    first = practice.draw(service, "first", seed="1").grammar
    course.assign(questions=[{"grammar": first, "parts": [{"kind": "first"}]}])
    assert practice.draw(service, "first", seed="1").grammar != first


def test_a_students_own_variant_is_never_solved(client, course, visitor):
    student = course.add()
    made = course.assign(questions=[{"generate": {"target": "ll1"}, "parts": [{"kind": "first"}]}])
    grammar = exercises.get_exercise(course.service, student, course.exercise_id(student, made))
    url = practice_url(client.application, grammar.grammar, "first")
    assert visitor.send(f"{url}/mark", ANSWERS).status_code == 409


def test_a_grammar_of_ones_own_cannot_be_put_in_the_address(client, visitor):
    ours, theirs = (practice_url(client.application, g, "first") for g in (TWO_CS, "S -> x"))
    forged = theirs.rpartition(".")[0] + "." + ours.rpartition(".")[2]
    assert visitor.send(f"{forged}/mark", ANSWERS).status_code == 404


@pytest.mark.parametrize("settings", [{"practice_per_minute": 2}])
def test_it_is_rate_limited_for_each_client(client, course):
    url = practice_url(client.application, TWO_CS, "first")

    def statuses(get, *addresses):
        return [get(url, environ_base={"REMOTE_ADDR": one}).status_code for one in addresses]

    assert statuses(client.get, *["192.0.2.1"] * 3, "192.0.2.2") == [200, 200, 429, 200]
    assert statuses(client.get, "2001:db8::1", "2001:db8::2", "2001:db8::3") == [200, 200, 429]
    assert statuses(Visitor(client.application, course.add()).get, "192.0.2.1") == [200]


@pytest.mark.parametrize("settings", [{"practice": False}])
def test_it_can_be_turned_off(client, visitor):
    url = practice_url(client.application, TWO_CS, "first")
    pages = ("/practice", "/practice/sample", "/practice/new?kind=first", url)
    assert {visitor.get(page).status_code for page in pages} == {403}
    assert visitor.send(f"{url}/mark", ANSWERS).status_code == 403
    assert "/practice" not in visitor.get("/").text


@pytest.mark.parametrize(
    "body",
    [
        [],
        {"answers": []},
        {"answers": {"follow": {"text": ""}}},
        {"answers": {"first": "text"}},
        {"answers": {"first": {"file": "é"}}},
        {"answers": {"first": {"form": {"": [["a"], []]}}}},
        {"answers": {"first": {"form": {"": [[1]]}}}},
    ],
)
def test_a_malformed_request_is_refused_with_a_reason(client, visitor, body):
    refused = visitor.send(practice_url(client.application, TWO_CS, "first") + "/mark", body)
    assert refused.status_code in (400, 422) and refused.json["detail"]
