"""Numbers and coordinates, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from app.uploads.cells.words import UNITS, key_of
from app.uploads.files.sheets import HOW_TO_CALCULATE, Cell, CellError, shown
from daybefore._for_service.formats import quoted

_WITH_UNIT = re.compile(r"([+-]?[\d.,][\d.,' ]{0,40}(?:e[+-]?\d{1,3})?) ?([^\W\d][\w.^ ]{0,20})?")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_DEGREES = re.compile(
    r"([nsew])? ?([+-]?0*\d{1,3}(?:\.\d+)?(?:e[+-]?\d{1,2})?) ?(?:[°o] ?(?:(\d\d?(?:\.\d+)?) ?' ?"
    r"""(?:(\d\d?(?:\.\d+)?) ?(?:"|'') ?)?)?)?([nsew])?""",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("\u2212\u2019\u2032\u201d\u2033", "-''\"\"")


def plain_text(text: str) -> str:
    """Text in small letters, with the usual characters for its digits and signs."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return text.casefold()


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cells prove. 1,5 and 0,125 prove a comma, and 1,125 nothing."""
    marks = set()
    for digits in _digits_of(cells):
        if _EITHER_WAY.fullmatch(digits):
            continue
        if grouped := _GROUPED.fullmatch(digits):
            marks.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2]))
        else:
            marks.update(mark for mark in ".," if mark in digits)
    return {mark for mark in marks if mark}


def shows_thousands(cells: Iterable[Cell]) -> bool:
    """Whether some cell, such as 1,250.5, proves that thousands are set apart by a mark."""
    matches = (_GROUPED.fullmatch(d) for d in _digits_of(cells) if not _EITHER_WAY.fullmatch(d))
    return any(match[2] in ".," for match in matches if match)


def _digits_of(cells: Iterable[Cell]) -> Iterable[str]:
    texts = (_WITH_UNIT.fullmatch(plain_text(cell)) for cell in cells if isinstance(cell, str))
    return (match[1].strip() for match in texts if match)


class NumberReader:
    """Reads one column's numbers, where `decimal_mark` is the one that the file is known to use."""

    def __init__(self, decimal_mark: str | None, *, has_thousands: bool) -> None:
        self._decimal_mark = decimal_mark
        self._has_thousands = has_thousands

    def with_unit(self, cell: Cell) -> tuple[Decimal, str | None]:
        """A number, and the unit typed beside it."""
        if isinstance(cell, int | float) and math.isfinite(cell := _as_float(cell)):
            return Decimal(shown(cell)), None
        match = _WITH_UNIT.fullmatch(plain_text(cell)) if isinstance(cell, str) else None
        digits = self._with_a_point(match[1].strip()) if match else ""
        if match is None or not _PLAIN.fullmatch(digits):
            raise _not_a_number(cell)
        return Decimal(digits), key_of(match[2]) if match[2] else None

    def plain(self, cell: Cell) -> float:
        """A number with no unit, or one in metres."""
        number, unit = self.with_unit(cell)
        if unit not in (None, "m"):
            raise _not_a_number(cell)
        return float(number)

    def whole(self, cell: Cell) -> int:
        """A count."""
        number, unit = self.with_unit(cell)
        if unit not in (None, "pcs") or number != number.to_integral_value():
            raise CellError(f"{quoted(shown(cell))} is not a whole number")
        return int(number)

    def count(self, cell: Cell) -> float:
        """How many items, which may be sold by the half."""
        number, unit = self.with_unit(cell)
        if unit not in (None, "pcs", "x") or not 0 <= number < 10**9:
            raise CellError(f"{quoted(shown(cell))} is not a number of items")
        return float(number)

    def measure(self, cell: Cell, header_unit: str | None, wanted: str) -> Decimal:
        """An amount in the wanted unit. A unit in the cell goes before the header's."""
        number, unit = self.with_unit(cell)
        unit = unit or header_unit
        if number < 0:
            raise CellError(f"{quoted(shown(cell))} is below 0")
        if unit == wanted or number == 0:
            return number
        if unit is None:
            raise CellError(f'neither it nor its header has a unit: add one, such as "({wanted})"')
        if not (unit in UNITS and wanted in UNITS) or UNITS[unit][0] != UNITS[wanted][0]:
            raise CellError(f"{quoted(shown(cell))} is not an amount in {wanted}")
        return number * UNITS[unit].scale / UNITS[wanted].scale

    def _with_a_point(self, digits: str) -> str:
        if either_way := _EITHER_WAY.fullmatch(digits):
            mark = either_way[1]
            if mark == self._decimal_mark:
                return digits.replace(",", ".")
            if self._decimal_mark is None or not self._has_thousands:
                raise CellError(
                    f'"{digits}" is ambiguous, since "{mark}" may mark decimals or thousands: write'
                    f" {digits.replace(mark, '')} or {digits}0, or save your `decimal_mark`"
                )
        if grouped := _GROUPED.fullmatch(digits):
            return f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
        return digits.replace(",", ".")


def read_degrees(cell: Cell, hemispheres: str) -> float:
    """A latitude ("ns") or a longitude ("ew"). These have no thousands, so any mark is decimal."""
    text = plain_text(repr(cell) if isinstance(cell, float) else shown(cell)).replace(",", ".")
    match = _DEGREES.fullmatch(text)
    letter = (match[1] or match[5] or hemispheres[0]) if match else ""
    if match is None or letter not in hemispheres:
        name = "latitude" if hemispheres == "ns" else "longitude"
        raise CellError(f"{quoted(shown(cell))} is not a {name} in degrees")
    minutes, seconds = float(match[3] or 0), float(match[4] or 0)
    if max(minutes, seconds) >= 60:
        raise CellError(f"{quoted(shown(cell))} has over 59 minutes or seconds")
    degrees = abs(float(match[2])) + minutes / 60 + seconds / 3600
    degrees = round(degrees, 9) if match[3] else degrees
    return -degrees if match[2].startswith("-") or letter == hemispheres[1] else degrees


def read_point(cell: Cell) -> dict[str, float]:
    """Both coordinates in one cell, as maps copy them: latitude first."""
    text = shown(cell).strip("()[] ")
    for separator in (";", ", ", ",", " "):
        if len(halves := text.split(separator)) == 2:
            lat, lon = (half.strip() for half in halves)
            return {"lat": read_degrees(lat, "ns"), "lon": read_degrees(lon, "ew")}
    raise CellError(f"{quoted(shown(cell))} is not a latitude and a longitude")


def _as_float(number: float) -> float:
    return float(number) if abs(number) < 1e300 else math.inf


def _not_a_number(cell: Cell) -> CellError:
    if isinstance(cell, str | int | float):
        never_calculated = (
            f"; if it is a formula, {HOW_TO_CALCULATE}" if shown(cell)[0] == "=" else ""
        )
        return CellError(f"{quoted(shown(cell))} is not a number{never_calculated}")
    return CellError(f"the spreadsheet has turned this number into a date or time ({cell})")
