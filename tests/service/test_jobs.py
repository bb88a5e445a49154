"""Leases and the attempt cap."""

from datetime import timedelta

import pytest
from sqlalchemy import select, update

from grader.service import marker, regrades, submissions
from grader.service.jobs.queue import LeaseLost, claim, next_due
from grader.service.jobs.runner import MAX_ATTEMPTS, drain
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
