"""`parsegrade assignment`"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from grader.cli import lookup
from grader.cli.installation import as_operator
from grader.cli.listing import format_option, note, show
from grader.cli.terminal import printable
from grader.cli.waiting import wait_for
from grader.engine.errors import InputError
from grader.service import (
    assignments,
    extensions,
    overrides,
    regrades,
    specs,
    submissions,
    variants,
)
from grader.service.access import Actor
from grader.service.context import Service
from grader.service.values import every


@click.group()
def command() -> None:
    """Assignments, written as TOML.

    A FILE may be - or the name of a ready-made assignment. Name an ASSIGNMENT by its id or title.
    """


def read_spec(file: str) -> specs.AssignmentSpec:
    if file != "-" and not Path(file).exists():
        if file in specs.ready_made():
            return specs.ready_made()[file]
        names = ", ".join(specs.ready_made())
        raise InputError(f"There is no file {file}. The ready-made assignments are {names}.")
    with click.open_file(file, "rb") as stream:
        try:
            return specs.from_toml(stream.read())
        except InputError as error:
            raise InputError(f"{file}: {error}") from None


@command.command()
@click.argument("name", required=False)
def ready_made(name: str | None) -> None:
    """List the ready-made assignments, or print one as TOML to start from."""
    listed = "".join(f"{key}: {spec.title}\n" for key, spec in specs.ready_made().items())
    click.echo(specs.to_toml(read_spec(name)) if name else listed, nl=False)


@command.command()
@click.argument("file")
@click.option("--students", type=click.IntRange(1, 5000), default=2, show_default=True)
@click.option("--seed", default="preview")
def preview(file: str, students: int, seed: str) -> None:
    """Print sample variants. It fails if so many students cannot have fair ones."""
    for student, exercises in enumerate(variants.sample(read_spec(file), students, seed), 1):
        for number, posed in enumerate(exercises, 1):
            tasks = "\n".join(f"- {part.form().task}" for part in posed.parts)
            title = f"Student {student}, question {number} ({posed.size} filled cells)"
            click.echo(printable(f"{title}\n{posed.grammar}\n{tasks}\n"))


@command.command()
@click.argument("course")
@click.argument("file")
@click.option("--publish", is_flag=True, help="Publish it at once.")
@as_operator
def create(service: Service, actor: Actor, course: str, file: str, publish: bool) -> None:
    """Create a draft, and print its id."""
    course_id = lookup.course_id(service, actor, course)
    created = assignments.create_assignment(service, actor, course_id, read_spec(file))
    click.echo(created.id)
    if publish:
        _publish(service, actor, created.id)


def _publish(service: Service, actor: Actor, assignment_id: str) -> None:
    current = partial(assignments.get_assignment, service, actor, assignment_id)

    def progress() -> tuple[int, int] | None:
        now = current()
        return (now.variants_given, now.variants_needed) if now.status == "preparing" else None

    assignments.publish(service, actor, assignment_id)
    wait_for(service, "Making variants", progress)
    if (done := current()).status == "draft":
        raise InputError(f"It stays a draft. {done.problem}")
    note(f"Published, with {done.variants_given} variants.")


@command.command()
@click.argument("assignment")
@as_operator
def publish(service: Service, actor: Actor, assignment: str) -> None:
    """Make every student's variants, and then publish."""
    _publish(service, actor, lookup.assignment(service, actor, assignment).id)


@command.command()
@click.argument("assignment")
@as_operator
def withdraw(service: Service, actor: Actor, assignment: str) -> None:
    """Make it a draft again, if nothing has been submitted."""
    assignments.withdraw(service, actor, lookup.assignment(service, actor, assignment).id)
    note("It is a draft.")


@command.command("list")
@click.argument("course")
@format_option
@as_operator
def list_(service: Service, actor: Actor, course: str, format: str) -> None:
    """List a course's assignments."""
    course_id = lookup.course_id(service, actor, course)
    found = every(partial(assignments.list_assignments, service, actor, course_id))
    show(found, format, "id", "title", "status", "due_at")


@command.command("show")
@click.argument("assignment")
@as_operator
def show_(service: Service, actor: Actor, assignment: str) -> None:
    """Print an assignment as TOML."""
    found = lookup.assignment(service, actor, assignment)
    spec = assignments.get_assignment(service, actor, found.id).spec()
    click.echo(printable(specs.to_toml(spec)), nl=False)


@command.command()
@click.argument("assignment")
@click.argument("file")
@as_operator
def update(service: Service, actor: Actor, assignment: str, file: str) -> None:
    """Replace an assignment's settings and questions by those of the file."""
    found = lookup.assignment(service, actor, assignment)
    assignments.change_assignment(service, actor, found.id, read_spec(file))
    wait_for(service, "Scoring", partial(regrades.progress, service, actor, found.id))
    note("Changed.")


@command.command("submissions")
@click.argument("assignment")
@click.argument("student", required=False)
@format_option
@as_operator
def list_submissions(
    service: Service, actor: Actor, assignment: str, student: str | None, format: str
) -> None:
    """List the submissions, or those of one student."""
    found = lookup.assignment(service, actor, assignment)
    user_id = student and lookup.member_id(service, actor, found.course_id, student)
    listed = every(
        partial(submissions.list_for_assignment, service, actor, found.id, user_id=user_id)
    )
    show(listed, format, "id", "user_id", "received_at", "status", "score", "days_late")


@command.command()
@click.argument("assignment")
@click.argument("student")
@click.option("--due-at", help="Such as 2030-01-05T23:59, in the assignment's time zone.")
@click.option("--extra-attempts", type=int, default=0)
@click.option("--reason", default="")
@as_operator
def extend(service: Service, actor: Actor, assignment: str, student: str, **given: Any) -> None:
    """Give one student more time or attempts."""
    found = lookup.assignment(service, actor, assignment)
    user_id = lookup.member_id(service, actor, found.course_id, student)
    extensions.grant_extension(
        service, actor, found.id, user_id, extensions.NewExtension.checked(given)
    )
    note("Extended.")


@command.command()
@click.argument("assignment")
@click.argument("student")
@click.option("--score", type=float, help="From 0 to 1.")
@click.option("--lift", is_flag=True, help="Go back to the marker's score.")
@click.option("--reason", required=True)
@as_operator
def override(
    service: Service, actor: Actor, assignment: str, student: str, lift: bool, **given: Any
) -> None:
    """Override a student's score. The earlier one is kept."""
    if lift == (given["score"] is not None):
        raise click.UsageError("Give either --score or --lift.")
    found = lookup.assignment(service, actor, assignment)
    user_id = lookup.member_id(service, actor, found.course_id, student)
    overrides.override_score(
        service, actor, found.id, user_id, overrides.NewOverride.checked(given)
    )
    note("Lifted." if lift else "Overridden.")


@command.command()
@click.argument("assignment")
@click.option("--reason", default="Regraded")
@as_operator
def regrade(service: Service, actor: Actor, assignment: str, **given: str) -> None:
    """Mark every submission again. The earlier marks are kept."""
    found = lookup.assignment(service, actor, assignment)
    begun = regrades.start_regrade(service, actor, found.id, regrades.NewRegrade.checked(given))
    wait_for(service, "Marking", partial(regrades.progress, service, actor, found.id))
    note(f"{begun.submissions} submissions were marked again.")
