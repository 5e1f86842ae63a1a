"""The small values that a problem is built from: times, windows, sizes and locations."""

import re
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

# Far above any real figure, and low enough that sums and products of them stay finite.
LARGEST_AMOUNT = 10**15
LARGEST_COUNT = 2**31 - 1
# Beyond this, a float no longer holds a time to well within the rules' millisecond.
LATEST_TIME_S = 10**10

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_WITHOUT_NUL = r"^[^\x00]*$"


def _seconds(value: object) -> object:
    if not isinstance(value, str):
        return value
    match = _CLOCK.fullmatch(value.strip())
    if match is None:
        raise ValueError(f'{value[:40]!r} is not a time: write seconds, "HH:MM" or "HH:MM:SS"')
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


def _whole(value: object) -> object:
    """JSON has one kind of number, so 2.0 is as whole as 2. True and "2" are no numbers."""
    if isinstance(value, bool | str | bytes):
        raise ValueError(f"must be a whole number, not {value!r:.40}")
    return value


def is_absent(value: object) -> bool:
    """Whether an optional field says nothing, and so is left out when its record is written."""
    return value is None or value == []


def clock(seconds: float) -> str:
    """A time as people read it: 07:05, 07:05:30 or 07:05:30.250."""
    if not 0 <= seconds <= LATEST_TIME_S:
        return f"{seconds:g} s"
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    text = f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
    return text.removesuffix(".000").removesuffix(":00")


def require_forwards(start: float, end: float) -> None:
    """Raise ValueError where a window ends before it begins."""
    if end < start:
        raise ValueError(
            f"`to` ({clock(end)}) is before `from` ({clock(start)}); "
            'for a time on the next day, let the hours pass 24, as in "25:00"'
        )


Number = Annotated[float, Field(strict=True)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST_AMOUNT)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST_AMOUNT)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Ratio = Annotated[float, Field(strict=True, ge=1e-9, le=10**9)]
Whole = Annotated[int, Field(ge=-LARGEST_COUNT, le=LARGEST_COUNT), BeforeValidator(_whole)]
Count = Annotated[int, Field(ge=0, le=LARGEST_COUNT), BeforeValidator(_whole)]
Pieces = Annotated[int, Field(ge=1, le=LARGEST_COUNT), BeforeValidator(_whole)]
Version = Annotated[Literal[1], BeforeValidator(_whole)]
Time = Annotated[
    float,
    Field(strict=True, ge=0, le=LATEST_TIME_S),
    BeforeValidator(
        _seconds,
        json_schema_input_type=Amount | Annotated[str, Field(pattern=f"^{_CLOCK.pattern}$")],
    ),
]
Text = Annotated[str, Field(pattern=_WITHOUT_NUL)]
Label = Annotated[str, Field(pattern=_WITHOUT_NUL, coerce_numbers_to_str=True)]
Id = Annotated[str, Field(min_length=1, pattern=_WITHOUT_NUL)]
Size = dict[Text, Amount]


class Record(BaseModel):
    """A part of a problem file. It refuses unknown fields and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, serialize_by_alias=True, use_attribute_docstrings=True
    )


class Window(Record):
    """A span of time, in seconds since the day's midnight."""

    start: Time = Field(alias="from")
    """When it begins."""
    end: Time = Field(alias="to")
    """When it ends, which is not before it begins."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        require_forwards(self.start, self.end)
        return self


class Location(Record):
    """A point on the globe or on a plane in metres, a matrix row, or both."""

    lat: Number | None = Field(default=None, ge=-90, le=90)
    """Latitude in degrees."""
    lon: Number | None = Field(default=None, ge=-180, le=180)
    """Longitude in degrees."""
    x: Number | None = Field(default=None, ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)
    """Metres east, on a plane."""
    y: Number | None = Field(default=None, ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)
    """Metres north, on a plane."""
    index: Count | None = None
    """The row and column of this point in the profiles' matrices."""

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("needs both `lat` and `lon`")
        if (self.x is None) != (self.y is None):
            raise ValueError("needs both `x` and `y`")
        if self.lat is not None and self.x is not None:
            raise ValueError("has `lat` and `lon` as well as `x` and `y`; keep one pair")
        if self.lat is None and self.x is None and self.index is None:
            raise ValueError("needs `lat` and `lon`, or `x` and `y`, or an `index`")
        return self
