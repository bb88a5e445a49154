"""`parsegrade demo`"""

import json
from pathlib import Path

import click

from grader.cli.installation import data_option, opened
from grader.cli.listing import note
from grader.service.context import Service
from grader.service.demo import course


def describe(service: Service, address: str, students: int = 24, seed: int = 1) -> str:
    """Fills the made-up course unless it is there, and says how to get in."""
    if not course.exists(service):
        note(f"Filling a made-up course of {students} students...")
        course.fill(service, students, seed)
    keys = course.new_keys(service)
    api, bearer = f"{address}/api/v1", f'-H "Authorization: Bearer {keys.token}"'
    answers = json.dumps({"answers": course.EXAMPLE_ANSWERS})
    return f"""\
Practise, with no account:
  {address}/practice
Open the demo course, whose people and work are made up,
  as a student:      {address}/link/{keys.student_link}
  as its instructor: {address}/link/{keys.instructor_link}

Or submit an answer with one slip to the example exercise, and read its marks:

curl -s {bearer} -H "Content-Type: application/json" \\
  -d '{answers}' \\
  {api}/exercises/{keys.exercise_id}/submissions |
  cut -d'"' -f4 | {{ read id; sleep 1; curl -s {bearer} \\
  {api}/submissions/$id; }}
"""


@click.command()
@click.option("--students", type=click.IntRange(1, 5000), default=24, show_default=True)
@click.option("--seed", type=int, default=1, help="The same seed makes up the same people.")
@data_option
def command(students: int, seed: int, data: Path | None) -> None:
    """Fill a made-up course with students, variants and marked work."""
    with opened(data) as service:
        if course.exists(service):
            note("The made-up course is there already. These links replace the earlier ones.")
        address = (service.settings.public_url or "http://127.0.0.1:8000").rstrip("/")
        click.echo(describe(service, address, students, seed))
