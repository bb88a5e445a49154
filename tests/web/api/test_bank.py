from grader.service.jobs.runner import drain
from tests.support.generated import in_class
from tests.support.service import bearer


def test_fill_and_search(client, course):
    headers = bearer(course.service, course.instructor)

    def get(path):
        return client.get(f"/api/v1/bank/{path}", headers=headers)

    body = {"generate": {"target": "lalr", "epsilon": True}, "count": 3, "seed": 1}
    started = client.post("/api/v1/bank/fills", json=body, headers=headers)
    assert (started.status_code, started.json["status"]) == (202, "running")
    drain(course.service)
    assert get(f"fills/{started.json['id']}").json["added"] == 3

    page = get("grammars?target=lalr&epsilon=true&limit=2").json
    rest = get(f"grammars?target=lalr&after={page['next']}").json
    assert [in_class(row["grammar"], "lalr") for row in page["items"] + rest["items"]] == [True] * 3
    assert get("grammars?epsilon=false").json == {"items": [], "next": None}
    assert get(f"grammars/{rest['items'][0]['id']}").json == rest["items"][0]
    assert get("classics").json["items"][0]["grammar"].startswith("E -> E + T\nE -> T\n")

    for query in ("target=larl", "max_states=many", "max_state=9", "key=%00"):
        refused = get(f"grammars?{query}")
        assert refused.status_code in (400, 422), query
        assert refused.mimetype == "application/problem+json"
