"""A file of demands or customers, taken as a batch. Each fault is named by row and column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from sqlalchemy.orm import Session

from app.demands.checking import MOST_FAULTS, Batch, as_sentence, refuse_too_many
from app.demands.customers import check_customers, store_customers
from app.demands.schemas import Fault, Fields, NewCustomer, Receipt, Table, TableRow
from app.demands.submit import Submission, check_demands, store_batch
from app.errors import Invalid
from app.network.one_day import ORDINARY_DAY, time_reader
from app.network.store import load_network
from app.uploads.body import records_among, units_row
from app.uploads.columns import Column, Layout, known_columns, lay_out
from app.uploads.decoding import code_page_named
from app.uploads.finding import Finder
from app.uploads.headers import LOCATION_FIELDS, HeaderReader
from app.uploads.items import CellReaders, ItemReader
from app.uploads.mapping import Mapping, find_mapping
from app.uploads.sheets import Row, shown
from daybefore._format.faults import quoted


@dataclass
class _File:
    """A file that has been read as far as it can be without knowing what its rows are."""

    header: Row
    rows: list[Row]
    layout: Layout
    items: list[Fields]
    faults: list[Fault]
    notes: list[str]


def upload_demands(
    session: Session,
    day: date,
    content: bytes,
    carrier: str | None,
    *,
    by_dispatcher: bool,
    dry_run: bool = False,
    replace: bool = False,
    charset: str | None = None,
    sheet: str | None = None,
) -> Receipt:
    """Read a CSV file or a workbook of demands, and store it whole or not at all."""
    submission = Submission(day, carrier, by_dispatcher, dry_run, replace)
    file = _read(session, content, day, _mapping(session, carrier, charset, sheet))
    file.faults += _missing_sizes(file)
    batch = _check(file, partial(check_demands, session, submission))
    receipt = store_batch(session, submission, batch, file.notes)
    if dry_run:
        rows = [TableRow(row=row.number, cells=list(map(shown, row.cells))) for row in file.rows]
        receipt.table = Table(headers=list(map(shown, file.header.cells)), rows=rows)
    return receipt


def upload_customers(
    session: Session,
    content: bytes,
    carrier: str | None,
    *,
    charset: str | None = None,
    sheet: str | None = None,
) -> Receipt:
    """Read a file into a carrier's directory. The label is its `customer`, or else its `id`."""
    file = _read(session, content, ORDINARY_DAY, _mapping(session, carrier, charset, sheet))
    for item in file.items:
        if file.layout.find("customer"):
            item["id"] = item.get("customer")
        for name in [name for name in item if name not in NewCustomer.model_fields]:
            del item[name]
    batch = _check(file, partial(check_customers, session, carrier))
    return store_customers(session, batch, file.notes)


def _mapping(
    session: Session, carrier: str | None, charset: str | None, sheet: str | None
) -> Mapping:
    """What the request says goes before what was saved."""
    saved = find_mapping(session, carrier) or Mapping()
    encoding = code_page_named(charset or "") or saved.encoding
    return saved.model_copy(update={"encoding": encoding, "sheet": sheet or saved.sheet})


def _read(session: Session, content: bytes, day: date, mapping: Mapping) -> _File:
    network = load_network(session)
    notes: list[str] = []
    headers = HeaderReader(network.units(), mapping)
    found = Finder(headers, mapping, network.timezone, notes).find(content)
    units = units_row(found.rows)
    known = known_columns(found.header, units, headers)
    rows = records_among(found.header, found.rows[1:] if units else found.rows, known, notes)
    if not rows:
        raise Invalid(f"The file has a header in row {found.header.number}, but no rows under it.")
    refuse_too_many(len(rows))
    layout = lay_out(found.header, known, rows, network)
    if layout.ignored:
        notes.append(f"Columns that were ignored: {', '.join(map(quoted, layout.ignored))}.")
    times = time_reader(network, day)
    cell_readers = CellReaders(layout, rows, network, times, mapping, found.separator)
    reader, items = ItemReader(layout, cell_readers, times), []
    for row in rows:
        if len(reader.faults) >= MOST_FAULTS:
            break
        items.append(reader.read(row))
        reader.name(items[-1])
    return _File(found.header, rows, layout, items, layout.faults + reader.faults, notes)


def _missing_sizes(file: _File) -> list[Fault]:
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


def _check(file: _File, check: Callable[[Sequence[Fields], Sequence[str]], Batch]) -> Batch:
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


def _columns_of(fault: Fault, row: Row, file: _File) -> list[Column]:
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
