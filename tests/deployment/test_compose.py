"""docker-compose.yml: its shape, and its very commands against real servers. No image is built."""

import json
import os
import re
import socket
import subprocess

import requests

from tests.support.cluster import COMPOSE, ROOT, Api, cluster
from tests.support.servers import SCRIPTS, environment, wait_until

# The Dragon Book's LALR table for this grammar, with r3 left out of state 47 under $.
GRAMMAR = "S -> C C\nC -> c C | d"
TABLE = """\
state,c,d,$,S,C
0,s36,s47,,1,2
1,,,acc,,
2,s36,s47,,,5
36,s36,s47,,,89
47,r3,r3,,,
5,,,r1,,
89,r2,r2,r2,,
"""


def test_no_secret_has_a_default_and_only_the_web_is_published():
    text, services = (ROOT / "docker-compose.yml").read_text(), COMPOSE["services"]
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", text)) == {":?"}
    assert {name: s["ports"] for name, s in services.items() if "ports" in s} == {
        "web": ["127.0.0.1:8000:8000"]
    }
    assert {name for name, s in services.items() if "healthcheck" not in s} == {
        "migration",
        "scheduler",
    }
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.M) == ["parsegrade"]


def test_a_submission_goes_through_the_commands_of_the_file(tmp_path):
    with (
        cluster(tmp_path, sweep_seconds=0.5) as running,
        running.celery("scheduler"),
        running.celery("worker"),
        running.celery("bulk-worker"),
        running.celery("lms-worker"),
    ):
        env = environment(**running.settings)
        token = subprocess.check_output(
            [SCRIPTS / "parsegrade", "token"], env=env, text=True
        ).strip()
        api = Api(running.web, {"Authorization": f"Bearer {token}"})
        exercise = api.post("/exercises", {"grammar": GRAMMAR, "parts": [{"kind": "lalr-table"}]})
        path = f"/exercises/{exercise.json()['id']}/submissions"
        accepted = api.post(path, {"answers": {"lalr-table": TABLE}}, **{"X-Request-ID": "mine"})
        assert (exercise.status_code, accepted.status_code) == (201, 202)
        report = api.settled(accepted.json()["id"])["parts"]["lalr-table"]
        assert report["score"] == 0.9444
        assert [(f["row"], f["column"], f["expected"]) for f in report["findings"]] == [
            ("47", "$", ["r3"])
        ]

        course = api.post("/courses", {"title": "Compilers"}).json()["id"]
        spec = {"title": "A", "questions": [{"grammar": GRAMMAR, "parts": [{"kind": "first"}]}]}
        assignment = f"/assignments/{api.post(f'/courses/{course}/assignments', spec).json()['id']}"
        api.post(f"{assignment}/publish", None)
        wait_until(lambda: api.get(assignment).json()["status"] == "published")

        env |= {"PATH": f"{SCRIPTS}{os.pathsep}{env['PATH']}", "HOSTNAME": socket.gethostname()}
        _, ping = COMPOSE["services"]["worker"]["healthcheck"]["test"]
        subprocess.run(ping.replace("$$", "$"), shell=True, env=env, cwd=tmp_path, check=True)
        _, *ready = COMPOSE["services"]["web"]["healthcheck"]["test"]
        subprocess.run(
            [w.replace("8000", str(running.web.port)) for w in ready], env=env, check=True
        )
        assert (
            "parsegrade_broker_up 1.0"
            in requests.get(f"{running.web.url}/metrics", headers=api.headers).text
        )

        lines = [json.loads(line) for line in running.web.output().splitlines() if line[:1] == "{"]
        assert [line["status"] for line in lines if line.get("request_id") == "mine"] == [202]
        assert token not in running.web.output()
        assert running.web.stop() == 0
