"""Times of day, as people type them and as spreadsheets turn them into something else."""

import re
from collections.abc import Callable, Iterable
from datetime import MAXYEAR, date, datetime, time, timedelta
from decimal import Decimal

from app.network.local_time import DAY_S
from app.network.typed_times import TimeReader
from app.uploads.cells.dates import SERIAL_ZERO, split_date, without_stand_in
from app.uploads.cells.numbers import plain_text
from app.uploads.cells.words import CLOCK_FORMS, UNITS
from app.uploads.files.sheets import Cell, CellError, shown
from daybefore._for_service.formats import clock, quoted

_LAST_HOUR = 47
_NUMBER = re.compile(r"\d{1,6}(?:[.,]\d{1,20})?(?:e[+-]?\d\d?)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:klo?\.? ?|ore |at |p?t)?(\d\d?)"
    r"(?:(?: ?[:.hu] ?)([0-5]\d|0|\d(?= ?m))(?:[:.]([0-5]\d|0)(?:[.,](\d+))?)?)?"
    r" ?(?:([ap])\.? ?m?|h|hrs?|m|min|uhr|uur|o'clock)?\.?"
    r" ?(?:(z|utc|gmt)?(?:([+-])([01]?\d):?([0-5]\d)?)?)(?:\[[\w/]+\])?",
    re.ASCII,
)
_RUN_TOGETHER = re.compile(r"^(t?[0-2]\d)([0-5]\d)([0-5]\d)?(?![\d:])", re.ASCII)
_TIME_FIRST = re.compile(r"(\d\d?[:.]\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[-/.]\d+[-/.]\d+)")
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}


