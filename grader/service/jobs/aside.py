"""Runs pure work in a child process, where it holds up no request and has a core of its own.

Only the embedded set-up needs this: a Celery worker is such a process already.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from typing import IO, Any, TypeVar, TypeVarTuple, cast

from grader.service.tuning import tune_process

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class ChildFailed(Exception):
    """The work raised an exception, whose traceback is the message, or its process died."""


class _Child:
    """Started on first use, and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for the server, which lets the job end.
            )
        assert self._process.stdin and self._process.stdout
        try:
            _send(self._process.stdin, (function, arguments))
            result, failure = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise ChildFailed("The child process died.") from None
        if failure:
            raise ChildFailed(failure)
        return result

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(BrokenPipeError), process:
                process.kill()


_child: ContextVar[_Child | None] = ContextVar("child", default=None)


@contextmanager
def with_child() -> Iterator[None]:
    """Gives this thread a child process for its `call`s."""
    with closing(_Child()) as child:
        token = _child.set(child)
        try:
            yield
        finally:
            _child.reset(token)


def call(function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
    """In this thread's child if it has one, and otherwise here."""
    child = _child.get()
    return cast(Result, child.call(function, arguments)) if child else function(*arguments)


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve() -> None:
    """Until the pipes close, as they also do when the server is killed."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    tune_process()
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            reply: tuple[Any, str | None]
            try:
                reply = function(*arguments), None
            except Exception:
                reply = None, traceback.format_exc()
            _send(replies, reply)


if __name__ == "__main__":
    _serve()
