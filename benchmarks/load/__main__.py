"""A class submits, in each set-up, beside a bare Flask route and Celery task.

Every server is started here, on loopback, with durable commits. Times to feedback end when the mark
is stored; no one polls. The clients run on the same cores as the servers.
"""

import argparse
import os
import platform
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import psycopg
from sqlalchemy import select

from benchmarks.load import bare
from benchmarks.load.client import Reply, Request, percentiles, send_all
from benchmarks.load.school import School, enrol, huge_submission, store_copies
from grader.service.context import Service
from grader.store.models.exercises import Submission
from grader.store.models.jobs import Job
from tests.support.cluster import ROOT, cluster, command_of
from tests.support.servers import Celery, Postgres, Process, Redis, Web
from tests.support.service import bearer, open_service

_CLIENTS = 8
_PACE = 50  # Submissions a second: half of the target rate.
_VISITORS = 20
_MOST_SECONDS = 900

Running = tuple[Service, Web, Sequence[Process]]


def _wait(busy: Callable[[], object]) -> None:
    deadline = time.monotonic() + _MOST_SECONDS
    while busy():
        if time.monotonic() > deadline:
            raise TimeoutError("The queue did not empty")
        time.sleep(0.5)


def _megabytes(processes: Sequence[Process]) -> str:
    """Shared pages count once, where the system can tell."""
    parents = [psutil.Process(process.popen.pid) for process in processes]
    sizes = [p.memory_full_info() for parent in parents for p in (parent, *parent.children(True))]
    return f"{sum(getattr(size, 'pss', size.rss) for size in sizes) / 2**20:,.0f} MB"


def _marked(service: Service, replies: Sequence[Reply]) -> list[float]:
    """When each was marked. All must have been."""
    assert {reply.status for reply in replies} == {202}, Counter(r.status for r in replies)

    def waiting() -> object:
        with service.read() as db:
            return db.scalar(select(Job.id).limit(1))

    _wait(waiting)
    with service.read() as db:
        graded = select(Submission.id, Submission.marked_at).filter_by(status="graded")
        times = {id: at.timestamp() for id, at in db.execute(graded)}
    return [times[reply.id] for reply in replies]


def _report(title: str, replies: Sequence[Reply], done: Sequence[float]) -> float:
    rate = len(done) / (max(done) - replies[0].due)
    accepted = percentiles([reply.seconds for reply in replies])
    feedback = percentiles([at - reply.due for reply, at in zip(replies, done, strict=True)])
    print(
        f"  {title}: {len(done):,} at {rate:.0f} a second; accepted {accepted}; marked {feedback}"
    )
    return rate


def _browse(school: School, running: Running, stored: int) -> None:
    service, web, processes = running
    headers = bearer(service, school.course.instructor)
    book = [Request(f"/api/v1/courses/{school.course.id}/gradebook", headers)] * 9
    pages = school.pages(_VISITORS)
    send_all(web.port, pages * 2, 1)
    seen = [send_all(web.port, requests, 1) for requests in (pages * 3, book)]
    assert {reply.status for replies in seen for reply in replies} == {200}
    shown, listed = (percentiles([reply.seconds for reply in replies]) for replies in seen)
    print(f"  {stored:,} stored: pages {shown}; gradebook {listed}; memory {_megabytes(processes)}")


def _measure(running: Running, students: int, answers: int) -> tuple[float, list[Request]]:
    service, web, _ = running
    began = time.time()
    school = enrol(service, students, answers)
    print(f"  {students:,} students with variants and answers made in {time.time() - began:.0f} s")
    replies = send_all(web.port, school.submissions, _CLIENTS)
    rate = _report("flat out", replies, _marked(service, replies))
    paced = school.submissions[: max(1, answers // 10)]
    replies = send_all(web.port, paced, _CLIENTS * 4, _PACE)
    _report(f"{_PACE} a second", replies, _marked(service, replies))

    flooder = school.submissions[0]
    others = [request for request in paced if request.path != flooder.path]
    huge = huge_submission(school)
    with ThreadPoolExecutor(2) as pool:
        flood = pool.submit(send_all, web.port, [flooder] * len(paced), 4, _PACE)
        heavy = pool.submit(send_all, web.port, [huge] * 3, 1, 0.3)
        replies = send_all(web.port, others, _CLIENTS * 4, _PACE)
    _marked(service, heavy.result())
    refused = sum(reply.status == 429 for reply in flood.result())
    title = f"the same, beside 3 huge tables and a flood ({refused:,} refused)"
    _report(title, replies, _marked(service, replies))

    _browse(school, running, store_copies(school, 0, _VISITORS))
    _browse(school, running, store_copies(school, 9, _VISITORS))
    return rate, school.submissions


@contextmanager
def _embedded(folder: Path) -> Iterator[Running]:
    with closing(open_service(data=folder)) as service, Web(folder, {"data": folder}) as web:
        yield service, web, [web]


@contextmanager
def _cluster(folder: Path) -> Iterator[Running]:
    with (
        cluster(folder, durable=True) as up,
        up.celery("worker") as worker,
        up.celery("bulk-worker") as bulk,
    ):
        yield up.service, up.web, [up.web, worker, bulk]


def _bare(folder: Path, requests: Sequence[Request]) -> float:
    """With the cluster's own commands, but for the application."""
    names = {
        "0.0.0.0:8000": "127.0.0.1:{port}",
        "grader.web:create_app()": f"{bare.__name__}:flask",
    }
    names["marking,upkeep"] = "celery"
    serve, work = ([names.get(w, w) for w in command_of(name)] for name in ("web", "worker"))
    with Postgres(durable=True) as postgres, Redis(folder) as redis:
        settings = {"database_url": postgres.url(), "broker_url": redis.url}
        postgres.execute(bare.SCHEMA)
        with (
            Celery(folder, settings, *work[3:], app=f"{bare.__name__}:celery"),
            Web(folder, settings, serve) as web,
            psycopg.connect(postgres.url(), autocommit=True) as db,
        ):

            def unfinished() -> object:
                return db.execute("SELECT 1 FROM bare WHERE done IS NULL LIMIT 1").fetchone()

            send_all(web.port, requests[:20], _CLIENTS)
            _wait(unfinished)
            replies = send_all(web.port, requests, _CLIENTS)
            _wait(unfinished)
            done = dict(db.execute("SELECT id::text, done FROM bare").fetchall())
            return _report("flat out", replies, [done[reply.id] for reply in replies])


def main() -> None:
    set_ups = {"embedded": _embedded, "cluster": _cluster}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--answers", type=int, default=10_000, help="at most 15 for each student")
    parser.add_argument("--only", choices=set_ups)
    given = parser.parse_args()
    os.environ |= {"PYTHONPATH": str(ROOT), "WEB_CONCURRENCY": "2"}
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    rates = {}
    for name in [given.only] if given.only else set_ups:
        print(name)
        with tempfile.TemporaryDirectory() as folder, set_ups[name](Path(folder)) as running:
            rates[name], requests = _measure(running, given.students, given.answers)
    print("bare Flask and Celery")
    with tempfile.TemporaryDirectory() as folder:
        yardstick = _bare(Path(folder), requests)
    for name, rate in rates.items():
        print(f"{name}: {rate / yardstick:.2f} of the bare rate")


if __name__ == "__main__":
    main()
