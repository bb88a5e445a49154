"""From an assignment to a paper exam."""

import hashlib

from pydantic import Field

from grader.service import variants
from grader.service.access import Actor
from grader.service.assignments import get_assignment
from grader.service.context import Service
from grader.service.paper.sheets import Exam, lay_out
from grader.service.specs import AssignmentSpec
from grader.service.values import Given, Name

MAX_WORKSHEETS = 500


class PrintRun(Given):
    count: int = Field(default=4, ge=1, le=MAX_WORKSHEETS)
    seed: Name = "1"


def compose(spec: AssignmentSpec, run: PrintRun, salt: str = "") -> Exam:
    """The same questions, count and seed give the same worksheets."""
    rows = variants.sample(spec, run.count, f"paper/{salt}{run.seed}")
    total = sum(question.weight for question in spec.questions)
    columns = []
    for question, versions in zip(spec.questions, zip(*rows, strict=True), strict=True):
        worth = spec.points * question.weight / total / sum(p.weight for p in question.parts)
        points = [worth * part.weight for part in question.parts]
        columns.append(lay_out(question.title, points, [posed.parts for posed in versions]))
    # From the content and not the seed: it tells when an edit has changed the worksheets, and a
    # student who reads it cannot make the keys from it.
    content = repr([[(str(posed.grammar), posed.specs) for posed in row] for row in rows])
    series = hashlib.sha256(content.encode()).hexdigest()[:5].upper()
    return Exam(spec.title, spec.instructions, series, tuple(zip(*columns, strict=True)))


def exam_for(service: Service, actor: Actor, assignment_id: str, run: PrintRun) -> Exam:
    """Two courses that set the same ready-made assignment do not get the same worksheets."""
    spec = get_assignment(service, actor, assignment_id).spec()
    return compose(spec, run, salt=f"{assignment_id}/")
