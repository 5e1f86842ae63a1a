"""Time slots in one cell, such as "9:00-11:00; 13:00-15:00" or "1.3.2027 from 8 to 10"."""

import re

from app.uploads.cells.dates import split_date
from app.uploads.cells.numbers import plain_text
from app.uploads.cells.words import key_of, word_set
from app.uploads.files.sheets import Cell, CellError, shown
from daybefore._for_service.formats import quoted

_ANY_TIME = word_set("any anytime allday asap assoonaspossible flexible nopreference")
_BETWEEN_WINDOWS = re.compile(r" ?(?:[;|&]|, |(?<=[:.]\d\d)[,/](?=\d\d?[:.])| / | and | or ) ?")
_BETWEEN_ENDS = re.compile(
    r" ?(?:[\u2013\u2014~]|\.{2,3}| (?:to|until|till|bis|tot|til|à|a|alle|-) |/(?=\d{4}-)) ?"
)
_BETWEEN = re.compile(r"(?:between|zwischen|entre|tussen) (.+?) (?:and|und|et|y|en) (.+)")
_FROM = re.compile(r"^(?:from|von|de|van|dalle) ")
_AFTER = re.compile(r"(?:after|from|ab|nach|après|vanaf) (.+)")
_BEFORE = re.compile(r"(?:before|by|until|bis|vor|avant|voor) (.+)")
_NAMED = re.compile(r"(?:morning|midday|noon|afternoon|evening)[ :]+\(?(\d[^()]+)\)?")
_SLOT = re.compile(
    r"\d[:.]\d\d ?(?:[ap]m)?(?: ?[-\u2013] ?| to )\d\d?[:.]\d\d(?![\d:.])", re.IGNORECASE
)
_STAMP = re.compile(r"\d:\d\d:\d\d(?:\.\d+)? ?-\d\d:\d\d|T\d\d:\d\d-\d\d:\d\d")


def has_a_slot(text: str) -> bool:
    """Whether a text holds something like 09:00-11:00 that is no moment with its UTC offset."""
    return bool(_SLOT.search(text)) and not _STAMP.search(text)


def split_windows(cell: Cell) -> list[tuple[str | None, str | None]]:
    """The ends of each window, each with the date that stands before them. None is an open end."""
    if key_of(shown(cell)) in _ANY_TIME:
        return []
    if not isinstance(cell, str) or len(cell) > 5000:
        raise _not_a_window(cell)
    day, text = _without_its_date(plain_text(cell))
    if match := _NAMED.fullmatch(text):
        text = match[1]
    if match := _BETWEEN.fullmatch(text):
        text = f"{match[1]} to {match[2]}"
    windows = [_ends(each, cell) for each in _BETWEEN_WINDOWS.split(text)]
    return [(_dated(day, start), _dated(day, end)) for start, end in windows]


def _without_its_date(text: str) -> tuple[str, str]:
    dates, rest = split_date(text) or ([], "")
    if not (dates and rest):
        return "", text
    return text.removesuffix(rest), rest.lstrip("-|( ").rstrip(")")


def _dated(day: str, end: str | None) -> str | None:
    return end if end is None or split_date(end) else day + end


def _ends(text: str, cell: str) -> tuple[str | None, str | None]:
    span = _FROM.sub("", text)
    ends = _BETWEEN_ENDS.split(span)
    ends = ends if len(ends) == 2 else span.split("-")
    if len(ends) != 2:
        after, before = _AFTER.fullmatch(text), _BEFORE.fullmatch(text)
        if not (after or before):
            raise _not_a_window(cell)
        return after[1] if after else None, before[1] if before else None
    start, end = (each.strip() for each in ends)
    if re.search(r"p\.?m?\.?$", end) and not re.search(r"[ap]\.?m?\.?$|noon", start):
        raise CellError(f"{quoted(cell)} is ambiguous: give am or pm for both of its ends")
    return start, end


def _not_a_window(cell: Cell) -> CellError:
    return CellError(f"{quoted(shown(cell))} is not a window, such as 09:00-11:00")
