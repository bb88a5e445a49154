"""`parsegrade restore`"""

from pathlib import Path

import click

from grader.cli.installation import data_option, opened
from grader.store.backup import restore_backup


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
def command(file: Path, data: Path | None) -> None:
    """Fill an empty database, SQLite or PostgreSQL, from a backup of either."""
    with opened(data, migrated=False) as service:
        click.echo(f"{restore_backup(service.database, file):,} rows were restored.")
