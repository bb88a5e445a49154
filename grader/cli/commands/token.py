"""`parsegrade token`"""

import click

from grader.cli import lookup
from grader.cli.installation import as_operator
from grader.service import tokens
from grader.service.access import Actor
from grader.service.context import Service


@click.command()
@click.option("--name", default="", help="What it is for, to tell it from others later.")
@click.option("--course", help="Confine it to this course.")
@click.option("--student", help="Make it for this student of the course.")
@as_operator
def command(
    service: Service, actor: Actor, name: str, course: str | None, student: str | None
) -> None:
    """Print a new API token: an administrator's, unless it is confined to a course."""
    if student and not course:
        raise click.UsageError("--student needs --course.")
    course_id = course and lookup.course_id(service, actor, course)
    user_id = course_id and student and lookup.member_id(service, actor, course_id, student)
    new = tokens.NewToken.checked({"name": name, "course_id": course_id, "user_id": user_id})
    click.echo(tokens.create_token(service, actor, new).token)
