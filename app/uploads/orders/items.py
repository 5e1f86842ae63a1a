"""From one row to the fields that a JSON demand would have."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from app.demands.schemas import Fault, Fields
from app.network.typed_times import TimeReader
from app.uploads.files.sheets import (
    HOW_TO_CALCULATE,
    CellError,
    Row,
    Uncalculated,
    has_no_value,
)
from app.uploads.orders.contacts import ContactReader, Texts
from app.uploads.table.columns import Column, Layout
from app.uploads.table.meanings import (
    CONTACT_FIELDS,
    COUNTED_BY,
    LABEL_FIELDS,
    LOCATION_FIELDS,
    STATE_FIELDS,
)
from app.uploads.table.readers import CellReaders


@dataclass
class Line:
    """What one row says. It is a whole order, or one of an order's items."""

    row: Row
    fields: Fields = field(default_factory=dict)
    sizes: dict[Column, float] = field(default_factory=dict)
    """Of all that the row stands for, in the network's units."""


class LineReader:
    """Reads row after row, and keeps the faults of their cells."""

    def __init__(self, layout: Layout, readers: CellReaders, times: TimeReader) -> None:
        self.faults: list[Fault] = []
        self.left_out: list[Fault] = []
        """Cells that cannot be read, and without which the order can still be planned."""
        self._horizon = times.horizon
        self._counts = {name: layout.find(name) for name in COUNTED_BY.values()}
        self._needed_counts = {COUNTED_BY.get(each.meaning.basis) for each in layout.all("size")}
        unread = {"item", "quantity", *STATE_FIELDS} - self._needed_counts
        columns = (each for each in layout.columns if each.meaning.field not in unread)
        self._readers = [(each, cache(readers.reader(each))) for each in columns]
        self._contacts = ContactReader(layout.all(*CONTACT_FIELDS))

    def read(self, row: Row) -> Line:
        """The row's good cells. A bad cell is left out."""
        line = Line(row)
        texts: Texts = {}
        fields = line.fields
        windows: dict[str | None, Fields] = {}
        for column, value in self._values(row):
            name = column.meaning.field
            if name in LOCATION_FIELDS:
                fields.setdefault("location", {}).update(
                    value if name == "location" else {name: value}
                )
            elif name == "size":
                line.sizes[column] = value
            elif name == "windows":
                fields["windows"] = fields.get("windows", []) + value
            elif name in ("window_from", "window_to"):
                windows.setdefault(column.meaning.part, {})[name.removeprefix("window_")] = value
            elif name in CONTACT_FIELDS:
                texts |= {column: value} if value else {}
            elif name != "date":
                fields["kind" if name == "is_pickup" else name] = value
        if spans := [*windows.values(), *fields.pop("windows", [])]:
            fields["windows"] = list(map(self._closed, spans))
        if texts:
            fields |= self._contacts.read(texts)
        self._multiply(line)
        fields.pop("quantity", None)
        return line

    def _values(self, row: Row) -> list[tuple[Column, Any]]:
        values = []
        for column, read in self._readers:
            cell, name = row.at(column.index), column.meaning.field
            if cell is None or (name not in LABEL_FIELDS and has_no_value(cell)):
                continue
            if isinstance(cell, Uncalculated):
                cause = f"this formula has no saved result: {HOW_TO_CALCULATE}"
                self.faults.append(column.fault(row, cause))
                continue
            try:
                values.append((column, read(cell)))
            except CellError as error:
                is_spare = name in (*CONTACT_FIELDS, "parcels") and name not in self._needed_counts
                (self.left_out if is_spare else self.faults).append(column.fault(row, str(error)))
        return values

    def _multiply(self, line: Line) -> None:
        for column, size in line.sizes.items():
            name = COUNTED_BY.get(column.meaning.basis)
            counts = self._counts.get(name or "")
            if name in line.fields:
                line.sizes[column] = float(Decimal(str(size)) * Decimal(str(line.fields[name])))
            elif counts and has_no_value(line.row.at(counts.index)):
                cause = f"it is empty, and the size in column {column.title} is that of one"
                self.faults.append(counts.fault(line.row, cause))

    def _closed(self, window: Fields) -> Fields:
        """A window with one end is open at the other."""
        return {"from": self._horizon["from"], "to": self._horizon["to"]} | window
