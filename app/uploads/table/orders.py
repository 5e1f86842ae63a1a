"""From rows to orders: the rows of one order are joined, and a cancelled order is left out."""

from dataclasses import dataclass, field
from decimal import Decimal

from app.demands.checking import MOST_FAULTS, Key
from app.demands.schemas import Fields
from app.uploads.cells.states import (
    answer_in,
    is_doubtful,
    is_marked,
    mentions_a_pickup,
    says_cancelled,
)
from app.uploads.cells.words import key_of, listed
from app.uploads.files.sheets import Cell, Row, has_no_value, shown
from app.uploads.table.columns import Column, Layout
from app.uploads.table.contacts import joined_notes
from app.uploads.table.items import Line, LineReader
from app.uploads.table.meanings import PLACE_FIELDS, STATE_FIELDS
from daybefore._for_service.formats import quoted

_CANCELLED = ("is cancelled", "are cancelled")
_OUTCOMES = {
    "is_shipped": ("needs no delivery", "need no delivery"),
    "method": ("is collected by the buyer", "are collected by their buyers"),
}
_MAY_DIFFER = ("reference", "name", "phone", "notes", "parcels", "pieces")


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
        self._items, self._sizes = layout.all("item", "quantity"), layout.all("size")
        self._states, self._carriers = layout.all(*STATE_FIELDS), layout.find("carrier")
        self._own = layout.all(*PLACE_FIELDS, "customer", "name")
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
            lines = self._without_duplicates(list(map(self._reader.read, group)))
            orders.rows.append([line.row for line in lines])
            orders.items.append(self._joined(lines, set(void)))
        self._say(remarks, rows, len(groups))
        return orders

    def _grouped(self, rows: list[Row]) -> list[tuple[Key, list[Row]]]:
        """Rows with one id. Some programs give it only in the first row of an order's items."""
        groups: list[tuple[Key, list[Row]]] = []
        by_key: dict[Key, list[Row]] = {}
        last: list[Row] = []
        for row in rows:
            key = _text(row, self._carriers), _text(row, self._ids)
            is_an_item = self._ids and _fills(row, self._items) and not _fills(row, self._own)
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

    def _joined(self, lines: list[Line], void: set[int]) -> Fields:
        item = lines[0].fields
        if len(lines) > 1:
            item = self._shared_fields(lines)
            lines = self._without_voids(lines, void)
        sizes = {
            each: size for each in self._sizes if (size := self._size(each, lines)) is not None
        }
        for column, size in sizes.items():
            amounts = item.setdefault("size", {})
            amounts[column.meaning.part] = size or amounts.get(column.meaning.part, size)
        if picked := next(
            (each for each in sizes if each.meaning.is_picked_up and sizes[each]), None
        ):
            is_delivered = any(
                size and not each.meaning.is_picked_up for each, size in sizes.items()
            )
            if is_delivered or item.setdefault("kind", "pickup") != "pickup":
                cause = "an order is a delivery or a pickup: give each a row and an id of its own"
                self._reader.faults.append(picked.fault(lines[0].row, cause))
        return item

    def _without_voids(self, lines: list[Line], void: set[int]) -> list[Line]:
        """A cancelled item takes no room. The size of the whole order may stand in its row."""
        kept = [line for line in lines if line.row.number not in void] or lines
        for line in lines:
            whole = {
                each: size for each, size in line.sizes.items() if each.meaning.basis == "order"
            }
            kept[0].sizes = whole | kept[0].sizes
        return kept

    def _without_duplicates(self, lines: list[Line]) -> list[Line]:
        """Rows that share an id and disagree are two orders, and one of the ids is wrong."""
        if len(lines) == 1:
            return lines
        item: Fields = {}
        kept = []
        seen: set[tuple[Cell, ...]] = set()
        for line in lines:
            differs = (
                name
                for name, value in line.fields.items()
                if name not in _MAY_DIFFER and not _is_same(item.get(name, value), value)
            )
            other = next(differs, None)
            is_a_copy = not self._items and tuple(line.row.cells) in seen
            if self._ids and (other or is_a_copy):
                cause = f"{quoted(_text(lines[0].row, self._ids))} is a duplicate:"
                cause += f" row {lines[0].row.number} has it too"
                cause += f", with another `{other}`" if other else ""
                self._reader.faults.append(self._ids.fault(line.row, cause))
                continue
            seen.add(tuple(line.row.cells))
            kept.append(line)
            item = line.fields | item
        return kept

    def _shared_fields(self, lines: list[Line]) -> Fields:
        item = {name: value for line in reversed(lines) for name, value in line.fields.items()}
        if "notes" in item:
            item["notes"] = joined_notes([line.fields.get("notes", "") for line in lines])
        for name in item.keys() & {"parcels", "pieces"}:
            counts = [line.fields[name] for line in lines if name in line.fields]
            is_repeated = name == "parcels" and self._items and len(set(counts)) == 1
            item[name] = counts[0] if is_repeated else sum(counts)
        return item

    def _size(self, column: Column, lines: list[Line]) -> float | None:
        """The sizes of an order's rows add up, unless each is that of the whole order."""
        sizes = [line.sizes[column] for line in lines if column in line.sizes]
        if len(lines) == 1 or not sizes:
            return sizes[0] if sizes else None
        basis, unit, faults = column.meaning.basis, column.meaning.part, self._reader.faults
        if basis == "order":
            if len(set(sizes)) > 1:
                faults.append(
                    column.fault(lines[0].row, "the order's rows give it different sizes")
                )
            return sizes[0]
        if basis == "total" and len(sizes) > 1 and len(set(sizes)) == 1 and sizes[0]:
            cause = (
                "it is ambiguous, since each of the order's rows has this total: say that the"
                f" column is `{unit}` if they add up, or else `order {unit}`"
            )
            faults.append(column.fault(lines[0].row, cause))
        # Where further rows leave out all that is the order's, they leave out its size too.
        is_given_once = (
            basis in ("row", "total")
            and not any(line.sizes for line in lines[1:])
            and (basis == "total" or not any(_fills(line.row, self._own) for line in lines[1:]))
        )
        if not is_given_once and column == next(
            each for each in self._sizes if _gives(lines, each)
        ):
            blank = (line.row for line in lines if not _fills(line.row, self._sizes))
            cause = "other rows of this order have a size: write 0 if this one takes up no room"
            faults += [column.fault(row, cause) for row in blank]
        return float(sum(Decimal(str(size)) for size in sizes))

    def _say(
        self, remarks: dict[tuple[str, str, str], list[str]], rows: list[Row], count: int
    ) -> None:
        for (one, several, action), names in remarks.items():
            verbs = f"{several}, and were" if len(names) > 1 else f"{one}, and was"
            text = listed([name[:80] for name in names])
            self._notes.append(
                f"{text.replace('row', 'Row', text.startswith('row '))} {verbs} {action}."
            )
        if count < len(rows):
            self._notes.append(
                f"Rows with the same id were joined: {len(rows):,} rows gave {count:,}."
            )
        quantities = self._layout.find("quantity")
        whole = [each for each in self._sizes if each.meaning.basis == "row"]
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


def _is_same(one: object, other: object) -> bool:
    are_texts = isinstance(one, str) and isinstance(other, str)
    return one == other or (are_texts and key_of(str(one)) == key_of(str(other)))


def _text(row: Row, column: Column | None) -> str:
    return shown(row.at(column.index)) if column else ""


def _fills(row: Row, columns: list[Column]) -> bool:
    return any(not has_no_value(row.at(each.index)) for each in columns)


def _gives(lines: list[Line], column: Column) -> bool:
    return any(column in line.sizes for line in lines)
