"""The two ways in which talking to another system goes wrong."""

from grader.engine.errors import InputError


class LaunchError(InputError):
    """A login or a launch that must not be trusted. The message is for the person who sees it."""


class CallError(InputError):
    """An outgoing request that failed.

    The message is in plain words, for an instructor, and `detail` is what the other side said.
    Neither holds a secret. A `temporary` failure is worth another try, after `retry_after` seconds
    if the other side is to be left alone for that long.
    """

    def __init__(
        self,
        message: str,
        *,
        detail: str = "",
        temporary: bool = False,
        retry_after: float | None = None,
    ) -> None:
        super().__init__(message)
        self.detail = detail
        self.temporary = temporary
        self.retry_after = retry_after
