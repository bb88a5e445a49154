import pytest

from grader.lms.addresses import Guard
from grader.lms.http import Client
from grader.lms.keys import SigningKey
from grader.lms.platform import Platform
from grader.lms.services import Services
from tests.support.lms import running_lms


@pytest.fixture(scope="package")
def key():
    return SigningKey.generate()


@pytest.fixture
def client():
    return Client(Guard(["127.0.0.1"]))


@pytest.fixture(params=["canvas", "moodle"])
def lms(request, key):
    with running_lms(request.param) as lms:
        lms.install("https://tool.example")
        lms.tool_keys = lambda: {"keys": [key.jwk]}
        yield lms


@pytest.fixture
def services(lms, key, client):
    return Services(Platform(**lms.settings()), key, client)
