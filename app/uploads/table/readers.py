"""The reader of each column's cells."""

from collections.abc import Callable
from functools import partial
from typing import Any

from app.demands.schemas import Fields
from app.network.schemas import Network
from app.network.typed_times import TimeReader
from app.uploads.cells.dates import check_date
from app.uploads.cells.durations import DurationReader
from app.uploads.cells.labels import NameReader, read_detail, read_label, read_note
from app.uploads.cells.numbers import (
    NumberReader,
    marks_shown,
    read_degrees,
    read_point,
    shows_thousands,
)
from app.uploads.cells.states import count_of_parcels, read_kind, read_pickup_flag
from app.uploads.cells.times import ClockReader
from app.uploads.cells.windows import split_windows
from app.uploads.cells.words import UNITS, key_of
from app.uploads.files.sheets import (
    Cell,
    CellError,
    Row,
)
from app.uploads.table.columns import Column, Layout
from app.uploads.table.mapping import Mapping
from app.uploads.table.meanings import CONTACT_FIELDS, TIME_FIELDS

Read = Callable[[Cell], Any]


class CellReaders:
    """Makes each column's reader, from what the whole file shows of its notations."""

    def __init__(
        self,
        layout: Layout,
        rows: list[Row],
        network: Network,
        times: TimeReader,
        mapping: Mapping,
        separator: str | None,
    ) -> None:
        self._cells = {each: {row.at(each.index) for row in rows} for each in layout.columns}
        self._network, self._times, self._mapping = network, times, mapping
        self._clock = ClockReader(self._time_cells(), times)
        self._marks = (
            marks_shown(self._cells_of("size", "service_s", "x", "y"))
            or marks_shown(self._cells_of("lat", "lon"))
            or ({"."} if separator == "," else set())
        )

    def reader(self, column: Column) -> Read:
        """What turns a cell of the column into its value, or raises CellError."""
        meaning, names = column.meaning, self._mapping.names
        match meaning.field:
            case "lat" | "lon":
                return partial(read_degrees, hemispheres="ns" if meaning.field == "lat" else "ew")
            case "location":
                return read_point
            case "x" | "y":
                return self._numbers(column).plain
            case "index" | "pieces" | "priority":
                return self._numbers(column).whole
            case "parcels":
                whole = self._numbers(column).whole
                return lambda cell: count_of_parcels(cell) or whole(cell)
            case "quantity":
                return self._numbers(column).count
            case "kind":
                return partial(
                    read_kind, names={key_of(theirs): ours for theirs, ours in names.items()}
                )
            case "is_pickup":
                return read_pickup_flag
            case "notes":
                return read_note
            case "size":
                measure, unit = self._numbers(column).measure, key_of(meaning.part or "")
                return lambda cell: float(measure(cell, meaning.unit, unit) * meaning.factor)
            case "service_s":
                durations = DurationReader(self._cells[column], meaning.unit, self._numbers(column))
                return lambda cell: float(durations.read(cell) * meaning.factor)
            case "available_from" | "window_from" | "window_to":
                return partial(self._clock.read, unit=meaning.unit)
            case "windows":
                return self._windows
            case "date":
                return partial(check_date, day=self._times.clock.day)
            case "zone":
                return NameReader((zone.id for zone in self._network.zones), names).one
            case "satellites":
                return NameReader((each.id for each in self._network.satellites), names).several
            case "product":
                return NameReader(self._network.products(), names).one
        return read_detail if meaning.field in CONTACT_FIELDS else read_label

    def _cells_of(self, *fields: str) -> list[Cell]:
        chosen = (cells for column, cells in self._cells.items() if column.meaning.field in fields)
        return [cell for cells in chosen for cell in cells]

    def _time_cells(self) -> list[Cell]:
        cells = self._cells_of(*(name for name in TIME_FIELDS if name != "windows"))
        for cell in self._cells_of("windows"):
            try:
                cells += [end for window in split_windows(cell) for end in window if end]
            except CellError:
                continue  # It is named when its row is read.
        return cells

    def _windows(self, cell: Cell) -> list[Fields]:
        windows = (zip(("from", "to"), ends, strict=True) for ends in split_windows(cell))
        return [
            {side: self._clock.read(end, None) for side, end in ends if end is not None}
            for ends in windows
        ]

    def _numbers(self, column: Column) -> NumberReader:
        if self._mapping.decimal_mark:
            return NumberReader(self._mapping.decimal_mark, has_thousands=True)
        cells = self._cells[column]
        marks = marks_shown(cells) or self._marks
        only_mark = next(iter(marks)) if len(marks) == 1 else None
        is_in_grams = UNITS.get(column.meaning.unit or "") == UNITS["g"]  # Nobody weighs finer.
        return NumberReader(only_mark, has_thousands=is_in_grams or shows_thousands(cells))
