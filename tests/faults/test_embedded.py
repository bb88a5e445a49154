"""Faults in the embedded set-up, on a real process."""

import http.client
import json
import socket

import psutil
import pytest

from grader.service import intake
from tests.faults.scene import QUICK, Scene
from tests.support.servers import Web, wait_until
from tests.support.service import FIRST_SHORT_OF_ONE


@pytest.fixture
def settings():
    return QUICK


@pytest.fixture
def web(service, tmp_path):
    with Web(tmp_path, {"data": service.settings.data, **QUICK}) as running:
        yield running


@pytest.fixture
def scene(service, web):
    return Scene(service, web)


def test_the_server_is_killed_while_it_marks(service, web, scene):
    answers = {"first": FIRST_SHORT_OF_ONE}
    scene.submit()
    web.kill()
    scene.accepted += [
        intake.submit(service, scene.student, scene.exercise, answers).id for _ in range(60)
    ]
    scene.let_the_due_time_pass()
    web.start()
    wait_until(lambda: scene.status(scene.accepted[1]) == "graded")
    web.kill()
    web.start()
    scene.assert_each_is_marked_once_and_on_time()


def test_the_disk_is_full(web, scene):
    if not hasattr(psutil, "RLIMIT_FSIZE"):
        pytest.skip("This system cannot limit the files of a running process")
    scene.api.settled(scene.submit())
    process, unlimited = psutil.Process(web.popen.pid), psutil.RLIM_INFINITY
    process.rlimit(psutil.RLIMIT_FSIZE, (50_000, unlimited))
    # The second is one that a server would by default spool to disk.
    for padding in (60_000, 2_000_000):
        refused = scene.post(FIRST_SHORT_OF_ONE + " " * padding)
        assert refused.status_code == 503 and "out of space" in refused.json()["detail"]
    process.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
    scene.submit()
    scene.assert_each_is_marked_once_and_on_time()


def test_a_server_that_is_asked_to_stop_ends_its_requests_first(web, scene):
    body = json.dumps({"answers": {"first": FIRST_SHORT_OF_ONE}}).encode()
    connection = http.client.HTTPConnection("127.0.0.1", web.port)
    connection.putrequest("POST", f"/api/v1/exercises/{scene.exercise}/submissions")
    for name, value in {**scene.api.headers, "Content-Length": len(body)}.items():
        connection.putheader(name, value)
    connection.endheaders(body[:5])
    assert web.is_ready()
    web.popen.terminate()

    def refuses_connections():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", web.port))

    wait_until(refuses_connections)
    connection.send(body[5:])
    scene.accepted.append(json.load(connection.getresponse())["id"])
    connection.close()
    assert web.popen.wait() == 0
    web.start()
    scene.assert_each_is_marked_once_and_on_time()
