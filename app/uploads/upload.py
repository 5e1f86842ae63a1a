"""A file of demands or customers, taken as a batch."""

from dataclasses import dataclass
from functools import partial

from sqlalchemy.orm import Session

from app.demands.customers import check_customers, directory_for, store_customers
from app.demands.schemas import NewCustomer, Receipt
from app.demands.submit import Submission, check_demands, store_batch
from app.network.one_day import ORDINARY_DAY
from app.network.store import load_network
from app.uploads.files.decoding import code_page_named
from app.uploads.orders.completing import Completer
from app.uploads.orders.faults import ReadFile, check_rows, missing_sizes
from app.uploads.reading import FileReader
from app.uploads.table.finding import Found
from app.uploads.table.mapping import Mapping, find_mapping


@dataclass(frozen=True)
class Outcome:
    """What was read in a file, and what became of it."""

    file: ReadFile
    receipt: Receipt


def upload_demands(
    session: Session,
    submission: Submission,
    content: bytes,
    *,
    charset: str | None = None,
    sheet: str | None = None,
) -> Receipt:
    """Read a CSV file or a workbook of demands, and store it whole or not at all."""
    mapping = mapping_for(session, submission.carrier, charset, sheet)
    reader = FileReader(load_network(session), mapping, submission.day)
    return submit_table(session, submission, reader, reader.find(content)).receipt


def submit_table(
    session: Session, submission: Submission, reader: FileReader, found: Found
) -> Outcome:
    """Take a file's table as a batch of demands. One that the file cancels is withdrawn."""
    file, carrier = reader.orders(found), submission.carrier
    directory = directory_for(session, carrier)
    Completer(file.layout, carrier, directory, file.notes).complete(
        file.orders.items, reader.mapping
    )
    file.faults += missing_sizes(file)
    batch = check_rows(file, partial(check_demands, session, submission))
    called_off = [(carrier or whose, label) for whose, label in file.orders.called_off]
    return Outcome(file, store_batch(session, submission, batch, file.notes, called_off))


def upload_customers(
    session: Session,
    carrier: str | None,
    content: bytes,
    *,
    charset: str | None = None,
    sheet: str | None = None,
) -> Receipt:
    """Read a file into a carrier's directory. The label is its `customer`, `id` or `name`."""
    # The row of the header was saved for files of orders.
    mapping = mapping_for(session, carrier, charset, sheet).model_copy(update={"header_row": None})
    reader = FileReader(load_network(session), mapping, ORDINARY_DAY)
    file = reader.records(reader.find(content))
    label = next((name for name in ("customer", "id") if file.layout.find(name)), "name")
    for item in file.orders.items:
        item["id"] = item.get(label)
        for name in [name for name in item if name not in NewCustomer.model_fields]:
            del item[name]
    batch = check_rows(file, partial(check_customers, session, carrier))
    return store_customers(session, batch, file.notes)


def mapping_for(
    session: Session, carrier: str | None, charset: str | None, sheet: str | None
) -> Mapping:
    """A carrier's mapping. What the request says goes before what was saved."""
    saved = find_mapping(session, carrier) or Mapping()
    encoding = code_page_named(charset or "") or saved.encoding
    return saved.model_copy(update={"encoding": encoding, "sheet": sheet or saved.sheet})
