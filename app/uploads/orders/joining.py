"""One order from the rows that share its id: their sizes add up, and the rest must agree."""

from decimal import Decimal

from app.demands.schemas import Fault, Fields
from app.uploads.cells.words import key_of
from app.uploads.files.sheets import Cell, shown
from app.uploads.orders.contacts import joined_notes
from app.uploads.orders.items import Line
from app.uploads.table.columns import Column, Layout, fills
from daybefore._for_service.formats import quoted

_MAY_DIFFER = ("reference", "name", "phone", "notes", "parcels", "pieces")


class Joiner:
    """Joins the lines of order after order, and adds what is wrong with them to `faults`."""

    def __init__(self, layout: Layout, faults: list[Fault]) -> None:
        self._faults, self._sizes = faults, layout.all("size")
        self._has_items, self._door = bool(layout.of_items()), layout.of_the_door()

    def without_duplicates(self, lines: list[Line], ids: Column) -> list[Line]:
        """Rows that share an id and disagree are two orders, and one of the ids is wrong."""
        first, agreed = lines[0].row, lines[0].fields
        kept = lines[:1]
        seen: set[tuple[Cell, ...]] = {tuple(first.cells)}
        for line in lines[1:]:
            other = _disagreement(agreed, line.fields)
            if other or (tuple(line.row.cells) in seen and not self._has_items):
                cause = f"{quoted(shown(first.at(ids.index)))} is a duplicate:"
                cause += f" row {first.number} has it too"
                cause += f", with another `{other}`" if other else ""
                self._faults.append(ids.fault(line.row, cause))
            else:
                seen.add(tuple(line.row.cells))
                kept.append(line)
                agreed = line.fields | agreed
        return kept

    def joined(self, lines: list[Line], void: set[int]) -> Fields:
        """The order. The rows with `void` numbers are of items that will not come."""
        order, sizes = lines[0].fields, lines[0].sizes
        if len(lines) > 1:
            order, sizes = self._shared_fields(lines), self._totals(lines, void)
        for column, size in sizes.items():
            amounts = order.setdefault("size", {})
            amounts[column.meaning.part] = size or amounts.get(column.meaning.part, size)
        loads = [column for column, size in sizes.items() if size]
        picked_up = [column for column in loads if column.meaning.is_picked_up]
        if picked_up and (picked_up != loads or order.setdefault("kind", "pickup") != "pickup"):
            cause = "an order is a delivery or a pickup: give each a row and an id of its own"
            self._faults.append(picked_up[0].fault(lines[0].row, cause))
        return order

    def _shared_fields(self, lines: list[Line]) -> Fields:
        order = {name: value for line in reversed(lines) for name, value in line.fields.items()}
        if "notes" in order:
            order["notes"] = joined_notes([line.fields.get("notes", "") for line in lines])
        for name in order.keys() & {"parcels", "pieces"}:
            counts = [line.fields[name] for line in lines if name in line.fields]
            is_repeated = name == "parcels" and self._has_items and len(set(counts)) == 1
            order[name] = counts[0] if is_repeated else sum(counts)
        return order

    def _totals(self, lines: list[Line], void: set[int]) -> dict[Column, float]:
        """A void item takes no room, but the size of the whole order may stand in its row."""
        coming = [line for line in lines if line.row.number not in void] or lines
        totals = {}
        for column in self._sizes:
            counted = lines if column.meaning.basis == "order" else coming
            if sizes := [line.sizes[column] for line in counted if column in line.sizes]:
                totals[column] = self._total(column, sizes, lines[0])
        if summed := [column for column in totals if column.meaning.basis != "order"]:
            self._refuse_blanks(summed[0], coming)
        return totals

    def _total(self, column: Column, sizes: list[float], first: Line) -> float:
        basis, unit = column.meaning.basis, column.meaning.part
        if basis == "order":
            if len(set(sizes)) > 1:
                cause = "the order's rows give it different sizes"
                self._faults.append(column.fault(first.row, cause))
            return sizes[0]
        if basis == "total" and len(sizes) > 1 and len(set(sizes)) == 1 and sizes[0]:
            cause = (
                "it is ambiguous, since each of the order's rows has this total: say that the"
                f" column is `{unit}` if they add up, or else `order {unit}`"
            )
            self._faults.append(column.fault(first.row, cause))
        return float(sum(Decimal(str(size)) for size in sizes))

    def _refuse_blanks(self, column: Column, lines: list[Line]) -> None:
        """Unless further rows leave out all that is the order's, and with that its size."""
        basis, further = column.meaning.basis, lines[1:]
        are_bare = basis == "row" and not any(fills(line.row, self._door) for line in further)
        if (are_bare or basis == "total") and not any(line.sizes for line in further):
            return
        cause = "other rows of this order have a size: write 0 if this one takes up no room"
        blank = (line.row for line in lines if not fills(line.row, self._sizes))
        self._faults += [column.fault(row, cause) for row in blank]


def _disagreement(one: Fields, other: Fields) -> str | None:
    """The first field that must be the same in all rows of an order, and is not."""
    for name, value in other.items():
        if name in one and name not in _MAY_DIFFER and one[name] != value:
            is_respelt = isinstance(value, str) and key_of(value) == key_of(one[name])
            if not is_respelt:
                return name
    return None
