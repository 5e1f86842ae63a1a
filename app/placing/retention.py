"""Retention for the address book. The geocoder's cache is dated by a `day`, and needs no more."""

from datetime import date

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from app.addresses.book import AddressKey, key_of
from app.addresses.tables import AddressRow
from app.demands.tables import CustomerRow, StandingOrderRow


def forget_addresses(session: Session, first_kept: date) -> None:
    """Delete the addresses that no kept day needs, unless a carrier still has them on file."""
    is_old = AddressRow.last_day < first_kept
    old = session.execute(select(AddressRow.carrier, AddressRow.digest).where(is_old))
    if unused := sorted({(carrier, digest) for carrier, digest in old} - _on_file(session)):
        one = delete(AddressRow).filter_by(carrier=bindparam("whose"), digest=bindparam("which"))
        keys = [{"whose": carrier, "which": digest} for carrier, digest in unused]
        session.connection().execute(one.where(is_old), keys)


def forget_ended_orders(session: Session, first_kept: date) -> None:
    """Delete the standing orders whose last day is no longer kept, with their personal data."""
    session.execute(delete(StandingOrderRow).where(StandingOrderRow.last_day < first_kept))


def _on_file(session: Session) -> set[AddressKey]:
    customers = session.execute(select(CustomerRow.carrier, CustomerRow.address)).mappings()
    orders = session.execute(select(StandingOrderRow.carrier, StandingOrderRow.demand))
    records = [*map(dict, customers), *({"carrier": whose} | demand for whose, demand in orders)]
    return {key_of(each) for each in records if each.get("address")}
