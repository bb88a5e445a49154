"""One question as it stands for the student whose variant it is."""

from typing import Any

from flask import abort, get_template_attribute

from grader.service import exercises, submissions
from grader.service.access import Actor
from grader.service.errors import Forbidden
from grader.service.submissions import SubmissionView
from grader.service.terms import USES_ATTEMPT
from grader.service.values import every
from grader.service.work import get_work
from grader.web.current import service
from grader.web.pages import desk
from grader.web.pages.typeset import percent

_FAILED = (
    "Your answer was received, but a fault on our side kept it from being marked. "
    "It cost no attempt. Please tell your instructor."
)
_REGIONS = ("standing", "control", "attempts")  # The macros that a new mark changes.


class Sitting:
    def __init__(self, actor: Actor, exercise_id: str) -> None:
        self._actor, self.exercise_id = actor, exercise_id
        reached = exercises.open_exercise(service(), actor, exercise_id)
        if reached.terms is None or not reached.as_student:
            abort(403, "Only the student whose question this is can open it here.")
        self.posed = reached.posed
        self.work = get_work(service(), actor, reached.terms.assignment.id)
        self.question = next(q for q in self.work.questions if q.exercise_id == exercise_id)
        self.attempts = every(
            lambda paging: submissions.list_for_exercise(service(), actor, exercise_id, paging)
        )
        counting = (one.id for one in self.attempts if one.status in USES_ATTEMPT)
        self.numbers = {id: number for number, id in enumerate(counting, 1)}

    @property
    def shares(self) -> dict[str, float]:
        """What each part is worth, where there are several."""
        specs = self.posed.specs
        total = sum(spec["weight"] for spec in specs)
        return {spec["kind"]: spec["weight"] / total for spec in specs if len(specs) > 1}

    @property
    def shows_solution(self) -> bool:
        try:
            exercises.open_solution(service(), self._actor, self.exercise_id)
        except Forbidden:
            return False
        return True

    def outcome(self, submission: SubmissionView) -> dict[str, Any]:
        """What the work page shows of a submission that is no longer waiting."""
        macros = {name: get_template_attribute("student/macros.html", name) for name in _REGIONS}
        reply: dict[str, Any] = {"regions": {name: macros[name](self) for name in _REGIONS}}
        if submission.errors:
            sent = submissions.get_answers(service(), self._actor, submission.id)
            readings = {
                kind: desk.unreadable(self.posed.part(kind), sent.get(kind, ""), dict(fault))
                for kind, fault in submission.errors.items()
            }
            return reply | {"message": desk.UNREADABLE, "readings": readings}
        if not submission.parts:
            return reply | {"message": _FAILED if submission.score is None else ""}
        solved = submission.feedback == "solution"
        feedback = {
            kind: desk.feedback(self.posed.part(kind), report, solved)
            for kind, report in submission.parts.items()
        }
        return reply | {"message": f"Marked: {percent(submission.score)}.", "feedback": feedback}
