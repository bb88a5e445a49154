"""The cluster set-up on loopback, run by the very commands of docker-compose.yml."""

import json
import re
import subprocess
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests
import yaml

from tests.support.servers import (
    PATIENCE,
    SCRIPTS,
    Celery,
    Postgres,
    Redis,
    Web,
    environment,
    wait_until,
)
from tests.support.service import open_service

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())


def command_of(name):
    image = re.search(r"^CMD (.*)$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[1]
    return COMPOSE["services"][name].get("command") or json.loads(image)


@dataclass
class Cluster:
    folder: Path
    settings: dict
    postgres: Postgres
    redis: Redis
    service: object  # In this process, with no broker: for setting the scene and looking at it.
    web: Web = None

    def celery(self, name):
        program, *arguments = command_of(name)
        assert [program, *arguments[:2]] == ["celery", "-A", "worker"]
        return Celery(self.folder, self.settings, *arguments[2:])


@contextmanager
def cluster(folder, durable=False, **settings):
    """Database, broker, migration and web. Start the workers with `.celery(NAME)`."""
    with ExitStack() as stack:
        postgres, redis = stack.enter_context(Postgres(durable)), stack.enter_context(Redis(folder))
        settings |= {"database_url": postgres.new_database(), "broker_url": redis.url}
        program, *arguments = command_of("migration")
        env = environment(**settings)
        subprocess.run([SCRIPTS / program, *arguments], env=env, check=True, capture_output=True)
        service = stack.enter_context(closing(open_service(**settings | {"broker_url": None})))
        command = [word.replace("0.0.0.0:8000", "127.0.0.1:{port}") for word in command_of("web")]
        web = stack.enter_context(Web(folder, settings, command))
        yield Cluster(folder, settings, postgres, redis, service, web)


class Api:
    """The HTTP API of a real server, as one person."""

    def __init__(self, web, headers):
        self.url, self.headers = f"{web.url}/api/v1", headers

    def get(self, path):
        return requests.get(self.url + path, headers=self.headers, timeout=PATIENCE)

    def post(self, path, body, **headers):
        headers = self.headers | headers
        return requests.post(self.url + path, json=body, headers=headers, timeout=PATIENCE)

    def settled(self, submission_id):
        """The submission, once it is neither queued nor running."""

        def look():
            seen = self.get(f"/submissions/{submission_id}").json()
            return seen["status"] in ("graded", "unreadable", "failed") and seen

        return wait_until(look, "the mark")
