"""Private PostgreSQL, Redis and Parsegrade processes on loopback. The benchmarks use them too."""

import contextlib
import glob
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg
import requests

from tests.support.programs import require

PATIENCE = 120  # Seconds. Only a guard against hangs.
SCRIPTS = Path(sys.executable).parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what="the condition", ignoring=()):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with contextlib.suppress(*ignoring):
            if value := condition():
                return value
        time.sleep(0.05)
    raise TimeoutError(f"Gave up waiting for {what}")


def environment(**settings):
    """Ours without its PARSEGRADE_ settings, and with these."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("PARSEGRADE_")}
    return inherited | {f"PARSEGRADE_{k.upper()}": str(v) for k, v in settings.items()}


class Process:
    """A program with its children. It can be stopped and started again."""

    def __init__(self, arguments, log, **options):
        self.arguments, self.log, self.options = [str(a) for a in arguments], Path(log), options
        self.popen = None

    def start(self):
        with self.log.open("ab") as log:
            self.popen = subprocess.Popen(
                self.arguments,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self.options,
            )
        try:
            wait_until(self._started, self.arguments[0], (OSError, psycopg.OperationalError))
        except BaseException:
            self.kill()
            raise
        return self

    def _started(self):
        assert self.popen.poll() is None, f"{self.arguments} ended:\n{self.output()[-3000:]}"
        return self.is_ready()

    def is_ready(self):
        return True

    def output(self):
        return self.log.read_text(errors="replace")

    def signal_all(self, number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        if self.popen.returncode is None:
            self.signal_all(signal.SIGKILL)
            self.popen.wait()

    def stop(self, number=signal.SIGTERM):
        """Asks it to end, and gives its exit status."""
        self.popen.send_signal(number)
        return self.popen.wait(PATIENCE)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Postgres(Process):
    def __init__(self, durable=False):
        folders = os.pathsep.join(sorted(glob.glob("/usr/lib/postgresql/*/bin"), reverse=True))
        initdb = Path(require("initdb", install="PostgreSQL", path=folders)).resolve()
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="parsegrade-")), free_port()
        options = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(self.folder, "nobody")
            options["user"] = "nobody"
        create = [initdb, "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*create, "--locale=C"], check=True, capture_output=True, **options)
        listen = ["-p", self.port, "-h", "127.0.0.1", "-k", ""]
        command = [initdb.with_name("postgres"), "-D", "data", *listen, *["-F"] * (not durable)]
        super().__init__(command, self.folder / "log", **options)

    def url(self, database="postgres"):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{database}"

    def execute(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            return connection.execute(statement)

    def is_ready(self):
        return self.execute("SELECT 1")

    def new_database(self):
        """The address of an empty one."""
        name = f"test_{secrets.token_hex(6)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def kill(self):
        """As a crash: its children are in sessions of their own, and SIGQUIT ends them too."""
        if self.popen.returncode is None:
            self.stop(signal.SIGQUIT)

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder)


class Redis(Process):
    def __init__(self, folder):
        program, self.port = require("redis-server", install="Redis"), free_port()
        listen = ["--port", self.port, "--bind", "127.0.0.1"]
        super().__init__([program, *listen, "--save", ""], Path(folder) / "redis.log", cwd=folder)
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def is_ready(self):
        socket.create_connection(("127.0.0.1", self.port), 1).close()
        return True


class Web(Process):
    """`parsegrade serve`, or another command that listens on `{port}`."""

    def __init__(self, folder, settings, command=("parsegrade", "serve", "--port", "{port}")):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        program, *arguments = (word.format(port=self.port) for word in map(str, command))
        log = Path(folder) / f"web-{self.port}.log"
        super().__init__(
            [SCRIPTS / program, *arguments], log, cwd=folder, env=environment(**settings)
        )

    def is_ready(self):
        return requests.get(f"{self.url}/healthz", timeout=PATIENCE).ok


class Celery(Process):
    """`celery -A worker ARGUMENTS`, by default a worker for all queues."""

    def __init__(self, folder, settings, *arguments, app="worker", **env):
        arguments = arguments or ("worker", "--concurrency", "1")
        log = Path(folder) / f"celery-{secrets.token_hex(3)}.log"
        command = [SCRIPTS / "celery", "-A", app, *arguments]
        super().__init__(command, log, cwd=folder, env=environment(**settings) | env)
