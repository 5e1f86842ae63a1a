"""What is wrong with the rows of a file, named by row and column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.demands.checking import MOST_FAULTS, Batch, as_sentence
from app.demands.schemas import Fault, Fields
from app.uploads.files.sheets import Row
from app.uploads.table.columns import Column, Layout
from app.uploads.table.headers import LOCATION_FIELDS


@dataclass
class ReadFile:
    """A file that has been read as far as it can be without knowing what its rows are."""

    header: Row
    rows: list[Row]
    layout: Layout
    items: list[Fields]
    faults: list[Fault]
    notes: list[str]


def missing_sizes(file: ReadFile) -> list[Fault]:
    """Among rows that have sizes, one with none was cut short or forgotten."""
    column = file.layout.find("size")
    if column is None:
        file.notes.append("No column gives sizes, so these demands take up no room.")
        return []
    faulty = {fault.cell for fault in file.faults}
    sizes = [each for each in file.layout.columns if each.meaning.field == "size"]
    return [
        column.fault(row, "the row has no size: write 0 if it takes up no room")
        for row, item in zip(file.rows, file.items, strict=False)
        if "size" not in item and not any(each.fault(row, "").cell in faulty for each in sizes)
    ]


def check_rows(file: ReadFile, check: Callable[[Sequence[Fields], Sequence[str]], Batch]) -> Batch:
    """Check the items as any batch, and put every fault in its cell."""
    batch = check(file.items, [f"row {row.number}" for row in file.rows])
    faults = {fault.cell: fault for fault in file.faults}
    located = []
    for fault in batch.faults:
        row = file.rows[fault.item or 0]
        placed = [each.fault(row, fault.cause) for each in _columns_of(fault, row, file)]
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
        if file.rows[checked.position].number not in bad_rows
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
        return found or [each for each in columns if each.meaning.field == "customer"]
    if name == "windows":
        return _window_columns(rest, row, columns)
    part = rest if name == "size" else None
    column = file.layout.find(name, part or None)
    column = column or (file.layout.find("customer") if name == "id" else None)
    return [column] if column else []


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
