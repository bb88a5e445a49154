"""`parsegrade reset-password`: the way back in when no administrator can sign in."""

from pathlib import Path

import click

from grader.cli.installation import data_option, opened
from grader.service.accounts import passwords


@click.command()
@click.argument("email")
@data_option
def command(email: str, data: Path | None) -> None:
    """Set the password of an administrator or another member of staff.

    It asks for the new password, and signs the account out everywhere.
    """
    with opened(data) as service:
        user_id = passwords.require_account(service, email)
        password = click.prompt("New password", hide_input=True, confirmation_prompt=True)
        passwords.overwrite(service, user_id, password)
    click.echo("The password is set.")
