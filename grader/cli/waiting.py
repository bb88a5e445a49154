"""Follows a job from the command line."""

import time
from collections.abc import Callable

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from grader.service.context import Service
from grader.service.jobs.runner import run_next

_POLL_SECONDS = 0.2


def wait_for(service: Service, title: str, progress: Callable[[], tuple[int, int] | None]) -> None:
    """Shows (done, all) until it is None. It runs jobs itself, so it needs no server."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(title)
        while state := progress():
            bar.update(task, completed=state[0], total=state[1])
            if not run_next(service, "bulk"):
                time.sleep(_POLL_SECONDS)
