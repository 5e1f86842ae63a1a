"""A file of demands or customers, taken as a batch."""

from datetime import date
from functools import partial

from sqlalchemy.orm import Session

from app.core.errors import Invalid
from app.demands.checking import MOST_FAULTS, refuse_too_many
from app.demands.customers import check_customers, store_customers
from app.demands.schemas import NewCustomer, Receipt, Table, TableRow
from app.demands.submit import Submission, check_demands, store_batch
from app.network.one_day import ORDINARY_DAY, time_reader
from app.network.store import load_network
from app.uploads.files.decoding import code_page_named
from app.uploads.files.sheets import shown
from app.uploads.table.body import records_among, units_row
from app.uploads.table.columns import known_columns, lay_out
from app.uploads.table.faults import ReadFile, check_rows, missing_sizes
from app.uploads.table.finding import Finder
from app.uploads.table.headers import HeaderReader
from app.uploads.table.items import CellReaders, ItemReader
from app.uploads.table.mapping import Mapping, find_mapping
from daybefore._for_service.formats import quoted


def upload_demands(
    session: Session,
    submission: Submission,
    content: bytes,
    *,
    charset: str | None = None,
    sheet: str | None = None,
) -> Receipt:
    """Read a CSV file or a workbook of demands, and store it whole or not at all."""
    mapping = _mapping(session, submission.carrier, charset, sheet)
    file = _read(session, content, submission.day, mapping)
    file.faults += missing_sizes(file)
    if file.layout.find("id") is None:
        file.notes.append("No column gives ids, so each is the row's reference or its customer.")
    batch = check_rows(file, partial(check_demands, session, submission))
    receipt = store_batch(session, submission, batch, file.notes)
    if submission.dry_run:
        rows = [TableRow(row=row.number, cells=list(map(shown, row.cells))) for row in file.rows]
        receipt.table = Table(headers=list(map(shown, file.header.cells)), rows=rows)
    return receipt


def upload_customers(
    session: Session,
    carrier: str | None,
    content: bytes,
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
    batch = check_rows(file, partial(check_customers, session, carrier))
    return store_customers(session, batch, file.notes)


def _mapping(
    session: Session, carrier: str | None, charset: str | None, sheet: str | None
) -> Mapping:
    """What the request says goes before what was saved."""
    saved = find_mapping(session, carrier) or Mapping()
    encoding = code_page_named(charset or "") or saved.encoding
    return saved.model_copy(update={"encoding": encoding, "sheet": sheet or saved.sheet})


def _read(session: Session, content: bytes, day: date, mapping: Mapping) -> ReadFile:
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
    return ReadFile(found.header, rows, layout, items, layout.faults + reader.faults, notes)
