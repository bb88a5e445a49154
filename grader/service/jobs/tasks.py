"""The kinds of job, and the queues that keep slow work from holding up marking."""

from typing import Literal, NamedTuple

Queue = Literal["marking", "bulk", "lms"]
QUEUES: tuple[Queue, ...] = ("marking", "bulk", "lms")

# A lease, in multiples of the setting.
LEASES: dict[str, int] = {"marking": 1, "bulk": 10, "lms": 2}


class Task(NamedTuple):
    """Names functions of a module in `grader.service`, which is imported when a job runs.

    `run(service, claim)` does the job, and must be safe to repeat. `give_up(db, claim)` is called
    in its place once it has crashed too often.
    """

    queue: Queue
    module: str
    run: str
    give_up: str | None = None


TASKS = {
    "mark": Task("marking", "marker", "mark", "give_up"),
    "regrade": Task("bulk", "regrades", "regrade"),
    "rescore": Task("bulk", "scores", "rescore"),
    "prepare": Task("bulk", "variants", "prepare", "give_up"),
    "fill-bank": Task("bulk", "bank", "fill", "give_up"),
    "deliver": Task("lms", "lms.sender", "deliver", "give_up"),
    "find-column": Task("lms", "lms.columns", "find", "give_up"),
    "sync-roster": Task("lms", "lms.people", "sync", "give_up"),
}
