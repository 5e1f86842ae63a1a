"""Settings, read from environment variables that begin with `DAYBEFORE_`."""

import re
from functools import cache
from typing import Literal, TypeVar, cast

from pydantic import Field, PositiveFloat, PositiveInt, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

MEBIBYTE = 2**20


class FeatureSettings(BaseSettings):
    """The base of every group of settings. An empty variable counts as absent."""

    model_config = SettingsConfigDict(
        env_prefix="DAYBEFORE_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )


class Settings(FeatureSettings):
    """What the service as a whole needs. `docs/operating/settings.md` explains each."""

    database_url: str = Field(default="sqlite:///daybefore.db", repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    queue: str = "daybefore"

    tick_s: PositiveFloat = 2
    lease_s: PositiveFloat = 30
    resend_s: PositiveFloat = 20
    overrun_s: PositiveFloat = 60
    preparation_s: PositiveFloat = 3600
    solver_memory_mb: PositiveInt = 4096

    max_body_bytes: PositiveInt = 32 * MEBIBYTE
    max_network_bytes: PositiveInt = 128 * MEBIBYTE
    max_queued_runs: PositiveInt = 100
    max_queued_study_runs: PositiveInt = 2000
    requests_per_second: PositiveFloat = 1000
    request_burst: PositiveInt = 5000

    retention_days: PositiveInt | None = Field(default=None, le=36_500)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("database_url")
    @classmethod
    def _names_a_database(cls, url: str) -> str:
        is_in_memory = ":memory:" in url
        if is_in_memory or not re.match(r"postgres(ql)?(\+\w+)?://|sqlite(\+\w+)?:///.", url):
            raise ValueError("write postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")
        return url

    @field_validator("broker_url")
    @classmethod
    def _names_a_broker(cls, url: str | None) -> str | None:
        if url is not None and not re.match(r"rediss?://|redis\+socket://", url):
            raise ValueError("write redis://HOST:PORT/NUMBER, or leave it unset")
        return url


Group = TypeVar("Group", bound=FeatureSettings)


@cache
def _read(group: type[FeatureSettings]) -> FeatureSettings:
    return group()


def load(group: type[Group]) -> Group:
    """One group of settings, read from the environment on first use."""
    return cast(Group, _read(group))


def get_settings() -> Settings:
    """The service's own settings."""
    return load(Settings)


def check_settings() -> None:
    """Read every group that is imported, so that a wrong value stops a start, and not a request."""
    for group in FeatureSettings.__subclasses__():
        load(group)


def forget_settings() -> None:
    """Read the environment again on the next use."""
    _read.cache_clear()
