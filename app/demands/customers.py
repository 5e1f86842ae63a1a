"""Each carrier's directory of customers, which fills in what a demand leaves out."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from app.accounts.carriers import ensure_carrier
from app.addresses.book import enter_addresses, with_places, without_echoed_places
from app.core import clock
from app.core.database import insert, lock
from app.core.errors import NotFound
from app.core.paging import Page, Paging
from app.demands.checking import Batch, BatchChecker, Key, refuse_faults
from app.demands.schemas import Fields, NewCustomer, Receipt
from app.demands.tables import CustomerRow
from app.network.one_day import ORDINARY_DAY, time_reader
from app.network.store import load_network

_DETAILS = tuple(name for name in NewCustomer.model_fields if name not in ("id", "carrier"))


def directory_for(session: Session, carrier: str | None) -> dict[Key, Fields]:
    """What is known of one carrier's customers, or of all carriers'."""
    columns = _query(carrier).with_only_columns(CustomerRow.__table__)
    return {(row.carrier, row.id): _details(row) for row in session.execute(columns)}


def list_customers(session: Session, carrier: str | None, paging: Paging) -> Page[Fields]:
    """The directory, by carrier and label."""
    page = paging.fetch(session, _query(carrier), _view)
    page.items = with_places(session, page.items)
    return page


def get_customer(session: Session, carrier: str | None, label: str) -> Fields:
    """One entry."""
    return with_places(session, [_view(_row(session, carrier, label))])[0]


def delete_customer(session: Session, carrier: str | None, label: str) -> None:
    """Remove an entry. Demands that were filled in from it stay as they are."""
    session.delete(_row(session, carrier, label))


def check_customers(
    session: Session, carrier: str | None, items: Sequence[Any], names: Sequence[str] | None = None
) -> Batch:
    """Sort entries into good and bad."""
    network = load_network(session)
    times = time_reader(network, ORDINARY_DAY, daily=True)
    items = without_echoed_places(session, carrier, items)
    return BatchChecker(NewCustomer, network, times, carrier).check(items, names)


def store_customers(session: Session, batch: Batch, notes: Sequence[str] = ()) -> Receipt:
    """Add or replace the entries of a checked batch, or refuse it with its faults."""
    refuse_faults(batch.faults, notes)
    lock(session, "customers")
    known: dict[Key, Fields] = {}
    for carrier in sorted({carrier for carrier, _ in batch.items}):
        known |= directory_for(session, carrier)
        if carrier:
            ensure_carrier(session, carrier)
    rows = [
        {"carrier": key[0], "id": key[1]} | {name: checked.typed.get(name) for name in _DETAILS}
        for key, checked in batch.items.items()
        if known.get(key) != {name: checked.typed[name] for name in checked.typed.keys() & _DETAILS}
    ]
    if rows:
        statement = insert(session, CustomerRow)
        replacement = {name: statement.excluded[name] for name in _DETAILS}
        upsert = statement.on_conflict_do_update(index_elements=["carrier", "id"], set_=replacement)
        session.connection().execute(upsert, rows)
        enter_addresses(session, rows, clock.now().date())
    created, unchanged = len(batch.items.keys() - known.keys()), len(batch.items) - len(rows)
    return Receipt(
        created=created, changed=len(rows) - created, unchanged=unchanged, notes=list(notes)
    )


def _query(carrier: str | None) -> Select[Any]:
    query = select(CustomerRow).order_by(CustomerRow.carrier, CustomerRow.id)
    return query if carrier is None else query.where(CustomerRow.carrier == carrier)


def _row(session: Session, carrier: str | None, label: str) -> CustomerRow:
    row = session.get(CustomerRow, (carrier or "", label), populate_existing=True)
    if row is None:
        raise NotFound(f"The directory has no customer {label!r}.")
    return row


def _details(row: Any) -> Fields:
    return {name: value for name in _DETAILS if (value := getattr(row, name)) is not None}


def _view(row: CustomerRow) -> Fields:
    return {"id": row.id, "carrier": row.carrier or None} | _details(row)
