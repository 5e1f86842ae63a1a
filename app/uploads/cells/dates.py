"""Dates in their many orders. The day of delivery tells 01/02 from 02/01."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from app.uploads.cells.numbers import plain_text
from app.uploads.files.sheets import Cell, CellError, shown
from daybefore._for_service.formats import quoted

SERIAL_ZERO = date(1899, 12, 30)
"""The day from which spreadsheets count."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"(?:(?!{_MONTH}\.? {_DAY},? \d{{4}})[a-z]{{2,12}}[.,]? )?("  # A weekday, in any language.
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?(?:[-/]|\. ?)\d\d?(?:[-/]|\. ?)(?:\d{4}|\d\d)|[12]\d{7}"
    rf"|{_DAY}[-/. ]{{0,2}}{_MONTH}[-/., ]{{0,2}}(?:\d{{4}}|\d\d)|{_MONTH}\.? {_DAY},? \d{{4}}"
    r")\.?(?:(?:[t_]|,? at |,? )(.+))?",
    re.ASCII,
)
_STAND_IN = re.compile(
    r"(?:(?:0001|1899|1900|1904)[-/.]\d\d[-/.]\d\d|\d\d?[-/.]\d\d?[-/.](?:1899|1900|1904)"
    r"|1970-01-01|0?1[-/.]0?1[-/.]1970|0 days,?)[t ]"
)


def without_stand_in(text: str) -> str:
    """A plain text without the date that a program gives a time which has none."""
    return text[match.end() :] if (match := _STAND_IN.match(text)) else text


def split_date(text: str) -> tuple[list[date], str] | None:
    """Each date that the beginning of a plain text can mean, and the text after it."""
    match = _DATE.fullmatch(text)
    if match is None:
        return None
    numbers = re.findall(r"\d+", match[1])
    if month := re.search(_MONTH, match[1]):
        orders = [[numbers[1], str(_MONTHS.index(month[0][:3]) + 1), numbers[0]]]
    elif len(numbers) == 1:
        orders = [[numbers[0][:4], numbers[0][4:6], numbers[0][6:]]]
    elif len(numbers[0]) == 4:
        orders = [numbers]
    else:
        orders = [numbers[::-1], [numbers[2], *numbers[:2]], numbers]
    dates = []
    for year, month_number, day in orders:
        with suppress(ValueError):
            dates.append(date(int(year) + 2000 * (len(year) <= 2), int(month_number), int(day)))
    return dates, match[2] or ""


def check_date(cell: Cell, day: date) -> None:
    """Refuse a row that is meant for another day."""
    if day not in dates_meant(cell, day):
        raise CellError(f"{quoted(shown(cell))} is not {day}, the day that the file was sent for")


def dates_meant(cell: Cell, day: date) -> list[date]:
    """Each date that a cell can mean. One with no year has that of `day`."""
    if isinstance(cell, date):
        return [cell.date() if isinstance(cell, datetime) else cell]
    text = plain_text(shown(cell))
    if serial := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        return [SERIAL_ZERO + timedelta(days=int(serial[1]))]
    with_its_year = split_date(text) or split_date(f"{text.rstrip('.')}.{day.year}")
    return with_its_year[0] if with_its_year else []
