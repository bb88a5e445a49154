"""Leases, the attempt cap and the sweeper."""

import json
from base64 import b64decode
from datetime import timedelta

import pytest
from redis import Redis
from sqlalchemy import select, update

from grader.service import marker, regrades, submissions
from grader.service.jobs.announce import BrokerAnnouncer
from grader.service.jobs.queue import LeaseLost, claim, next_due
from grader.service.jobs.runner import MAX_ATTEMPTS, drain
from grader.service.jobs.sweeper import sweep
from grader.service.values import Paging
from grader.store.columns import now
from grader.store.models.jobs import Job
from tests.support.service import on_both_databases


def let_time_pass(service):
    with service.write() as db:
        db.execute(update(Job).values(run_at=now() - timedelta(seconds=1)))


@on_both_databases
def test_a_worker_that_lost_its_lease_stores_nothing(service, course):
    student = course.add()
    sent = course.submit(student, course.assign(), mark=False)
    job = next_due(service, "marking")
    slow = claim(service, "marking", job)
    assert submissions.get_submission(service, student, sent).status == "running"
    assert claim(service, "marking", job) is None
    let_time_pass(service)
    drain(service)
    with pytest.raises(LeaseLost):
        marker.mark(service, slow)
    assert len(submissions.list_markings(service, course.admin, sent, Paging()).items) == 1


def test_a_job_that_always_crashes_fails_visibly_and_costs_no_attempt(service, course, monkeypatch):
    student, assignment = course.add(), course.assign(attempts=1)
    tries = []
    with monkeypatch.context() as broken:
        broken.setattr(marker, "assess", lambda *_: tries.append(1) or 1 / 0)
        sent = course.submit(student, assignment)
        for _ in range(MAX_ATTEMPTS + 2):
            let_time_pass(service)
            drain(service)
    assert len(tries) == MAX_ATTEMPTS
    assert submissions.get_submission(service, student, sent).status == "failed"
    assert course.work(student, assignment).questions[0].attempts_left == 1
    with service.read() as db:
        assert db.scalar(select(Job.id)) is None
    regrades.start_regrade(service, course.instructor, assignment, regrades.NewRegrade())
    drain(service)
    assert course.work(student, assignment).score == 1


def test_a_sweep_repeats_lost_messages_and_not_a_backlog(service, course, redis):
    student, assignment = course.add(), course.assign()
    service.announcer, broker = BrokerAnnouncer(redis.url), Redis.from_url(redis.url)
    for _ in range(5):
        course.submit(student, assignment, mark=False)

    def after_a_late_sweep():
        with service.write() as db:
            db.execute(update(Job).values(remind_at=now() - timedelta(seconds=1)))
        sweep(service)
        messages = broker.lrange("marking", 0, -1)
        return sorted(json.loads(b64decode(json.loads(m)["body"]))[0][1] for m in messages)

    with service.read() as db:
        jobs = sorted(db.scalars(select(Job.id)))
    assert len(jobs) == 5 and after_a_late_sweep() == jobs
    broker.rpop("marking", 2)  # The oldest, as by a worker that then died.
    assert after_a_late_sweep() == jobs
    broker.flushall()
    assert after_a_late_sweep() == jobs
    broker.close()
