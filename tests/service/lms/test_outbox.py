import json
import time
from base64 import b64decode, b64encode
from datetime import timedelta
from hmac import digest

import pytest
from sqlalchemy import event, select, update
from werkzeug import Response

from grader.lms.addresses import Guard
from grader.lms.errors import CallError
from grader.lms.http import Client
from grader.service import overrides, privacy, regrades, scores
from grader.service.jobs.runner import drain, run_next
from grader.service.lms import calls, deliveries, keys, outbox, platforms, webhooks
from grader.store.columns import now
from grader.store.models.base import Base
from grader.store.models.exercises import Submission
from grader.store.models.jobs import Job
from grader.store.models.lms import Delivery, LmsKey
from grader.store.models.scores import Score
from tests.support.lms.school import on_both_lmss, rows, skip_pauses
from tests.support.lms.state import Grade
from tests.support.loopback import receiving
from tests.support.service import FIRST_SHORT_OF_ONE, FIRST_SHORT_OF_TWO, on_both_databases


class Scene:
    """Ada and Bob have opened an assignment worth 10."""

    def __init__(self, school):
        self.service = school.service
        self.course, self.assignment_id, link = school.set_assignment()
        self.ada, self.bob = (school.launch(user, link).actor for user in ("ada", "bob"))
        self.column = link.column
        self.as_staff = self.service, self.course.instructor, self.course.id
        drain(self.service)

    def override(self, score, student=None):
        new = overrides.NewOverride(score=score, reason="Test")
        whose = self.assignment_id, (student or self.ada).user_id
        overrides.override_score(self.service, self.course.instructor, *whose, new)

    def submit(self, *answers):
        self.course.submit(self.ada, self.assignment_id, *answers)

    def listed(self, **asked):
        return deliveries.list_deliveries(*self.as_staff, deliveries.DeliveryQuery(**asked)).items

    def given(self):
        return [post["scoreGiven"] for post in self.column.accepted]


@pytest.fixture
def scene(school):
    return Scene(school)


def on_scores(lms, *troubles):
    """The next posts of scores meet these, in turn."""
    left = iter(troubles)
    lms.trouble = lambda request: request.path.endswith("/scores") and next(left, None)


@on_both_lmss
def test_submissions_overrides_and_regrades_all_arrive_in_order(scene, lms):
    scene.submit(FIRST_SHORT_OF_TWO)
    scene.submit(FIRST_SHORT_OF_ONE)
    for score in (0.1, None):
        scene.override(score)
        drain(scene.service)
    # As if an earlier marker had been wrong.
    with scene.service.write() as db:
        db.execute(update(Submission).values(score=0.5))
        scores.refresh(scene.service, db, scene.assignment_id, scene.ada.user_id, "rescore")
    drain(scene.service)
    staff = scene.service, scene.course.instructor
    regrades.start_regrade(*staff, scene.assignment_id, regrades.NewRegrade())
    drain(scene.service)
    assert scene.given()[:5] == [6, 8, 1, 8, 5]
    assert scene.column.points() == {"ada": 8}
    stamps = [post["timestamp"][:19] for post in scene.column.accepted]
    assert stamps == sorted(set(stamps))
    assert scene.column.grades["ada"].attempts == (2 if lms.is_canvas else 0)


@on_both_databases
def test_only_the_newest_score_is_sent_and_one_at_a_time(scene, lms):
    def change_in_flight():
        for score in (0.4, 0.5):
            scene.override(score)
        assert not run_next(scene.service, "lms")

    for score in (0.1, 0.2, 0.3):
        scene.override(score)
    on_scores(lms, change_in_flight)
    drain(scene.service)
    assert scene.given() == [3, 5]
    assert [each.status for each in scene.listed()] == ["sent"]


def test_the_outbox_is_written_with_the_score_or_not_at_all(scene):
    scene.submit(FIRST_SHORT_OF_ONE)
    with pytest.raises(ZeroDivisionError), scene.service.write() as db:
        db.execute(update(Submission).values(score=0.5))
        scores.refresh(scene.service, db, scene.assignment_id, scene.ada.user_id, "regrade")
        assert db.scalar(select(Delivery.status)) == "pending"
        raise ZeroDivisionError
    assert [(each.status, each.points) for each in scene.listed()] == [("sent", 8)]
    assert rows(scene.service, Job) == []


