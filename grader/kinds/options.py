"""The settings of an exercise's part, and their validation."""

from dataclasses import dataclass
from typing import Any, cast, get_args

from grader.engine.automata import METHODS
from grader.engine.errors import InputError
from grader.engine.grammar import Augmentation

_TYPE_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Option:
    """A setting. Its type is that of its default."""

    name: str
    default: bool | int | float | str
    label: str
    choices: tuple[str, ...] = ()
    bounds: tuple[float, float] | None = None

    def checked(self, value: Any) -> Any:
        wanted = type(self.default)
        if wanted is float and type(value) is int:
            value = float(min(max(value, -(2**53)), 2**53))
        if type(value) is not wanted:
            raise InputError(f"The option {self.name} must be {_TYPE_NAMES[wanted]}: {value!r}.")
        if self.choices and value not in self.choices:
            raise InputError(
                f"The option {self.name} must be one of {', '.join(self.choices)}: {value!r}."
            )
        if self.bounds and not self.bounds[0] <= cast(float, value) <= self.bounds[1]:
            low, high = self.bounds
            raise InputError(f"The option {self.name} must be from {low} to {high}: {value!r}.")
        return value

    def parsed(self, text: str) -> Any:
        """The value that a command line or a form field spells."""
        wanted = type(self.default)
        if wanted is bool:
            truth = dict.fromkeys(("true", "yes", "on", "1"), True)
            truth |= dict.fromkeys(("false", "no", "off", "0"), False)
            return self.checked(truth.get(text.strip().lower(), text))
        try:
            value = wanted(text)
        except ValueError:
            value = text
        return self.checked(value)


# One for each field of `Conventions`. Every kind takes these, and FOLLOW_THROUGH.
CONVENTIONS = (
    Option("augmentation", "plain", "The augmented rule", get_args(Augmentation)),
    Option("accept_fills_row", False, "Accept fills the whole LR(0) row"),
    Option("nullable_column", False, "Nullable is a column of its own, and FIRST has no ε"),
    Option("kernel_only", False, "Item sets list kernel items only"),
)
FOLLOW_THROUGH = Option("follow_through", 1.0, "The share that a carried cell earns", bounds=(0, 1))
COMMON = (*CONVENTIONS, FOLLOW_THROUGH)

INPUT = Option("input", "", "The string to work on")
METHOD = Option("method", "slr", "The table that drives the parser", METHODS)
