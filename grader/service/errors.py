"""Why a use case refuses. Each message says what to do next."""

from grader.engine.errors import InputError


class Refusal(InputError):
    status = 400


class Unauthenticated(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    """Also for what exists in another course, so that ids reveal nothing."""

    status = 404

    def __init__(self, what: str) -> None:
        super().__init__(f"There is no such {what}, or it is not yours to see.")


class Conflict(Refusal):
    """The request is well formed, but the state of things does not allow it."""

    status = 409


class NotReady(Refusal):
    status = 503


class TooMany(Refusal):
    status = 429

    def __init__(self, message: str, retry_after: int) -> None:
        super().__init__(message)
        self.retry_after = retry_after