def test_a_course_with_no_lms_pays_one_query(course):
    course.submit(course.add(), course.assign())
    statements = []
    with course.service.write() as db:
        score = db.scalar(select(Score))
        event.listen(
            db.connection(), "before_cursor_execute", lambda *said: statements.append(said)
        )
        outbox.score_changed(course.service, db, score, "submission")
    assert len(statements) == 1


@on_both_lmss
def test_passing_faults_are_tried_again_ever_later_and_use_one_attempt(scene, lms):
    on_scores(lms, "late drop", "down", "busy", "throttled", "dropped", "late error")
    scene.submit()
    for tries in range(1, 7):
        [job], [delivery] = rows(scene.service, Job), scene.listed(failed=True)
        assert (delivery.status, delivery.tries) == ("pending", tries)
        assert 2 ** (tries - 1) - 0.5 <= (job.run_at - job.created_at).total_seconds() <= 2**tries
        skip_pauses(scene.service)
    assert [(each.status, each.problem) for each in scene.listed()] == [("sent", None)]
    assert scene.column.points() == {"ada": 10}
    assert scene.column.grades["ada"].attempts == lms.is_canvas


def test_retry_after_holds_back_the_whole_platform(scene, lms):
    on_scores(lms, "wait")
    scene.override(0.5)
    scene.override(0.7, scene.bob)
    drain(scene.service)
    assert lms.calls.count("scores") == 1
    assert [job.run_at > now() + timedelta(seconds=400) for job in rows(scene.service, Job)] == [
        True
    ] * 2
    skip_pauses(scene.service)
    assert scene.column.points() == {"ada": 5, "bob": 7}


def test_an_outage_that_never_ends_parks_the_score(scene, lms):
    lms.trouble = lambda request: "down"
    scene.override(0.5)
    with scene.service.write() as db:
        db.execute(update(Delivery).values(tries=calls.MAX_TRIES - 1))
    drain(scene.service)
    assert [each.status for each in scene.listed()] == ["parked"]


def test_a_refusal_is_parked_until_it_is_resent_or_the_score_changes(scene):
    scene.column.published = False
    scene.submit()
    scene.override(0.7, scene.bob)
    skip_pauses(scene.service)
    assert deliveries.parked_count(*scene.as_staff) == 2
    assert all("not published" in each.problem for each in scene.listed(status="parked"))
    scene.column.published = True
    scene.override(0.6, scene.bob)
    assert deliveries.resend(*scene.as_staff).deliveries == 1
    drain(scene.service)
    assert scene.column.points() == {"ada": 10, "bob": 6}
    assert deliveries.parked_count(*scene.as_staff) == 0


@on_both_lmss
def test_a_grade_typed_in_the_lms_meanwhile_is_replaced_only_on_request(scene):
    scene.override(0.5)
    with scene.service.write() as db:
        db.execute(update(Delivery).values(changed_at=now() - timedelta(minutes=2)))
    scene.column.grades["ada"] = Grade(9, time.time() - 60)
    drain(scene.service)
    [parked] = scene.listed(status="parked")
    assert "newer grade" in parked.problem
    assert scene.column.points() == {"ada": 9}
    deliveries.resend(*scene.as_staff, parked.id)
    drain(scene.service)
    assert scene.column.points() == {"ada": 5}


def test_scores_wait_while_the_lms_is_turned_off(scene, school):
    spec = school.platform.spec().model_copy(update={"enabled": False})
    platforms.change_platform(scene.service, school.admin, school.platform.id, spec)
    scene.submit()
    assert "turned this LMS off" in scene.listed(status="parked")[0].problem
    assert scene.given() == []


@on_both_databases
def test_removing_the_lms_keeps_the_scores_and_drops_the_posts(scene, school):
    scene.override(0.5)
    platforms.remove_platform(scene.service, school.admin, school.platform.id)
    drain(scene.service)
    assert (scene.given(), rows(scene.service, Job)) == ([], [])
    assert [score.value for score in rows(scene.service, Score)] == [0.5]


def test_an_address_from_a_launch_is_guarded(scene, lms):
    asked = len(lms.calls)
    guard = Guard(["other.example"], lambda host, port: ["127.0.0.1"])
    calls.line(scene.service).client = Client(guard)
    scene.submit()
    assert "PARSEGRADE_ALLOWED_HOSTS" in scene.listed(status="parked")[0].problem
    assert len(lms.calls) == asked


