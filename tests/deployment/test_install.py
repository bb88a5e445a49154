"""The package as users get it, run outside the checkout."""

import re
import shutil
import subprocess
import sys

import pytest
import requests

from tests.support.cluster import ROOT
from tests.support.programs import require
from tests.support.servers import Web, wait_until

SOURCES = ("pyproject.toml", "README.md", "LICENSE", "grader", "worker", "migrations", "exercises")


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_serves_and_marks(tmp_path, origin):
    source, target = tmp_path / "source", tmp_path / "installed"
    source.mkdir()
    for name in SOURCES:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # By way of the sdist.
        [wanted] = (source / "dist").glob("*.whl")
    else:
        git = (
            require("git", install="Git"),
            "-c",
            "user.name=Test",
            "-c",
            "user.email=t@example.test",
        )
        for step in ("init", "add . :!*.pyc", "commit --no-gpg-sign -m Source"):
            run(*git, *step.split(), cwd=source)
        wanted = f"git+{source.as_uri()}"
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"
    run(sys.executable, "-m", "pip", "install", *offline, "--target", target, wanted, cwd=tmp_path)
    shutil.rmtree(source)

    # From its folder, the installed copy comes before the checkout.
    where = (
        "from grader.resources import *; print(data_folder('migrations'), data_folder('exercises'))"
    )
    assert run(sys.executable, "-c", where, cwd=target).count(str(target)) == 2
    serve = ("python", "-m", "grader", "serve", "--port", "{port}", "--demo")
    with Web(target, {}, serve) as web:
        pasted = wait_until(lambda: re.search(r"^curl .*", web.output(), re.M | re.S))[0]
        first_request = pasted.partition(" |\n")[0]
        require("curl", install="curl")
        submission = re.search("[0-9a-f]{32}", run("sh", "-c", first_request, cwd=tmp_path))[0]
        headers = {"Authorization": re.search(r'Bearer [^"]+', pasted)[0]}
        address = f"{web.url}/api/v1/submissions/{submission}"
        # The pasted answer leaves out one of seven members.
        assert wait_until(lambda: requests.get(address, headers=headers).json()["score"]) == 0.8571
        assert requests.get(f"{web.url}/practice").ok
