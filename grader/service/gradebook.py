"""A course's scores as one table, and what an assignment's marks say of the class."""

import csv
import io
from collections import Counter
from statistics import fmean, median

from pydantic import Field
from sqlalchemy import func, select

from grader.marking.mistakes import MISTAKES
from grader.notation.grids.delimited import guard_formula
from grader.service.access import Actor, reach_assignment, require_role
from grader.service.assignments import AssignmentSummary
from grader.service.context import Service
from grader.service.values import Shown
from grader.store.models.assignments import Assignment
from grader.store.models.exercises import Submission
from grader.store.models.people import Membership, User
from grader.store.models.scores import Score

_BANDS = 10


class Cell(Shown):
    score: float
    points: float
    late: bool
    overridden: bool


class GradebookRow(Shown):
    user_id: str
    name: str
    email: str
    student_id: str
    section: str
    scores: dict[str, Cell] = Field(description="By assignment, where there is a score.")
    total_points: float


class Gradebook(Shown):
    assignments: list[AssignmentSummary]
    students: list[GradebookRow]


class MistakeCount(Shown):
    mistake: str
    title: str
    rule: str
    students: int


class Statistics(Shown):
    students: int
    scored: int
    mean: float | None
    median: float | None
    distribution: list[int] = Field(description="Students in each tenth, from the lowest.")
    submissions: dict[str, int] = Field(description="By status.")
    mistakes: list[MistakeCount] = Field(description="Commonest first, over all attempts.")


def _enrolled(course_id: str) -> dict[str, object]:
    return {"course_id": course_id, "role": "student", "active": True}


def gradebook(service: Service, actor: Actor, course_id: str) -> Gradebook:
    """The students on the roster, by name, and the published assignments."""
    published = select(Assignment).filter_by(course_id=course_id, status="published")
    people = select(User.id, User.name, User.email, Membership.student_id, Membership.section)
    scores = select(Score.assignment_id, Score.user_id, Score.value, Score.late, Score.override)
    with service.read() as db:
        require_role(db, actor, course_id, "assistant")
        assignments = db.scalars(published.order_by(Assignment.id)).all()
        students = db.execute(people.join(Membership).filter_by(**_enrolled(course_id))).all()
        marks = db.execute(scores.where(Score.course_id == course_id)).all()
    worth = {assignment.id: assignment.points for assignment in assignments}
    cells: dict[str, dict[str, Cell]] = {student.id: {} for student in students}
    for assignment_id, user_id, value, late, override in marks:
        if user_id in cells and assignment_id in worth:
            points = round(value * worth[assignment_id], 4)
            cell = Cell(score=value, points=points, late=late, overridden=override is not None)
            cells[user_id][assignment_id] = cell
    rows = [
        GradebookRow(
            user_id=user_id,
            name=name,
            email=email,
            student_id=student_id,
            section=section,
            scores=cells[user_id],
            total_points=round(sum(cell.points for cell in cells[user_id].values()), 4),
        )
        for user_id, name, email, student_id, section in students
    ]
    return Gradebook(
        assignments=[AssignmentSummary.model_validate(row) for row in assignments],
        students=sorted(rows, key=lambda row: (row.name.casefold(), row.user_id)),
    )


def gradebook_csv(book: Gradebook) -> bytes:
    """In points, blank where there is no score. The byte-order mark is for Excel."""
    out = io.StringIO()
    writer = csv.writer(out)
    titles = [f"{assignment.title} ({assignment.points:g})" for assignment in book.assignments]
    writer.writerow(
        map(guard_formula, ["Name", "Email", "Student ID", "Section", *titles, "Total"])
    )
    for row in book.students:
        person = map(guard_formula, (row.name, row.email, row.student_id, row.section))
        cells = [row.scores.get(assignment.id) for assignment in book.assignments]
        points = [f"{cell.points:.10g}" if cell else "" for cell in cells]
        writer.writerow([*person, *points, f"{row.total_points:.10g}"])
    return out.getvalue().encode("utf-8-sig")


def statistics(service: Service, actor: Actor, assignment_id: str) -> Statistics:
    submitted = Submission.assignment_id == assignment_id
    statuses = select(Submission.status, func.count()).where(submitted).group_by(Submission.status)
    named = select(Submission.user_id, Submission.mistakes).where(submitted).distinct()
    with service.read() as db:
        assignment, _ = reach_assignment(db, actor, assignment_id, "assistant")
        students = select(Membership.user_id).filter_by(**_enrolled(assignment.course_id))
        scored = select(Score.value).filter_by(assignment_id=assignment_id)
        values = db.scalars(scored.where(Score.user_id.in_(students))).all()
        made = {(user, name) for user, names in db.execute(named) for name in names or ()}
        by_status = dict(db.execute(statuses).all())
        class_size = db.scalar(select(func.count()).select_from(students.subquery())) or 0
    tenths = Counter(min(int(round(value * _BANDS, 6)), _BANDS - 1) for value in values)
    counts = Counter(name for _, name in sorted(made) if name in MISTAKES)
    return Statistics(
        students=class_size,
        scored=len(values),
        mean=round(fmean(values), 4) if values else None,
        median=round(median(values), 4) if values else None,
        distribution=[tenths[band] for band in range(_BANDS)],
        submissions=by_status,
        mistakes=[
            MistakeCount(mistake=name, students=count, **MISTAKES[name]._asdict())
            for name, count in counts.most_common()
        ],
    )
