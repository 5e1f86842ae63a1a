"""The small values that a problem is built from: times, windows, sizes and locations."""

import re
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")


def _seconds(value: object) -> object:
    if not isinstance(value, str):
        return value
    match = _CLOCK.fullmatch(value.strip())
    if match is None:
        raise ValueError(f'{value!r} is not a time: write seconds, "HH:MM" or "HH:MM:SS"')
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


Amount = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=0)]
Time = Annotated[float, BeforeValidator(_seconds), Field(ge=0)]
Id = Annotated[str, Field(min_length=1)]
Size = dict[str, Amount]


class Record(BaseModel):
    """A part of a problem file. It refuses unknown fields and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, serialize_by_alias=True)


class Window(Record):
    """A span of time, in seconds since the day's midnight."""

    start: Time = Field(alias="from")
    end: Time = Field(alias="to")

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end < self.start:
            raise ValueError("`to` is before `from`")
        return self


class Location(Record):
    """A point on the globe or on a plane in metres, a matrix row, or both."""

    lat: float | None = Field(default=None, ge=-90, le=90)
    lon: float | None = Field(default=None, ge=-180, le=180)
    x: float | None = None
    y: float | None = None
    index: Count | None = None
