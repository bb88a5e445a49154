import json

import pytest
from click.testing import CliRunner

from grader.cli import main

ADD = "add Campus --issuer https://lms.example --client-id 7 " + " ".join(
    f"--{name}-url https://lms.example/{name}" for name in ("auth", "jwks", "token")
)


@pytest.fixture
def lti(service):
    def run(line, status=0, public_url="https://tool.example"):
        env = {f"PARSEGRADE_{name}_URL": None for name in ("DATABASE", "BROKER")}
        env |= {"PARSEGRADE_DATA": str(service.settings.data), "PARSEGRADE_PUBLIC_URL": public_url}
        result = CliRunner().invoke(main, ["lti", *line.split()], env=env)
        assert result.exit_code == status, result.output
        return result.stderr if status else result.stdout

    return run


def test_a_registration_from_beginning_to_end(lti):
    made = lti(f"{ADD} --deployment 1").strip()
    assert "registered already" in lti(ADD, 2)
    assert "token_url" in lti(ADD.replace("https://lms.example/token", "token"), 2)
    lti("allow Campus 2")
    lti(f"turn {made} off")
    [listed] = json.loads(lti("list --format json"))
    assert (listed["deployments"], listed["enabled"]) == (["1", "2"], False)
    lti("remove Campus --yes")
    assert "No registration is called 'Campus'" in lti("allow Campus 3", 2)


def test_addresses_need_the_public_url(lti):
    assert lti("invite").startswith("https://tool.example/lti/register?invitation=")
    assert "https://tool.example/lti/jwks" in lti("addresses")
    assert "PARSEGRADE_PUBLIC_URL" in lti("invite", 2, public_url=None)


def test_rotation(lti):
    lti("rotate")
    assert [key["signing"] for key in json.loads(lti("keys --format json"))] == [True, False]
    lti("rotate --at-once")
    assert [key["signing"] for key in json.loads(lti("keys --format json"))] == [True]
