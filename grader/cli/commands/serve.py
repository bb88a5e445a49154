"""`parsegrade serve`"""

from pathlib import Path

import click

from grader.cli.commands.demo import describe
from grader.cli.installation import data_option, opened
from grader.service.accounts.setup import setup_secret
from grader.service.jobs.embedded import embedded_workers
from grader.service.logs import configure_logging
from grader.service.tuning import tune_process
from grader.web import create_app
from grader.web.server import Server


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@data_option
@click.option("--demo", is_flag=True, help="Begin with a made-up course and an example exercise.")
def command(host: str, port: int, data: Path | None, demo: bool) -> None:
    """Migrate the database, then serve the pages and the API, and mark."""
    with opened(data) as service:
        configure_logging(service.settings.log_level)
        tune_process()
        server = Server(create_app(service), service.settings, host, port)
        address = (service.settings.public_url or server.address).rstrip("/")
        lines = [f"Parsegrade is at {address}"]
        if secret := setup_secret(service):
            lines += ["", "Create the administrator with this one-time link:"]
            lines += [f"  {address}/setup/{secret}"]
        if demo:
            lines += ["", describe(service, address)]
        with embedded_workers(service):
            click.echo("\n".join(lines))
            server.run()
