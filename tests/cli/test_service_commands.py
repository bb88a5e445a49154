"""A course from the command line alone."""

import json
import socket
import zipfile

import pytest
from click.testing import CliRunner

from grader.cli import main
from tests.support.service import GRAMMAR

ASSIGNMENT = (
    f'title = "Sets"\n[[questions]]\ngrammar = """{GRAMMAR}"""\nparts = [{{ kind = "first" }}]\n'
)


@pytest.fixture
def run(service, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    env = {"PARSEGRADE_DATA": str(service.settings.data), "PARSEGRADE_DATABASE_URL": None}

    def run(line, *more, input=None, status=0):
        result = CliRunner().invoke(
            main, [*line.split(), *more], input, env, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result.stderr if status else result.stdout

    return run


def test_from_a_new_course_to_its_gradebook(run, tmp_path):
    run("course create Compilers --time-zone Asia/Tokyo")
    assert run("course roster compilers -", input="Name,ID\n=A,1\nB,2\n").startswith("2 added")
    assert run("assignment preview -", input=ASSIGNMENT).count("5 filled cells") == 2
    run("assignment create Compilers - --publish", input=ASSIGNMENT)
    run(
        "assignment update Sets -",
        input="due_at = 2031-01-05T09:00:00\n" + run("assignment show Sets"),
    )
    [listed] = json.loads(run("assignment list Compilers --format json"))
    assert (listed["status"], listed["due_at"]) == ("published", "2031-01-05T00:00:00Z")
    run("assignment extend Sets B --due-at 2031-01-06T09:00")
    run("assignment override Sets 1 --score 0.75 --reason Paper")
    run("assignment regrade Sets")
    assert run("course gradebook Compilers").splitlines()[1:] == ["'=A,,1,,75,75", "B,,2,,,0"]
    run("course export-student Compilers B b.zip")
    assert zipfile.ZipFile(tmp_path / "b.zip").namelist() == ["data.json"]
    run("backup all.gz")
    run("course erase-student Compilers B --yes")
    run("restore all.gz --data restored")
    assert len(json.loads(run("course members Compilers --format json"))) == 1
    assert len(json.loads(run("course members Compilers --format json --data restored"))) == 2


def test_a_token_is_printed_alone_and_can_be_revoked(run, client):
    [token] = run("token").splitlines()
    headers = {"Authorization": f"Bearer {token}"}
    assert client.get("/api/v1/me", headers=headers).json["is_admin"]
    [listed] = json.loads(run("tokens list --format json"))
    run("tokens revoke", listed["id"])
    assert client.get("/api/v1/me", headers=headers).status_code == 401


def test_faults_exit_2_with_their_cause(run, tmp_path, monkeypatch):
    assert "no course 'Nope'" in run("course members Nope", status=2)
    assert "-: title: Field required" in run("assignment preview -", input="", status=2)
    assert "no Parsegrade database" in run("backup x.gz --data empty", status=2)
    (tmp_path / "empty" / "parsegrade.sqlite3").write_text("Not a database. " * 99)
    assert "not a database" in run("token --data empty", status=2)
    monkeypatch.setattr("grader.cli.commands.serve.configure_logging", lambda level: None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Cannot listen" in run(f"serve --port {taken.getsockname()[1]}", status=2)
    monkeypatch.setenv("PARSEGRADE_PROXIES", "many")
    assert "PARSEGRADE_PROXIES" in run("token", status=2)
