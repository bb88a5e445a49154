"""The errors that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place.

    `line` counts from 1 in the text that was given. `row` and `column` name a cell as a finding
    would, so that an editor can point at it.
    """

    def __init__(
        self,
        message: str,
        *,
        line: int | None = None,
        row: str | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(message)
        self.line = line
        self.row = row
        self.column = column

    def to_dict(self) -> dict[str, str | int | None]:
        return {"message": str(self), "line": self.line, "row": self.row, "column": self.column}


class LimitError(InputError):
    """Input that is well formed, but larger than a stated limit."""
