"""A student with an assignment on a real server, and the check that follows every fault."""

from datetime import UTC, datetime, timedelta

from sqlalchemy import update

from grader.service import submissions
from grader.service.values import Paging
from grader.store.models.assignments import Assignment
from tests.support.cluster import Api
from tests.support.service import FIRST_SHORT_OF_ONE, Course, bearer

QUICK = {
    "lease_seconds": 5,
    "sweep_seconds": 0.3,
    "retry_seconds": 0.1,
    "submissions_per_minute": 10_000,
}


class Scene:
    def __init__(self, service, web, **terms):
        self.service, self.course = service, Course.create(service)
        self.student, self.accepted = self.course.add(), []
        due_at = datetime.now(UTC) + timedelta(hours=1)
        self.assignment = self.course.assign(due_at=due_at, late_penalty=0.5, **terms)
        self.exercise = self.course.exercise_id(self.student, self.assignment)
        self.api = Api(web, bearer(service, self.student))

    def post(self, answer=FIRST_SHORT_OF_ONE, **headers):
        path = f"/exercises/{self.exercise}/submissions"
        return self.api.post(path, {"answers": {"first": answer}}, **headers)

    def submit(self, **headers):
        response = self.post(**headers)
        assert response.status_code == 202, response.text
        self.accepted.append(response.json()["id"])
        return self.accepted[-1]

    def status(self, submission):
        return submissions.get_submission(self.service, self.student, submission).status

    def let_the_due_time_pass(self):
        """For the marker, which has yet to run: everything so far came on time."""
        with self.service.write() as db:
            db.execute(
                update(Assignment).filter_by(id=self.assignment).values(due_at=datetime.now(UTC))
            )

    def assert_each_is_marked_once_and_on_time(self):
        assert self.accepted
        for submission in self.accepted:
            seen = self.api.settled(submission)
            assert (seen["status"], seen["counted_score"], seen["days_late"]) == ("graded", 0.8, 0)
            marks = submissions.list_markings(self.service, self.course.admin, submission, Paging())
            assert len(marks.items) == 1
        work = self.course.work(self.student, self.assignment)
        assert (work.score, work.questions[0].attempts_used) == (0.8, len(set(self.accepted)))
