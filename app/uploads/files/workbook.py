"""The sheets of an xlsx workbook. calamine reads the values, and `markup` what it leaves out."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from app.uploads.files.markup import SheetMarks, sheet_marks
from app.uploads.files.package import Package, refusing_damage
from app.uploads.files.sheets import MOST_COLUMNS, Cell, Row, Sheet, filled_rows


def workbook_sheets(content: bytes) -> list[Sheet]:
    """The visible sheets."""
    with refusing_damage():
        package = Package(content)
    return [Sheet(name, _SheetReader(package, name).rows) for name in package.sheets]


class _SheetReader:
    def __init__(self, package: Package, name: str) -> None:
        self._package, self._name = package, name

    def rows(self) -> Iterator[Row]:
        with refusing_damage():
            sheet, marks = self._opened
            for row in filled_rows(_lines(sheet, marks)):
                yield row._replace(is_hidden=True) if row.number in marks.hidden_rows else row

    @cached_property
    def _opened(self) -> tuple[CalamineSheet, SheetMarks]:
        # First, since it refuses a sheet that would make calamine run out of memory.
        marks = sheet_marks(self._package, self._name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(self._package.with_only(self._name)))
        return book.get_sheet_by_name(self._name), marks


def _lines(sheet: CalamineSheet, marks: SheetMarks) -> Iterator[list[Cell]]:
    """The cells as a spreadsheet shows them. A merged cell holds for each of its rows."""
    merges: dict[int, dict[int, int]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        merges.setdefault(top + 1, {})[left] = bottom + 1
    merged: dict[int, tuple[Cell, int]] = {}
    lines = sheet.to_python(skip_empty_area=False)
    lines += [[]] * (max(marks.unread, default=0) - len(lines))
    for number, values in enumerate(lines, start=1):
        line = [_cell(value) for value in values[: MOST_COLUMNS + 1]]
        for index, cell in marks.unread.get(number, {}).items():
            _put(line, index, cell)
        for index, pattern in marks.padded.get(number, {}).items():
            _put(line, index, _padded(line[index], pattern) if index < len(line) else None)
        for index, last_row in merges.get(number, {}).items():
            if index < len(line):
                merged[index] = line[index], last_row
        for index, (value, last_row) in list(merged.items()):
            if number > last_row:
                del merged[index]
            else:
                _put(line, index, value)
        yield line


def _put(line: list[Cell], index: int, value: Cell) -> None:
    line.extend([None] * (index + 1 - len(line)))
    line[index] = value


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if type(value) is date:  # calamine drops the time of a moment at midnight.
        return datetime.combine(value, time())
    return None if value == "" else value


def _padded(cell: Cell, pattern: list[str]) -> Cell:
    """A whole number in a format such as 00000 or 000-0000, given as the texts around its zeros."""
    if not isinstance(cell, int | float) or not 0 <= cell < 10**15 or cell != int(cell):
        return cell
    places = len(pattern)
    digits = f"{int(cell):0{places}}"
    groups = [digits[: 1 - places], *digits[1 - places :]]
    return "".join(before + group for before, group in zip(pattern, groups, strict=True))
