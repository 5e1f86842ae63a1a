"""Which rows are one order, and which orders are called off."""

import re
from dataclasses import dataclass, field

from app.demands.checking import MOST_FAULTS, Key
from app.demands.schemas import Fields
from app.uploads.cells.states import (
    answer_in,
    is_doubtful,
    is_marked,
    mentions_a_pickup,
    says_cancelled,
)
from app.uploads.cells.words import listed
from app.uploads.files.sheets import Cell, Row, shown
from app.uploads.orders.items import LineReader
from app.uploads.orders.joining import Joiner
from app.uploads.table.columns import Column, Layout, fills
from app.uploads.table.meanings import STATE_FIELDS
from daybefore._for_service.formats import quoted

_CANCELLED = ("is cancelled", "are cancelled")
_OUTCOMES = {
    "is_shipped": ("needs no delivery", "need no delivery"),
    "method": ("is collected by the buyer", "are collected by their buyers"),
}


@dataclass
class Orders:
    """A file's orders, each with its rows."""

    rows: list[list[Row]] = field(default_factory=list)
    items: list[Fields] = field(default_factory=list)
    called_off: list[Key] = field(default_factory=list)
    """The carrier and the id of each order that the file cancels."""


class OrderReader:
    """Reads a table whose rows are orders, or the items of orders. Faults go to its reader."""

    def __init__(self, layout: Layout, reader: LineReader, notes: list[str]) -> None:
        self._layout, self._reader, self._notes = layout, reader, notes
        self._joiner = Joiner(layout, reader.faults)
        self._items, self._door = layout.of_items(), layout.of_the_door()
        self._states, self._carriers = layout.all(*STATE_FIELDS), layout.find("carrier")
        has_numbered_items = self._items and layout.goes_by_address()
        self._ids = layout.find("id") or (layout.find("reference") if has_numbered_items else None)

    def read(self, rows: list[Row]) -> Orders:
        """The orders that are to be delivered or picked up."""
        orders, groups = Orders(), self._grouped(rows)
        remarks: dict[tuple[str, str, str], list[str]] = {}
        for (carrier, label), group in groups:
            if len(self._reader.faults) >= MOST_FAULTS:
                break
            label = label or ("" if self._ids else _text(group[0], self._layout.find("reference")))
            name = label or f"row {group[0].number}"
            void = {row.number: why for row in group if (why := self._why_void(row, group))}
            if len(void) == len(group):
                remarks.setdefault((*void[group[0].number], "left out"), []).append(name)
                orders.called_off += [(carrier, label)] if label else []
                continue
            for number, why in void.items():
                remarks.setdefault((*why, "left out"), []).append(f"row {number} of {name}")
            for status in filter(is_doubtful, (_text(group[0], each) for each in self._states)):
                marked = (f"is marked {quoted(status)}", f"are marked {quoted(status)}", "loaded")
                remarks.setdefault(marked, []).append(name)
            lines = list(map(self._reader.read, group))
            if self._ids and len(lines) > 1:
                lines = self._joiner.without_duplicates(lines, self._ids)
            orders.rows.append([line.row for line in lines])
            orders.items.append(self._joiner.joined(lines, set(void)))
        self._say(remarks, rows, len(groups))
        return orders

    def _grouped(self, rows: list[Row]) -> list[tuple[Key, list[Row]]]:
        """Rows with one id. Some programs give it only in the first row of an order's items."""
        groups: list[tuple[Key, list[Row]]] = []
        by_key: dict[Key, list[Row]] = {}
        last: list[Row] = []
        for row in rows:
            key = _text(row, self._carriers), _text(row, self._ids)
            is_an_item = self._ids and fills(row, self._items) and not fills(row, self._door)
            if key[1] and key in by_key:
                last = by_key[key]
            elif key[1] or not (last and is_an_item):
                last = by_key[key] = []
                groups.append((key, last))
            last.append(row)
        return groups

    def _why_void(self, row: Row, group: list[Row]) -> tuple[str, str] | None:
        """What the first row says of the order holds for the rows that say nothing else."""
        for column in self._states:
            name, cell = column.meaning.field, row.at(column.index)
            if cell is None and name not in ("item_status", "is_shipped"):
                cell = group[0].at(column.index)
            if cell is not None and _is_void(name, cell):
                return _OUTCOMES.get(name, _CANCELLED)
        return None

    def _say(
        self, remarks: dict[tuple[str, str, str], list[str]], rows: list[Row], count: int
    ) -> None:
        for (one, several, action), names in remarks.items():
            verbs = f"{several}, and were" if len(names) > 1 else f"{one}, and was"
            text = re.sub("^row ", "Row ", listed([name[:80] for name in names]))
            self._notes.append(f"{text} {verbs} {action}.")
        if count < len(rows):
            self._notes.append(
                f"Rows with the same id were joined: {len(rows):,} rows gave {count:,}."
            )
        quantities = self._layout.find("quantity")
        whole = [each for each in self._layout.all("size") if each.meaning.basis == "row"]
        if quantities and whole and any(_text(row, quantities) not in ("", "1") for row in rows):
            self._notes.append(
                f"Column {whole[0].title} was taken as the size of a whole row, and was not"
                f" multiplied by column {quantities.title}."
            )


def _is_void(name: str, cell: Cell) -> bool:
    match name:
        case "cancelled":
            return is_marked(cell)
        case "is_shipped":
            return answer_in(cell) is False
        case "method":
            return mentions_a_pickup(cell)
    return says_cancelled(cell)


def _text(row: Row, column: Column | None) -> str:
    return shown(row.at(column.index)) if column else ""
