"""What an instructor writes to set an exercise or an assignment, as JSON or as TOML."""

import tomllib
from datetime import UTC, datetime
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

import tomli_w
from pydantic import AfterValidator, Field, model_validator

from grader.engine.errors import InputError
from grader.kinds import KIND_NAMES, get_kind
from grader.kinds.part import find_option
from grader.marking.feedback import Level
from grader.notation.answers import Source
from grader.notation.decoding import decode
from grader.resources import data_folder
from grader.service.values import Given, Line, Moment, Name, Prose, Share, TimeZone, Weight

TIMES = ("opens_at", "due_at", "closes_at")


class PartSpec(Given):
    kind: str = Field(json_schema_extra={"enum": list(KIND_NAMES)})
    weight: Weight = 1
    options: dict[str, bool | int | float | str] = {}

    @model_validator(mode="after")
    def _known(self) -> Self:
        kind = get_kind(self.kind)
        for name, value in self.options.items():
            find_option(kind, name).checked(value)
        return self


def _each_kind_once(parts: list[PartSpec]) -> list[PartSpec]:
    kinds = [part.kind for part in parts]
    if twice := [kind for kind in kinds if kinds.count(kind) > 1]:
        raise ValueError(f"{twice[0]} is there twice. Set the second as an exercise of its own")
    return parts


Parts = Annotated[
    list[PartSpec], Field(min_length=1, max_length=len(KIND_NAMES)), AfterValidator(_each_kind_once)
]


class ExerciseSpec(Given):
    grammar: str = Field(examples=["S -> C C\nC -> c C | d"])
    parts: Parts
    title: Line = ""


class QuestionSpec(Given):
    """Its grammar comes from exactly one of `generate`, `classic` and `grammar`."""

    title: Line = ""
    weight: Weight = 1
    generate: dict[str, bool | int | str] | None = Field(
        None, description="A target and limits.", examples=[{"target": "slr", "max_states": 12}]
    )
    classic: Line | None = None
    grammar: str | None = None
    parts: Parts

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [self.generate, self.classic, self.grammar].count(None) != 2:
            raise ValueError("Give exactly one of generate, classic and grammar")
        return self


class AssignmentSpec(Given):
    title: Name
    instructions: Prose = ""
    time_zone: TimeZone | None = Field(
        None, description="Of the times that have no offset. By default, the course's."
    )
    opens_at: Moment | None = None
    due_at: Moment | None = None
    closes_at: Moment | None = Field(None, description="When late work stops being taken.")
    attempts: int | None = Field(None, ge=1, le=1000, description="For each question.")
    late_penalty: Share | None = Field(
        None, description="The share lost for each day begun. Without it, late work is refused."
    )
    scoring: Literal["best", "last"] = "best"
    feedback: Level = "hints"
    feedback_when_closed: Level | None = None
    points: float = Field(100, gt=0, le=100_000)
    questions: list[QuestionSpec] = Field(min_length=1, max_length=50)

    def settings(self, course_zone: str) -> dict[str, Any]:
        """All but the questions, with the times made absolute."""
        zone = self.time_zone or course_zone
        times = {name: absolute(at, zone) for name in TIMES if (at := getattr(self, name))}
        for earlier, later in pairwise(times):
            if times[earlier] > times[later]:
                raise InputError(f"{later} is before {earlier}.")
        if self.closes_at and self.due_at and self.late_penalty is None:
            raise InputError(
                "closes_at ends the time for late work, so it needs a late_penalty. That may be 0."
            )
        return {**self.model_dump(exclude={"questions"}), **times, "time_zone": zone}


def absolute(moment: datetime, zone: str) -> datetime:
    """Where a change of the clocks gives a local time two readings, the later one."""
    if moment.tzinfo:
        return moment.astimezone(UTC)
    return max(moment.replace(tzinfo=ZoneInfo(zone), fold=n).astimezone(UTC) for n in (0, 1))


def from_toml(source: Source) -> AssignmentSpec:
    try:
        data = tomllib.loads(decode(source, []))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"The assignment is not valid TOML: {error}.") from None
    return AssignmentSpec.checked(data)


def to_toml(spec: AssignmentSpec) -> str:
    return tomli_w.dumps(spec.model_dump(exclude_defaults=True), multiline_strings=True)


@cache
def ready_made() -> dict[str, AssignmentSpec]:
    """The assignments that come with Parsegrade, by name."""
    files = sorted((data_folder("exercises") / "assignments").glob("*.toml"))
    return {file.stem: from_toml(file.read_bytes()) for file in files}
