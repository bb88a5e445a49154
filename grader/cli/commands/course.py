"""`parsegrade course`"""

from functools import partial
from typing import BinaryIO

import click

from grader.cli import lookup
from grader.cli.installation import as_operator
from grader.cli.listing import format_option, note, show
from grader.service import courses, gradebook, privacy, roster
from grader.service.access import ROLES, Actor
from grader.service.context import Service
from grader.service.roster_file import NewMember
from grader.service.values import every


@click.group()
def command() -> None:
    """Courses, rosters and gradebooks.

    Name a COURSE by its id or title, and a MEMBER by id, email address, student ID or name.
    """


@command.command()
@click.argument("title")
@click.option("--time-zone", default="UTC", show_default=True, help="Such as Europe/Berlin.")
@as_operator
def create(service: Service, actor: Actor, **given: str) -> None:
    """Create a course, and print its id."""
    click.echo(courses.create_course(service, actor, courses.CourseSpec.checked(given)).id)


@command.command("list")
@format_option
@as_operator
def list_(service: Service, actor: Actor, format: str) -> None:
    """List the courses."""
    show(every(partial(courses.list_courses, service, actor)), format, "id", "title", "time_zone")


@command.command("roster")
@click.argument("course")
@click.argument("file", type=click.File("rb"))
@as_operator
def import_roster(service: Service, actor: Actor, course: str, file: BinaryIO) -> None:
    """Add and update members from a CSV file or a spreadsheet."""
    done = roster.import_roster(
        service, actor, lookup.course_id(service, actor, course), file.read()
    )
    for warning in done.warnings:
        note(warning)
    click.echo(f"{done.added} added, {done.updated} updated, of {len(done.members)} in the file.")


@command.command()
@click.argument("course")
@format_option
@as_operator
def members(service: Service, actor: Actor, course: str, format: str) -> None:
    """List a course's members."""
    found = every(
        partial(roster.list_members, service, actor, lookup.course_id(service, actor, course))
    )
    show(found, format, "user_id", "name", "email", "student_id", "role", "active")


@command.command()
@click.argument("course")
@click.argument("name")
@click.option("--email", default="")
@click.option("--student-id", default="")
@click.option("--role", type=click.Choice(ROLES), default="student", show_default=True)
@as_operator
def add(service: Service, actor: Actor, course: str, **given: str) -> None:
    """Add one member, and print their id."""
    course_id = lookup.course_id(service, actor, course)
    click.echo(roster.add_member(service, actor, course_id, NewMember.checked(given)).user_id)


@command.command()
@click.argument("course")
@click.argument("member")
@as_operator
def remove(service: Service, actor: Actor, course: str, member: str) -> None:
    """Take a member off the roster. Their work is kept."""
    course_id = lookup.course_id(service, actor, course)
    user_id = lookup.member_id(service, actor, course_id, member)
    gone = roster.change_member(
        service, actor, course_id, user_id, roster.MemberChange(active=False)
    )
    note(f"{gone.name} is off the roster.")


@command.command("gradebook")
@click.argument("course")
@click.option("--output", "-o", type=click.File("wb"), default="-")
@as_operator
def export_gradebook(service: Service, actor: Actor, course: str, output: BinaryIO) -> None:
    """Write the gradebook as CSV."""
    book = gradebook.gradebook(service, actor, lookup.course_id(service, actor, course))
    output.write(gradebook.gradebook_csv(book))


@command.command()
@click.argument("course")
@click.argument("member")
@click.argument("output", type=click.File("wb"))
@as_operator
def export_student(
    service: Service, actor: Actor, course: str, member: str, output: BinaryIO
) -> None:
    """Write a zip of all that the course holds on a student."""
    course_id = lookup.course_id(service, actor, course)
    user_id = lookup.member_id(service, actor, course_id, member)
    output.write(privacy.export_student(service, actor, course_id, user_id))


@command.command()
@click.argument("course")
@click.argument("member")
@click.confirmation_option(prompt="Erase this student and all their work, for good?")
@as_operator
def erase_student(service: Service, actor: Actor, course: str, member: str) -> None:
    """Erase a student and all their work from the course."""
    course_id = lookup.course_id(service, actor, course)
    user_id = lookup.member_id(service, actor, course_id, member)
    privacy.erase_student(service, actor, course_id, user_id)
    note("Erased.")
