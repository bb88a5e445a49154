"""Faults in the cluster set-up, on real processes. No accepted submission may be lost."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import psycopg
import pytest
import redis
import requests
from sqlalchemy import select, update

from grader.service.jobs.announce import BrokerAnnouncer
from grader.store.models.exercises import Exercise
from grader.store.models.jobs import Job
from tests.faults.scene import QUICK, Scene
from tests.support import cluster as clusters
from tests.support.servers import wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with clusters.cluster(tmp_path_factory.mktemp("cluster"), **QUICK) as running:
        yield running


@pytest.fixture(scope="module")
def worker(cluster):
    """With no scheduler beside it, which must not matter."""
    with cluster.celery("worker") as running:
        yield running


@pytest.fixture
def scene(cluster, worker):
    return Scene(cluster.service, cluster.web)


@contextmanager
def marking_held_up(cluster, scene):
    """Yields a check that a marking waits in its last transaction, with its work half stored."""
    url = cluster.settings["database_url"]
    waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
    with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
        holder.execute("SELECT 1 FROM courses WHERE id = %s FOR NO KEY UPDATE", [scene.course.id])
        yield lambda: watcher.execute(waiting).fetchone()


@contextmanager
def frozen(process):
    process.signal_all(signal.SIGSTOP)
    try:
        yield
    finally:
        process.signal_all(signal.SIGCONT)


def test_the_worker_is_killed_in_a_job(cluster, worker, scene):
    with marking_held_up(cluster, scene) as is_held:
        submission = scene.submit()
        wait_until(is_held)
        worker.kill()
    assert scene.status(submission) == "running"
    scene.submit()
    scene.let_the_due_time_pass()
    worker.start()
    scene.assert_each_is_marked_once_and_on_time()


def test_the_workers_children_are_killed_in_a_job(cluster, worker, scene):
    with marking_held_up(cluster, scene) as is_held:
        scene.submit()
        wait_until(is_held)
        for child in psutil.Process(worker.popen.pid).children():
            child.kill()
    scene.assert_each_is_marked_once_and_on_time()


def test_a_worker_that_is_asked_to_stop_ends_its_job_first(cluster, worker, scene):
    with marking_held_up(cluster, scene) as is_held:
        submission = scene.submit()
        wait_until(is_held)
        worker.popen.terminate()
        wait_until(lambda: "Warm shutdown" in worker.output())
    assert worker.popen.wait() == 0
    assert scene.status(submission) == "graded"
    worker.start()


def test_the_web_process_is_killed_between_the_commit_and_the_message(cluster, scene):
    def committed():
        with cluster.service.read() as db:
            return db.scalar(select(Job.subject).where(Job.task == "mark"))

    # With the broker frozen, the process hangs just there.
    with frozen(cluster.redis), ThreadPoolExecutor(1) as pool:
        pool.submit(scene.post, **{"Idempotency-Key": "once"})
        submission = wait_until(committed)
        cluster.web.kill()
    cluster.web.start()
    assert scene.submit(**{"Idempotency-Key": "once"}) == submission
    scene.assert_each_is_marked_once_and_on_time()


def test_redis_is_stopped(cluster, scene):
    cluster.redis.kill()
    for _ in range(3):
        scene.submit()
    assert requests.get(f"{cluster.web.url}/readyz").json() == {"status": "ok", "broker": False}
    scene.let_the_due_time_pass()
    cluster.redis.start()
    scene.assert_each_is_marked_once_and_on_time()


def test_redis_is_frozen(cluster, scene):
    with frozen(cluster.redis):
        for _ in range(3):
            scene.submit()
        scene.let_the_due_time_pass()
    scene.assert_each_is_marked_once_and_on_time()


def test_redis_is_flushed(cluster, worker, scene):
    with redis.Redis.from_url(cluster.redis.url) as broker, frozen(worker):
        wait_until(lambda: scene.submit() and broker.llen("marking") >= 2)
        broker.flushall()
    scene.assert_each_is_marked_once_and_on_time()


def test_a_message_is_delivered_many_times(cluster, worker, scene):
    announcer = BrokerAnnouncer(cluster.redis.url)
    with frozen(worker):
        submission = scene.submit()
        with cluster.service.read() as db:
            job = db.scalar(select(Job.id).where(Job.subject == submission))
        for _ in range(6):
            announcer.announce("marking", job)
    announcer.close()
    scene.submit()  # It comes after them all.
    scene.assert_each_is_marked_once_and_on_time()


def test_postgresql_is_restarted(cluster, worker, scene):
    with frozen(worker):
        scene.submit()
        cluster.postgres.kill()
    refused = scene.post()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
    assert "database" in refused.json()["detail"]
    assert requests.get(f"{cluster.web.url}/readyz").status_code == 503
    assert requests.get(f"{cluster.web.url}/healthz").status_code == 200
    cluster.postgres.start()
    scene.submit()
    scene.assert_each_is_marked_once_and_on_time()


def test_a_job_that_always_crashes_fails_visibly_at_no_cost(cluster, worker):
    scene = Scene(cluster.service, cluster.web, attempts=1)

    def store(parts):
        with cluster.service.write() as db:
            db.execute(update(Exercise).filter_by(id=scene.exercise).values(parts=parts))

    store([{"kind": "first"}])
    assert scene.api.settled(scene.post().json()["id"])["status"] == "failed"
    assert "KeyError" in worker.output()
    store([{"kind": "first", "weight": 1, "options": {}}])
    scene.submit()
    scene.assert_each_is_marked_once_and_on_time()