def test_a_new_key_is_published_before_it_signs_and_the_old_one_after(scene, school):
    def state(**ago):
        with scene.service.write() as db:
            for key in db.scalars(select(LmsKey)):
                key.signs_from -= timedelta(**ago)
        listed = keys.list_keys(scene.service, school.admin)
        assert [key["kid"] for key in keys.key_set(scene.service)["keys"]] == [
            k.kid for k in listed
        ]
        return [key.signing for key in listed]

    keys.rotate(scene.service, school.admin)
    assert [state(), state(hours=2), state(days=1)] == [[True, False], [False, True], [True]]
    [leaked] = keys.key_set(scene.service)["keys"]
    keys.rotate(scene.service, school.admin, at_once=True)
    [new] = keys.key_set(scene.service)["keys"]
    assert new["n"] != leaked["n"] and "d" not in new
    scene.submit()
    assert scene.given() == [10]


def add_webhook(course, url):
    new = webhooks.NewWebhook(url=url)
    return webhooks.create_webhook(course.service, course.instructor, course.id, new)


def test_a_webhook_gets_every_change_signed_and_a_retry_keeps_its_id(course):
    ada, assignment_id = course.add("Ada", student_id="17"), course.assign(points=20)
    with receiving(Response(status=500)) as receiver:
        secret = add_webhook(course, f"{receiver.url}/hook").secret
        course.submit(ada, assignment_id, FIRST_SHORT_OF_ONE)
        course.submit(ada, assignment_id)
        skip_pauses(course.service)
    for request in receiver.requests:
        id, stamp = request.headers["webhook-id"], request.headers["webhook-timestamp"]
        mac = digest(b64decode(secret[6:]), f"{id}.{stamp}.".encode() + request.data, "sha256")
        assert request.headers["webhook-signature"] == f"v1,{b64encode(mac).decode()}"
    failed, newer, retried = receiver.requests
    assert (
        failed.headers["webhook-id"] == retried.headers["webhook-id"] != newer.headers["webhook-id"]
    )
    assert retried.json["type"] == "score.changed"
    expected = {"student_id": "17", "score": 0.8, "points": 16, "cause": "submission"}
    assert expected.items() <= retried.json["data"].items()
    assert retried.json["data"]["revision"] < newer.json["data"]["revision"]


def test_a_refused_webhook_is_parked_and_its_reply_is_not_shown(course):
    with receiving(Response("inner page", 410)) as receiver:
        add_webhook(course, receiver.url)
        course.submit(course.add(), course.assign())
    [delivery] = rows(course.service, Delivery)
    assert (delivery.status, delivery.detail) == ("parked", "HTTP 410")


def test_a_webhook_is_guarded_when_it_is_added_and_when_it_is_called(course):
    found = ["10.0.0.7"]
    calls.line(course.service).client = Client(Guard((), lambda host, port: found))
    with receiving() as receiver:
        url = f"https://hook.invalid:{receiver.port}/"
        for refused in (url, "http://hook.invalid/", "file:///etc"):
            with pytest.raises(CallError):
                add_webhook(course, refused)
        found[:] = ["93.184.216.34"]  # Adding one only resolves its name.
        add_webhook(course, url)
        found[:] = ["127.0.0.1"]
        course.submit(course.add(), course.assign())
    assert "not a public address" in rows(course.service, Delivery)[0].problem
    assert receiver.requests == []


@on_both_databases
def test_erasing_a_student_leaves_nothing_of_theirs(scene):
    with receiving() as receiver:
        add_webhook(scene.course, receiver.url)
        scene.submit()
        scene.override(0.5)
        privacy.erase_student(*scene.as_staff, scene.ada.user_id)
        drain(scene.service)
    assert (scene.given(), len(receiver.requests)) == ([10], 1)
    with scene.service.read() as db:
        tables = [db.execute(select(table)).all() for table in Base.metadata.sorted_tables]
    everything = json.dumps([list(map(list, table)) for table in tables], default=str)
    assert '"bob"' in everything
    for trace in (scene.ada.user_id, '"ada"', "sis-ada", "ada@school", "Ada Madeup"):
        assert trace not in everything
