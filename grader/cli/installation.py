"""Opens the installation that a command works on."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

import click
from sqlalchemy.exc import DatabaseError

from grader.engine.errors import InputError
from grader.service import users
from grader.service.context import Service
from grader.service.settings import load_settings
from grader.store.database import UNAVAILABLE
from grader.store.migrate import migrate

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The embedded set-up's folder. By default PARSEGRADE_DATA, or ./data.",
)


@contextmanager
def opened(data: Path | None, *, migrated: bool = True) -> Iterator[Service]:
    with closing(Service(load_settings(data=data))) as service:
        try:
            if migrated:
                migrate(service.database)
            yield service
        except (DatabaseError, *UNAVAILABLE) as error:
            # Its subclasses that are not listed are faults of ours, and keep their traceback.
            if not isinstance(error, UNAVAILABLE) and type(error) is not DatabaseError:
                raise
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            url = service.database.url
            place = url.database if service.database.is_sqlite else url.set(query={})
            raise InputError(f"The database {place} cannot be used: {cause}") from None


def as_operator(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command `--data`, and calls it with the service and an administrator."""

    @data_option
    @wraps(command)
    def run(data: Path | None, **arguments: Any) -> None:
        with opened(data) as service:
            command(service, users.operator(service), **arguments)

    return run
