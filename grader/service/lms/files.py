"""The gradebook as a file for Canvas's or Moodle's importer."""

from dataclasses import dataclass

from pydantic import Field
from sqlalchemy import select

from grader.lms import gradebooks
from grader.service.access import Actor
from grader.service.assignments import AssignmentSummary
from grader.service.context import Service
from grader.service.errors import NotFound
from grader.service.gradebook import gradebook
from grader.service.values import Given, Id
from grader.store.models.lms import LmsPerson


class Selection(Given):
    assignment_id: Id | None = Field(default=None, description="By default, all that have a score.")


class FileRequest(Selection):
    match: gradebooks.MoodleMatch | None = Field(
        default=None,
        description="For Moodle: what names a student. By default, what most students have.",
    )


@dataclass(frozen=True)
class GradebookFile:
    content: bytes
    assignments: list[AssignmentSummary]
    left_out: list[str]  # Students who have a score, but nothing by which Moodle could find them.


def gradebook_file(
    service: Service,
    actor: Actor,
    course_id: str,
    lms: gradebooks.Importer,
    asked: FileRequest,
) -> GradebookFile:
    """Students with no score are left out, since Canvas takes a blank for a change."""
    book = gradebook(service, actor, course_id)
    scored = {assignment_id for row in book.students for assignment_id in row.scores}
    wanted = {asked.assignment_id} if asked.assignment_id else scored
    chosen = [assignment for assignment in book.assignments if assignment.id in wanted]
    if asked.assignment_id and not chosen:
        raise NotFound("published assignment")
    with service.read() as db:
        people = {
            p.user_id: p for p in db.scalars(select(LmsPerson).filter_by(course_id=course_id))
        }
    students = []
    for row in book.students:
        points = [cell.points if (cell := row.scores.get(each.id)) else None for each in chosen]
        person = people.get(row.user_id)
        ids = (person.sub, person.canvas_id or "") if person else ("", "")
        if any(value is not None for value in points):
            own = row.name, row.email, row.student_id, row.section
            students.append(gradebooks.Student(*own, *ids, points))
    columns = [gradebooks.Column(each.title, each.points) for each in chosen]
    if lms == "canvas":
        return GradebookFile(gradebooks.for_canvas(columns, students), chosen, [])
    content, left_out = gradebooks.for_moodle(columns, students, asked.match)
    return GradebookFile(content, chosen, left_out)
