"""From a table's rows to the items that a JSON batch would have."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from app.demands.schemas import Fault, Fields
from app.network.schemas import Network
from app.network.typed_times import TimeReader
from app.uploads.cells.dates import check_date
from app.uploads.cells.durations import DurationReader
from app.uploads.cells.labels import NameReader, read_label
from app.uploads.cells.numbers import (
    NumberReader,
    marks_shown,
    read_degrees,
    read_point,
    shows_thousands,
)
from app.uploads.cells.times import ClockReader, split_windows
from app.uploads.cells.words import UNITS, key_of
from app.uploads.files.sheets import (
    HOW_TO_CALCULATE,
    Cell,
    CellError,
    Row,
    Uncalculated,
    has_no_value,
)
from app.uploads.table.columns import Column, Layout
from app.uploads.table.headers import LABEL_FIELDS, LOCATION_FIELDS, TIME_FIELDS
from app.uploads.table.mapping import Mapping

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
        return read_label

    def _cells_of(self, *fields: str) -> list[Cell]:
        chosen = (cells for column, cells in self._cells.items() if column.meaning.field in fields)
        return [cell for cells in chosen for cell in cells]

    def _time_cells(self) -> list[Cell]:
        cells = self._cells_of(*(name for name in TIME_FIELDS if name != "windows"))
        for cell in self._cells_of("windows"):
            try:
                cells += [end for window in split_windows(cell) for end in window]
            except CellError:
                continue  # It is named when its row is read.
        return cells

    def _windows(self, cell: Cell) -> list[Fields]:
        read = partial(self._clock.read, unit=None)
        return [{"from": read(start), "to": read(end)} for start, end in split_windows(cell)]

    def _numbers(self, column: Column) -> NumberReader:
        if self._mapping.decimal_mark:
            return NumberReader(self._mapping.decimal_mark, has_thousands=True)
        cells = self._cells[column]
        marks = marks_shown(cells) or self._marks
        only_mark = next(iter(marks)) if len(marks) == 1 else None
        is_in_grams = UNITS.get(column.meaning.unit or "") == UNITS["g"]  # Nobody weighs finer.
        return NumberReader(only_mark, has_thousands=is_in_grams or shows_thousands(cells))


class ItemReader:
    """Reads row after row, and keeps the faults of their cells."""

    def __init__(self, layout: Layout, readers: CellReaders, times: TimeReader) -> None:
        self.faults: list[Fault] = []
        self._layout = layout
        self._horizon = times.horizon
        self._readers = [(each, cache(readers.reader(each))) for each in layout.columns]
        self._uses: Counter[tuple[str, str]] = Counter()

    def read(self, row: Row) -> Fields:
        """The row's good cells as an item. A bad cell is left out of it."""
        item: Fields = {}
        windows: dict[str | None, Fields] = {}
        for column, read in self._readers:
            cell, name, part = row.at(column.index), column.meaning.field, column.meaning.part
            if cell is None or (name not in LABEL_FIELDS and has_no_value(cell)):
                continue
            try:
                if isinstance(cell, Uncalculated):
                    raise CellError(f"this formula has no saved result: {HOW_TO_CALCULATE}")
                value = read(cell)
            except CellError as error:
                self.faults.append(column.fault(row, str(error)))
                continue
            if name in LOCATION_FIELDS:
                item.setdefault("location", {}).update(
                    value if name == "location" else {name: value}
                )
            elif name == "size":
                item.setdefault("size", {})[part] = value
            elif name == "windows":
                item["windows"] = item.get("windows", []) + value
            elif name in ("window_from", "window_to"):
                windows.setdefault(part, {})[name.removeprefix("window_")] = value
            elif name != "date":
                item[name] = value
        if windows:
            item["windows"] = [*map(self._closed, windows.values()), *item.get("windows", [])]
        return item

    def name(self, item: Fields) -> None:
        """Give an item of a file without ids one that it gets again when the file is sent again."""
        label = item.get("reference") or item.get("customer")
        if label and self._layout.find("id") is None:
            key = item.get("carrier", ""), label
            self._uses[key] += 1
            item["id"] = label if self._uses[key] == 1 else f"{label} ({self._uses[key]})"

    def _closed(self, window: Fields) -> Fields:
        """A window with one end is open at the other."""
        return {
            "from": window.get("from", self._horizon["from"]),
            "to": self._horizon["to"],
        } | window
