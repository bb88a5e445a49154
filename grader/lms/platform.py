"""An LMS as the tool knows it, and the fields in which it describes things."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StringConstraints,
    model_validator,
)

from grader.lms.addresses import MAX_URL_LENGTH

_TEXT_LENGTH = 200


@dataclass(frozen=True)
class Platform:
    """One registration. Hosted schools share an issuer, so the client id is part of its name."""

    issuer: str
    client_id: str
    auth_url: str
    jwks_url: str
    token_url: str
    token_audience: str | None = None


def one_line(value: Any) -> str:
    words = str(value).split() if isinstance(value, str | int) else ()
    return "".join(filter(str.isprintable, " ".join(words)))[:_TEXT_LENGTH]


def _short(url: str) -> str:
    """In bytes, which is how PostgreSQL limits what it indexes."""
    if len(url.encode()) > MAX_URL_LENGTH:
        raise ValueError(f"An address has at most {MAX_URL_LENGTH} bytes")
    return url


Identifier = Annotated[str, StringConstraints(max_length=255, pattern=r"^[^\x00-\x1f]+$")]
Url = Annotated[str, StringConstraints(pattern=r"^[^\x00-\x1f]+$"), AfterValidator(_short)]
Text = Annotated[str, BeforeValidator(one_line)]
"""Words for display. Nothing depends on them, so a bad value is tidied rather than refused."""


class Message(BaseModel):
    """JSON from an LMS. Some write numbers for ids, and null, "" or [] for what is absent."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: item for key, item in value.items() if item not in (None, "", [], {})}
        return value


class Named(Message):
    """A person's details. Privacy settings may withhold any of them."""

    name: Text = ""
    given_name: Text = ""
    family_name: Text = ""
    email: Text = ""

    @property
    def full_name(self) -> str:
        return self.name or one_line(f"{self.given_name} {self.family_name}")
