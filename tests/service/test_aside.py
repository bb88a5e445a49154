"""Work that is run in a child process."""

import operator
import os
import subprocess
import sys

import psutil
import pytest

from grader.service.jobs.aside import ChildFailed, call, with_child
from tests.support.servers import wait_until


def test_with_no_child_it_runs_here():
    assert call(os.getpid) == os.getpid()


def test_one_child_serves_a_thread_and_ends_with_it():
    with with_child():
        child = call(os.getpid)
        assert call(operator.mul, "ε", 200_000) == "ε" * 200_000
        assert call(print, "This must not be taken for a reply.") is None
        assert call(os.getpid) == child != os.getpid()
    assert not psutil.pid_exists(child)


def test_an_exception_comes_back_with_its_traceback():
    with with_child():
        with pytest.raises(ChildFailed, match="ZeroDivisionError"):
            call(divmod, 1, 0)
        assert call(divmod, 7, 2) == (3, 1)


def test_a_child_that_dies_fails_one_call_and_is_replaced():
    with with_child():
        with pytest.raises(ChildFailed, match="died"):
            call(os._exit, 1)
        assert call(divmod, 7, 2) == (3, 1)


def test_a_child_does_not_outlive_a_killed_parent():
    code = (
        "import os, sys\n"
        "from grader.service.jobs.aside import call, with_child\n"
        "with with_child():\n"
        "    print(call(os.getpid), flush=True)\n"
        "    sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        assert child.ppid() == parent.pid
        parent.kill()

    def has_ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended, "the child to end")
