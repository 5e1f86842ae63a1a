"""What is wrong with the rows of a file, named by row and column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.demands.checking import MOST_FAULTS, Batch, as_sentence
from app.demands.schemas import Fault, Fields
from app.uploads.files.sheets import Row
from app.uploads.orders.grouping import Orders
from app.uploads.table.columns import Column, Layout, Table
from app.uploads.table.meanings import LOCATION_FIELDS, NAME_FIELDS, STREET_FIELDS


@dataclass
class ReadFile:
    """A file that has been read as far as it can be without knowing what its rows are."""

    table: Table
    layout: Layout
    orders: Orders
    faults: list[Fault]
    notes: list[str]


def missing_sizes(file: ReadFile) -> list[Fault]:
    """Among rows that have sizes, one with none was cut short or forgotten."""
    sizes = sorted(file.layout.all("size"), key=lambda each: each.meaning.is_picked_up)
    if not sizes:
        if not (file.layout.faults or any("size" in item for item in file.orders.items)):
            file.notes.append("No column gives sizes, so these demands take up no room.")
        return []
    faulty = {fault.cell for fault in file.faults}
    return [
        sizes[0].fault(
            row, "the row has no size: write 0 if it takes up no room, or save a default size"
        )
        for (row, *_), item in zip(file.orders.rows, file.orders.items, strict=False)
        if "size" not in item and not any(each.fault(row, "").cell in faulty for each in sizes)
    ]


def check_rows(file: ReadFile, check: Callable[[Sequence[Fields], Sequence[str]], Batch]) -> Batch:
    """Check the items as any batch, and put every fault in its cell."""
    rows = [group[0] for group in file.orders.rows]
    batch = check(file.orders.items, [f"row {row.number}" for row in rows])
    # Where a column must be explained first, each row would lack what it holds.
    is_explained = not file.layout.faults
    faults = {fault.cell: fault for fault in file.faults}
    located = []
    for fault in batch.faults:
        row = rows[fault.item or 0]
        placed = [each.fault(row, fault.cause) for each in _columns_of(fault, row, file)]
        if not placed and not is_explained:
            continue
        if not placed:
            detail = as_sentence(f"Row {row.number}, `{fault.field}`", fault.cause)
            placed = [Fault(detail=detail, cause=fault.cause, row=row.number)]
        # A cell that could not be read was left out, which is no second fault.
        if not any(each.cell in faults for each in placed):
            located.append(placed[0].model_copy(update={"id": fault.id, "field": fault.field}))
    batch.faults = sorted([*file.faults, *located], key=_in_reading_order)[:MOST_FAULTS]
    bad_rows = {fault.row for fault in batch.faults}
    batch.items = {
        key: checked
        for key, checked in batch.items.items()
        if bad_rows.isdisjoint(row.number for row in file.orders.rows[checked.position])
    }
    return batch


def _columns_of(fault: Fault, row: Row, file: ReadFile) -> list[Column]:
    """The columns that a field came from, the likeliest first."""
    name, _, rest = (fault.field or "").partition(".")
    columns = file.layout.columns
    if name == "location":
        wanted = [rest] if rest else LOCATION_FIELDS
        found = [each for each in columns if each.meaning.field in (*wanted, "location")]
        found.sort(key=lambda each: row.at(each.index) is not None)
        return found or _streets(file.layout) or file.layout.all("customer")
    if name == "address":
        return _streets(file.layout)
    if name == "name":
        return file.layout.all(*NAME_FIELDS)
    if name == "windows":
        return _window_columns(rest, row, columns)
    part = rest if name == "size" else None
    column = file.layout.find(name, part or None)
    column = column or (file.layout.find("customer") if name == "id" else None)
    return [column] if column else []


def _streets(layout: Layout) -> list[Column]:
    return sorted(
        layout.all(*STREET_FIELDS), key=lambda each: (each.meaning.party, each.meaning.rank)
    )


def _window_columns(path: str, row: Row, columns: list[Column]) -> list[Column]:
    number, _, side = path.partition(".")
    filled = [each for each in columns if row.at(each.index) is not None]
    ends = [each for each in filled if each.meaning.field.startswith("window_")]
    parts = list(dict.fromkeys(each.meaning.part for each in ends))
    if number.isdigit() and int(number) < len(parts):
        ends = [each for each in ends if each.meaning.part == parts[int(number)]]
        return sorted(ends, key=lambda each: each.meaning.field != f"window_{side}")
    return [each for each in filled if each.meaning.field == "windows"] or ends


def _in_reading_order(fault: Fault) -> tuple[int, int, str]:
    return fault.row or 0, len(fault.cell or ""), fault.cell or ""