class ClockReader:
    """Reads the times of one file into what a JSON demand would have.

    A bare number can be a time in several notations: 9.30, 9.5, 0.3958, 930 and 34200 are all
    half past nine. The file's notation is the one that makes the best sense of all its numbers.
    """

    def __init__(self, cells: Iterable[Cell], times: TimeReader) -> None:
        self._times = times
        texts = {cell: text for cell in cells if (text := _as_number(cell))}
        self._keeps_zeros = any(re.fullmatch(r"\d+[.,]\d0", str(cell)) for cell in texts)
        # 9.50 is ten to ten, but a file with many such and no other minutes may mean halves.
        self._may_pad_halves = sum(text.endswith(".50") for text in texts.values()) >= 3
        self._notations: list[Callable[[str], float | None]] = [
            self._as_hours_and_minutes,
            self._as_hours,
            self._as_share_of_a_day,
            _as_four_digits,
            self._as_seconds,
        ]
        scores = [self._score(notation, texts.values()) for notation in self._notations]
        self._best = [n for n, s in zip(self._notations, scores, strict=True) if s == max(scores)]

    def read(self, cell: Cell, unit: str | None) -> str | float:
        """One time. `unit` is the header's, for numbers that count from midnight."""
        if text := _as_number(cell):
            if unit in UNITS and UNITS[unit].scale < 3600:
                return float(text) * float(UNITS[unit].scale)
            return self._from_number(text, cell, unit)
        match cell:
            case datetime() if cell.year < MAXYEAR:
                moment = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
                return self._from_text(moment.isoformat(" "))
            case time():
                return clock(round(_seconds_of(cell)))
            case timedelta() if timedelta() <= cell < timedelta(hours=_LAST_HOUR + 1):
                return clock(round(cell.total_seconds()))
            case str():
                return self._from_text(cell)
        raise _not_a_time(cell)

    def _from_text(self, cell: str) -> str:
        text = without_stand_in(" ".join(plain_text(cell).split()))
        if time_first := _TIME_FIRST.fullmatch(text):
            text = f"{time_first[2]} {time_first[1]}"
        dates, rest = split_date(text) or ([], "")
        match = _CLOCK.fullmatch(self._with_colons(rest or _WORDS.get(text, text)))
        if match is None or (rest and not dates):
            raise _not_a_time(cell)
        hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
        half, offset = match[5], _offset(match)
        # With no date before it, 09:00-11:00 is a window in the wrong column and not an offset.
        if hours > (12 if half else _LAST_HOUR) or (offset.startswith("-") and not rest):
            raise _not_a_time(cell)
        hours = hours % 12 + 12 * (half == "p") if half else hours
        reading_s = round(hours * 3600 + minutes * 60 + seconds + float(f"0.{match[4] or 0}"))
        if not rest and not offset:
            return clock(reading_s)
        return self._dated(dates or [self._times.clock.day], clock(reading_s) + offset, cell)

    def _with_colons(self, text: str) -> str:
        """0930 as 09:30:00, and without the name of the city's own time zone."""
        own_zone = self._times.clock.moment(DAY_S / 2).tzname() or ""
        text = text.removesuffix(f" {own_zone.casefold()}")
        return _RUN_TOGETHER.sub(lambda match: ":".join(match.groups("00")), text)

    def _dated(self, dates: list[date], time_text: str, cell: Cell) -> str:
        day = self._times.clock.day
        nearest = min(dates, key=lambda each: abs(each - day))
        if abs(nearest - day) > timedelta(days=7):
            raise CellError(f"{quoted(shown(cell))} is not on {day}, the day of delivery")
        if time_text.startswith("24:"):
            nearest, time_text = nearest + timedelta(days=1), f"00{time_text[2:]}"
        return f"{nearest}T{time_text}"

    def _from_number(self, text: str, cell: Cell, unit: str | None) -> str | float:
        readings = _readings(self._best, text)
        if len(readings) > 1 and unit is not None:
            named = self._as_hours_and_minutes if unit in CLOCK_FORMS else self._as_hours
            readings = _readings([named], text) or readings
        if not readings and text.isdigit():
            others = _readings(self._notations, text).items()
            readings = {reading: by for reading, by in others if self._is_in_horizon(reading)}
        if not readings:
            raise _not_a_time(cell)
        if len(readings) > 1:
            choices = " or ".join(map(clock, sorted(readings)))
            raise CellError(f"{quoted(shown(cell))} is ambiguous: write {choices}")
        [(reading_s, notation)] = readings.items()
        return reading_s if notation == self._as_seconds else clock(reading_s)

    def _score(self, notation: Callable[[str], float | None], texts: Iterable[str]) -> list[int]:
        readings = [reading for text in texts if (reading := notation(text)) is not None]
        return [sum(map(self._is_in_horizon, readings)), len(readings)]

    def _is_in_horizon(self, reading_s: float) -> bool:
        first_s, last_s = self._times.first_s, self._times.last_s
        return first_s <= reading_s <= last_s or first_s <= reading_s + DAY_S <= last_s

    def _as_hours_and_minutes(self, text: str) -> float | None:
        """9.30, which becomes 9.3 once a spreadsheet takes it for a number."""
        match = re.fullmatch(r"(\d\d?)(?:\.([0-5]\d?))?", text)
        if match is None or int(match[1]) > _LAST_HOUR:
            return None
        if self._keeps_zeros and match[2] not in (None, "0") and len(match[2]) == 1:
            return None
        return int(match[1]) * 3600 + int((match[2] or "").ljust(2, "0")) * 60

    def _as_hours(self, text: str) -> float | None:
        """9.5 or 9.75. Nobody means 9:18 by 9.3."""
        hours, decimals = float(text), text.partition(".")[2]
        is_round = hours * 4 == round(hours * 4) and (decimals != "50" or self._may_pad_halves)
        is_worked_out = len(decimals) > 3 and abs(hours * 60 - round(hours * 60)) < 0.01
        is_time = hours <= _LAST_HOUR and (is_round or is_worked_out)
        return round(hours * 60) * 60 if is_time else None

    def _as_share_of_a_day(self, text: str) -> float | None:
        """How a spreadsheet holds a time, with or without the day's serial number before it."""
        days, serial = float(text), (self._times.clock.day - SERIAL_ZERO).days
        if "." in text and serial <= days < serial + 2:
            days -= serial
        if days >= 2:
            return None
        minutes = round(days * 1440)
        places = len(text.partition(".")[2])
        if abs(days * 1440 - minutes) <= (720 / 10**places if places >= 4 else 0) + 1e-6:
            return minutes * 60
        return round(days * DAY_S) if places >= 6 else None

    def _as_seconds(self, text: str) -> float | None:
        if re.fullmatch(r"0|[1-9]\d{2,}", text := text.removesuffix(".0")):
            return int(text) if int(text) <= max(DAY_S, self._times.last_s) else None
        return None


def _offset(match: re.Match[str]) -> str:
    """The offset after a time as ISO 8601 writes it, or nothing."""
    universal, sign, hours, minutes = match.groups()[5:]
    if sign:
        return f"{sign}{int(hours):02}:{minutes or '00'}"
    return "Z" if universal else ""


def _as_four_digits(text: str) -> float | None:
    match = re.fullmatch(r"([0-2]?\d)([0-5]\d)(?:\.0|(?<=\d{4})00)?", text)
    return int(match[1]) * 3600 + int(match[2]) * 60 if match else None


def _readings(
    notations: list[Callable[[str], float | None]], text: str
) -> dict[float, Callable[[str], float | None]]:
    return {reading: each for each in notations if (reading := each(text)) is not None}


def _as_number(cell: Cell) -> str | None:
    text = plain_text(shown(cell)) if isinstance(cell, str | int | float) else ""
    if not _NUMBER.fullmatch(text):
        return None
    text = text.replace(",", ".")
    return f"{Decimal(text):f}" if "e" in text else text


def _seconds_of(cell: time) -> float:
    return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6


def _not_a_time(cell: Cell) -> CellError:
    return CellError(f"{quoted(shown(cell))} is not a time of day, such as 09:30")
