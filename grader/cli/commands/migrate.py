"""`parsegrade migrate`"""

from pathlib import Path

import click

from grader.cli.installation import data_option, opened
from grader.service.accounts.setup import setup_secret
from grader.store.migrate import revisions


@click.command()
@data_option
def command(data: Path | None) -> None:
    """Bring the database up to this release's schema."""
    with opened(data) as service:
        click.echo(f"The database is at schema {revisions()[0]}.")
        if secret := setup_secret(service):
            address = (service.settings.public_url or "").rstrip("/")
            click.echo(
                f"Create the administrator with this one-time link: {address}/setup/{secret}"
            )
