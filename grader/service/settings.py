"""What an operator can set, each as the environment variable PARSEGRADE_NAME."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from grader.engine.errors import InputError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PARSEGRADE_", env_ignore_empty=True, frozen=True)

    data: Path = Path("data")
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    public_url: str | None = Field(None, pattern=r"^https?://[^/\s?#]+/?$")
    proxies: int = Field(0, ge=0)
    max_body_bytes: int = Field(16 * 1024 * 1024, ge=1024)
    submissions_per_minute: int = Field(20, ge=1)
    practice: bool = True
    practice_per_minute: int = Field(60, ge=1)
    allowed_hosts: str = ""
    lease_seconds: float = Field(60, gt=0)
    sweep_seconds: float = Field(5, gt=0)
    retry_seconds: float = Field(2, gt=0)
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"


def load_settings(**given: Any) -> Settings:
    """From the environment, but for the values given."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        faults = (f"PARSEGRADE_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors())
        raise InputError(" ".join(faults)) from None
