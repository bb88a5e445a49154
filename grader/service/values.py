"""The building blocks of what use cases take and return."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Annotated, Any, Generic, Self, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
)
from sqlalchemy import Select
from sqlalchemy.orm import InstrumentedAttribute

from grader.engine.errors import InputError
from grader.store.columns import ID_PATTERN
from grader.store.database import Transaction

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    if found := _UNSTORABLE.search(text):
        raise ValueError(f"Character {found.start() + 1}, U+{ord(found[0]):04X}, is not text")
    return text


def _one_line(text: str) -> str:
    return " ".join(storable(text).split())


def _time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"There is no time zone {name!r}. Name one like Europe/Berlin") from None
    return name


def _email(text: str) -> str:
    if text and not re.fullmatch(r"[^@\s]+@[^@\s]+", text):
        raise ValueError(f"{text!r} is not an email address")
    return text.lower()


def _with_time_of_day(value: Any) -> Any:
    # Pydantic would take a bare date for midnight, a day earlier than "due on the 5th" means.
    if type(value) is date or (isinstance(value, str) and len(value.strip()) <= len("2030-01-05")):
        raise ValueError("Give a date and a time of day, as in 2030-01-05T23:59:00")
    return value


def _in_our_era(moment: datetime) -> datetime:
    if not 2000 <= moment.year < 3000:
        raise ValueError("The year must be from 2000 to 2999")
    return moment


Id = Annotated[str, StringConstraints(pattern=f"^{ID_PATTERN}$")]
Line = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_one_line)
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_one_line),
]
Prose = Annotated[str, StringConstraints(max_length=20_000), AfterValidator(storable)]
Reason = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=2000),
    AfterValidator(storable),
]
Email = Annotated[Line, AfterValidator(_email)]
TimeZone = Annotated[Name, AfterValidator(_time_zone)]
Moment = Annotated[datetime, BeforeValidator(_with_time_of_day), AfterValidator(_in_our_era)]
Share = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(gt=0, le=1000)]


def is_id(text: str) -> bool:
    return re.fullmatch(ID_PATTERN, text) is not None


def plain_fault(path: Sequence[str | int], message: str) -> str:
    """One of pydantic's errors, with its place: `questions[0].weight: ...`."""
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    message = message.removeprefix("Value error, ").rstrip(".")
    message = message.replace("Extra inputs are not permitted", "There is no such field")
    return f"{place.lstrip('.')}: {message}." if place else f"{message}."


class Given(BaseModel):
    """Input. A field that we do not know is refused, not dropped."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, data: Any) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = (plain_fault(fault["loc"], fault["msg"]) for fault in error.errors()[:10])
            raise InputError(" ".join(faults)) from None


class Shown(BaseModel):
    """Output. It can be read off a row."""

    model_config = ConfigDict(from_attributes=True)


class Paging(Given):
    after: Id | None = Field(None, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=1000)


Item = TypeVar("Item")


class Page(Shown, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="Pass it as `after` for more. Null on the last page.")


def page_of(
    db: Transaction,
    query: Select[*tuple[Any, ...]],
    key: InstrumentedAttribute[str],
    paging: Paging,
    show: Callable[..., Item],
) -> Page[Item]:
    """One page in the order of `key`. `show` gets each row's columns."""
    if paging.after:
        query = query.where(key > paging.after)
    rows = db.execute(query.add_columns(key).order_by(key).limit(paging.limit + 1)).all()
    shown = rows[: paging.limit]
    more = shown[-1][-1] if len(rows) > len(shown) else None
    return Page(items=[show(*row[:-1]) for row in shown], next=more)


def every(fetch: Callable[[Paging], Page[Item]]) -> list[Item]:
    """All the pages of a list."""
    items: list[Item] = []
    after = None
    while True:
        page = fetch(Paging(after=after, limit=1000))
        items += page.items
        if not (after := page.next):
            return items
