"""Times as people type them, and what they mean on a given day."""

import re
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema

from app.network.local_time import DAY_S, DayClock
from daybefore._for_service.formats import Record

LATEST_S = 10_000 * 3600
WEEK_S = 7 * DAY_S
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_DATED = re.compile(r"(19[7-9]\d|2\d{3})-\d\d-\d\d[T ]\d\d:\d\d", re.ASCII)


@lru_cache(maxsize=4096)
def _parse(text: str) -> int | datetime:
    """A time of day as its reading, or a moment with its date."""
    if match := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return hours * 3600 + minutes * 60 + seconds
    if _DATED.match(text):
        return datetime.fromisoformat(text)
    raise ValueError(f'{text[:40]!r} is not a time: write "HH:MM" or "HH:MM:SS"')


def _is_dated(typed: float | str) -> bool:
    return isinstance(typed, str) and isinstance(_parse(typed), datetime)


def _local_time(value: object) -> float | str:
    if isinstance(value, str):
        _parse(value.strip())
        return value.strip()
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= LATEST_S:
        raise ValueError(f'a time is "HH:MM", or from 0 to {LATEST_S:,} seconds since midnight')
    return value


def _daily_time(value: object) -> float | str:
    time = _local_time(value)
    if _is_dated(time):
        raise ValueError('this time holds on many days: write "HH:MM", with no date')
    return time


def _schema(description: str) -> WithJsonSchema:
    kinds = [{"type": "string"}, {"type": "number", "minimum": 0}]
    return WithJsonSchema({"anyOf": kinds, "description": description})


LocalTime = Annotated[
    float | str,
    BeforeValidator(_local_time),
    _schema('A local "HH:MM[:SS]", an ISO 8601 moment, or the seconds since midnight.'),
]
DailyTime = Annotated[
    float | str,
    BeforeValidator(_daily_time),
    _schema('A local "HH:MM[:SS]", or the seconds since midnight.'),
]


class LocalWindow(Record):
    """A span of time on one day."""

    start: LocalTime = Field(alias="from")
    end: LocalTime = Field(alias="to")


class DailyWindow(LocalWindow):
    """A span of time that holds on many days."""

    start: DailyTime = Field(alias="from")
    end: DailyTime = Field(alias="to")


def weekday_of(day: date) -> Weekday:
    """The name under which calendars list this day."""
    return WEEKDAYS[day.weekday()]


class WindowError(ValueError):
    """A window that has no meaning on its day. `side` is "from" or "to"."""

    def __init__(self, side: str, cause: str) -> None:
        super().__init__(cause)
        self.side = side


class TimeReader:
    """Turns typed times into a day's elapsed seconds. It raises ValueError with the cause.

    The horizon tells which side of midnight a time of day lies on. A `daily` reader takes a time
    that the clocks skip or repeat as the moment when they first reach it; any other refuses it.
    """

    def __init__(self, clock: DayClock, horizon: DailyWindow, *, daily: bool = False) -> None:
        self.clock = clock
        self._when = cache(clock.when_first_reached if daily else clock.when)
        self.first_s, self.last_s = self._reading(horizon.start), self._reading(horizon.end)
        if self.last_s < self.first_s and isinstance(horizon.end, str):
            self.last_s += DAY_S
        self.horizon = {
            "from": self._edge(horizon.start, self.first_s),
            "to": self._edge(horizon.end, self.last_s),
        }
        self.is_night = self.first_s >= DAY_S / 2 and self.last_s > DAY_S

    def time(self, typed: float | str, *, no_later_than: float = LATEST_S) -> float:
        """A time from which something holds. On a night horizon the small hours are tomorrow's."""
        reading_s = self._reading(typed)
        if -WEEK_S <= reading_s < 0:
            return 0
        if self.is_night and self._is_next_morning(reading_s, reading_s):
            next_morning = self._elapsed(typed, DAY_S)
            if next_morning <= no_later_than:
                return next_morning
        return self._elapsed(typed, 0)

    def on_the_day(self, typed: float | str) -> float:
        """The time of an event. Unlike `time`, it refuses one that is not on the day."""
        elapsed_s = self.time(typed)
        if self._reading(typed) < 0 or elapsed_s > self.horizon["to"] + DAY_S:
            raise ValueError(f"{typed} is not on {self.clock.day}, the day of delivery")
        return elapsed_s

    def window(self, start: float | str, end: float | str) -> dict[str, float]:
        """A window, which may run across midnight where the horizon does."""
        start_s, end_s = self._reading(start), self._reading(end)
        # By day, 13:00 to 11:00 is a slip of the hand and not a window of 22 hours.
        wrap_s = DAY_S if end_s < start_s and (self.last_s > DAY_S or end_s == 0) else 0
        shift_s = DAY_S if self._is_next_morning(start_s, end_s + wrap_s) else 0
        try:
            opens = self._elapsed(start, shift_s)
        except ValueError as error:
            raise WindowError("from", str(error)) from None
        try:
            closes = self._elapsed(end, shift_s + wrap_s, overhang_s=DAY_S)
        except ValueError as error:
            raise WindowError("to", str(error)) from None
        if closes < opens:
            raise WindowError("to", f"the window ends at {end}, before it starts at {start}")
        return {"from": opens, "to": closes}

    def _is_next_morning(self, start_s: float, end_s: float) -> bool:
        return start_s < self.first_s and end_s <= self.first_s and start_s + DAY_S <= self.last_s

    def _edge(self, typed: float | str, reading_s: float) -> float:
        return self.clock.when_first_reached(reading_s) if isinstance(typed, str) else typed

    def _reading(self, typed: float | str) -> float:
        parsed = _parse(typed) if isinstance(typed, str) else typed
        return self.clock.reading(parsed) if isinstance(parsed, datetime) else parsed

    def _elapsed(self, typed: float | str, shift_s: float, overhang_s: float = 0) -> float:
        """Only a time of day can be shifted: seconds and dates say which day they mean."""
        if not isinstance(typed, str):
            return typed
        parsed = _parse(typed)
        if not isinstance(parsed, datetime):
            return self._when(parsed + shift_s)
        reading_s = self.clock.reading(parsed)
        if not 0 <= reading_s <= max(DAY_S, self.last_s) + overhang_s:
            raise ValueError(f"{typed} is not on {self.clock.day}, the day of delivery")
        return self.clock.elapsed(parsed) if parsed.tzinfo else self._when(reading_s)
