"""`parsegrade backup`"""

from pathlib import Path

import click

from grader.cli.installation import data_option, opened
from grader.store.backup import write_backup


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_option
def command(file: Path, data: Path | None) -> None:
    """Write the whole database to FILE. The service may be running."""
    with opened(data, migrated=False) as service:
        click.echo(f"{write_backup(service.database, file):,} rows are in {file}.")
