"""PostgreSQL, Redis and real Celery workers, against an LMS that fails 30% of its calls."""

import random
import threading
import time
from contextlib import closing

from sqlalchemy import func, select

from grader.service import intake, overrides
from grader.service.access import Actor
from grader.service.jobs.sweeper import sweep
from grader.store.models.assignments import Variant
from grader.store.models.jobs import Job
from grader.store.models.lms import Delivery, LmsKey, LmsPerson
from tests.support.lms import running_lms
from tests.support.lms.school import SETTINGS, School, rows
from tests.support.lms.services import TROUBLES
from tests.support.servers import Celery, wait_until
from tests.support.service import FIRST_SHORT_OF_TWO, open_service

STUDENTS = [f"s{number}" for number in range(300)]


def test_every_final_score_arrives_though_a_worker_is_killed(postgres, redis, tmp_path):
    settings = SETTINGS | {
        "database_url": postgres.new_database(),
        "broker_url": redis.url,
        "lease_seconds": 5,
        "retry_seconds": 0.005,
        "sweep_seconds": 5,
    }
    first, second = (Celery(tmp_path, settings, "worker", "--concurrency", "3") for _ in range(2))
    with closing(open_service(**settings)) as service, running_lms("moodle") as lms:
        school = School(service, lms)
        course, assignment_id, link = school.set_assignment(lms.add_course(students=STUDENTS))
        school.launch("teacher", link)
        users = {person.sub: person.user_id for person in rows(service, LmsPerson)}
        exercises = {variant.user_id: variant.exercise_id for variant in rows(service, Variant)}
        dice, killed, failures = random.Random(6), threading.Event(), []

        def kill():
            first.kill()
            killed.set()

        def trouble(request):
            if dice.random() < 0.3:
                failures.append(dice.choice(TROUBLES))
                return failures[-1]
            midway = len(link.column.accepted) >= 100 and request.path.endswith("/scores")
            return kill if midway and not killed.is_set() else None

        def override(student, score):
            new = overrides.NewOverride(score=score, reason="Test")
            overrides.override_score(service, course.instructor, assignment_id, users[student], new)

        def beat():
            time.sleep(0.3)
            sweep(service)

        def settled():
            beat()
            with service.read() as db:
                return not db.scalar(select(func.count()).select_from(Job))

        # A student's score only rises, so a fall in the gradebook would be an older score.
        final = {student: (700 + number) / 1000 for number, student in enumerate(STUDENTS)}
        lms.trouble = trouble
        with first:
            for student in STUDENTS:
                actor, answers = Actor(users[student], student), {"first": FIRST_SHORT_OF_TWO}
                intake.submit(service, actor, exercises[actor.user_id], answers)
            wait_until(lambda: beat() or killed.is_set(), "a post to be interrupted")
        assert any(job.lease for job in rows(service, Job) if job.task == "deliver")
        with second:
            for number, student in enumerate(STUDENTS):
                # Every third score changes again while its post is on the way.
                for score in (0.65, final[student]) if number % 3 == 0 else (final[student],):
                    override(student, score)
            wait_until(settled, "the outbox to empty")

        assert link.column.points() == {s: round(10 * score, 5) for s, score in final.items()}
        for student in STUDENTS:
            given = [p["scoreGiven"] for p in link.column.accepted if p["userId"] == student]
            assert given == sorted(given)
        assert {delivery.status for delivery in rows(service, Delivery)} == {"sent"}
        assert set(failures) == set(TROUBLES) and len(failures) > len(lms.calls) / 4
        log = first.output() + second.output()
        assert "A call failed" in log
        private_key = rows(service, LmsKey)[0].pem.splitlines()[1]
        assert not [secret for secret in (*lms.secrets, private_key) if secret in log]
