"""How long a service takes: 240, 4 min, 0:04:00, or a spreadsheet's time."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from decimal import Decimal

from app.network.local_time import DAY_S
from app.uploads.cells.dates import without_stand_in
from app.uploads.cells.numbers import NumberReader, plain_text
from app.uploads.cells.words import UNITS
from app.uploads.files.sheets import Cell, CellError, shown
from daybefore._for_service.formats import quoted

_TWO_PARTS = re.compile(r"(\d{1,3}):([0-5]\d)", re.ASCII)
_THREE_PARTS = re.compile(r"(\d\d?)[:.]([0-5]\d)[:.]([0-5]\d)(?:\.0+)?", re.ASCII)
_WITH_LETTERS = re.compile(
    r"(?:pt)?(?=\d)(?:(\d{1,3}) ?h ?)?(?:(\d{1,5}) ?(?:min|m|') ?)?(?:(\d{1,7}) ?(?:s|sec))?",
    re.ASCII,
)
_AFTER_MIDNIGHT = re.compile(r"^12(:\d\d)(:\d\d)? ?am$")
_SHORTEST_S = 3


class DurationReader:
    """Reads one column of durations into seconds. `unit` is its header's."""

    def __init__(self, cells: Iterable[Cell], unit: str | None, numbers: NumberReader) -> None:
        self._unit = unit if unit in UNITS else None
        self._is_minutes_first = unit == "mmss"
        self._numbers = numbers
        matches = (_TWO_PARTS.fullmatch(cell) for cell in cells if isinstance(cell, str))
        self._last_part_s = _last_part_s([(int(m[1]), int(m[2])) for m in matches if m], unit)

    def read(self, cell: Cell) -> Decimal:
        """One duration."""
        if isinstance(cell, time):
            cell = timedelta(0, cell.second, cell.microsecond, 0, cell.minute, cell.hour)
        if isinstance(cell, timedelta):
            return self._from_time(cell)
        text = without_stand_in(plain_text(str(cell))) if isinstance(cell, str | datetime) else ""
        # A duration that a spreadsheet shows as a time of day.
        text = _AFTER_MIDNIGHT.sub(lambda match: f"0{match[1]}{match[2] or ':00'}", text)
        if match := _THREE_PARTS.fullmatch(text) or _WITH_LETTERS.fullmatch(text):
            hours, minutes, seconds = (int(part or 0) for part in match.groups())
            return Decimal(hours * 3600 + minutes * 60 + seconds)
        if match := _TWO_PARTS.fullmatch(text):
            if self._last_part_s is None:
                raise _ambiguous(text)
            return Decimal((int(match[1]) * 60 + int(match[2])) * self._last_part_s)
        return self._from_number(cell)

    def _from_time(self, cell: timedelta) -> Decimal:
        seconds = round(cell.total_seconds())
        # Someone who types 4:30 for four and a half minutes gets four and a half hours.
        if self._is_minutes_first and seconds >= 3600 and seconds % 60 == 0:
            return Decimal(seconds // 60)
        if seconds >= 2 * 3600 and seconds % 60 == 0:
            raise _ambiguous(f"{seconds // 3600}:{seconds // 60 % 60:02}")
        return Decimal(seconds)

    def _from_number(self, cell: Cell) -> Decimal:
        number, unit = self._numbers.with_unit(cell)
        scale = UNITS[self._unit].scale if self._unit else 1
        is_too_short_to_be_meant = unit is None and 0 < number * scale < _SHORTEST_S
        if is_too_short_to_be_meant and number < Decimal("0.05") and len(str(number)) > 6:
            return Decimal(round(number * DAY_S))  # A time that has lost its format.
        seconds = self._numbers.measure(cell, self._unit, "s" if unit or self._unit else "min")
        return seconds if seconds == number else round(seconds, 0)  # 0.0667 h is 240 s.


def _last_part_s(values: list[tuple[int, int]], unit: str | None) -> int | None:
    """Whether 4:30 ends in minutes (60) or in seconds (1), where the header or the column tells."""
    if unit in ("hhmm", "hmm") or (unit in UNITS and UNITS[unit].scale == 3600):
        return 60
    if unit == "mmss" or any(first >= 3 for first, _ in values):
        return 1  # No stop at a door takes three hours.
    if any(first == 0 and 0 < last < 10 for first, last in values):
        return 60  # Nor does one take a few seconds.
    return None if any(map(any, values)) else 1


def _ambiguous(text: str) -> CellError:
    return CellError(
        f"{quoted(shown(text))} is ambiguous, since it may be hours or minutes:"
        " write a number with its unit, such as 5 min"
    )
