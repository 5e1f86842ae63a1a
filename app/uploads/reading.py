"""The steps from a file's bytes to the items of a batch."""

from dataclasses import dataclass
from datetime import date

from app.core.errors import Invalid
from app.demands.checking import MOST_FAULTS, refuse_too_many
from app.network.one_day import time_reader
from app.network.schemas import Network
from app.uploads.cells.words import listed
from app.uploads.orders.faults import ReadFile
from app.uploads.orders.grouping import OrderReader, Orders
from app.uploads.orders.items import LineReader
from app.uploads.table.body import records_among, units_row
from app.uploads.table.columns import Layout, Table
from app.uploads.table.finding import Finder, Found
from app.uploads.table.headers import HeaderReader
from app.uploads.table.layout import known_columns, lay_out
from app.uploads.table.mapping import Mapping
from app.uploads.table.readers import CellReaders


@dataclass
class FileReader:
    """Reads one file for one day."""

    network: Network
    mapping: Mapping
    day: date

    def __post_init__(self) -> None:
        self.notes: list[str] = []
        self.headers = HeaderReader(self.network.units(), self.mapping)

    def find(self, content: bytes) -> Found:
        """The file's table."""
        return Finder(self.headers, self.mapping, self.network.timezone, self.notes).find(content)

    def orders(self, found: Found) -> ReadFile:
        """An item for each order, which may have several rows."""
        table, layout, reader = self._laid_out(found)
        orders = OrderReader(layout, reader, self.notes).read(table.rows)
        return self._finished(table, layout, reader, orders)

    def records(self, found: Found) -> ReadFile:
        """An item for each row."""
        table, layout, reader = self._laid_out(found)
        items = [reader.read(row).fields for row in table.rows if len(reader.faults) < MOST_FAULTS]
        return self._finished(table, layout, reader, Orders([[row] for row in table.rows], items))

    def _laid_out(self, found: Found) -> tuple[Table, Layout, LineReader]:
        if found.refusal:
            raise Invalid(found.refusal)
        units = units_row(found.rows)
        known = known_columns(found.header, units, self.headers.meanings(found.header))
        if self.mapping.positions:
            is_used = self.headers.goes_by_position(found.header)
            how = "were used" if is_used else "were not used, since this file has other headers"
            self.notes.append(f"The saved positions of columns {how}.")
        rows = records_among(found.header, found.rows[bool(units) :], known, self.notes)
        if not rows:
            raise Invalid(
                f"The file has a header in row {found.header.number}, but no rows under it."
            )
        refuse_too_many(len(rows))
        table = Table(found.header, rows, self.network, self.day)
        layout = lay_out(known, table)
        if layout.ignored:
            titles = ", ".join(each.title for each in layout.ignored)
            self.notes.append(f"Columns that were ignored: {titles}.")
        times = time_reader(self.network, self.day)
        cells = CellReaders(layout, rows, self.network, times, self.mapping, found.separator)
        return table, layout, LineReader(layout, cells, times)

    def _finished(
        self, table: Table, layout: Layout, reader: LineReader, orders: Orders
    ) -> ReadFile:
        faulty = {fault.cell for fault in reader.faults}
        if cells := [
            f"{each.cell} ({each.cause})" for each in reader.left_out if each.cell not in faulty
        ]:
            self.notes.append(f"Cells that were left out: {listed(cells, most=5)}.")
        faults = {fault.cell: fault for fault in reversed(layout.faults + reader.faults)}
        return ReadFile(table, layout, orders, list(faults.values()), self.notes)
