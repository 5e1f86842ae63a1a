"""Who is at each stop of a plan.

No problem or publication holds this. It is read from the day's demands as they are now, so a
corrected door code needs no new plan, and a withdrawn demand takes its personal data with it.
"""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from app.demands.tables import DemandRow
from app.schedules.views import Delivery

_MOST_IDS_IN_A_QUERY = 1000


class Contact(NamedTuple):
    """What a demand tells its rider."""

    name: str | None = None
    address: str | None = None
    phone: str | None = None
    notes: str | None = None
    parcels: int | None = None


CONTACT_COLUMNS = tuple(getattr(DemandRow, name) for name in Contact._fields)


class Contacts:
    """The contacts of one day's demands, or of at least those with some ids."""

    def __init__(self, session: Session, day: date, ids: Collection[str] | None = None) -> None:
        query = select(DemandRow.carrier, DemandRow.id, DemandRow.customer, *CONTACT_COLUMNS).where(
            DemandRow.day == day, or_(*(column.is_not(None) for column in CONTACT_COLUMNS))
        )
        if ids is not None and len(ids) <= _MOST_IDS_IN_A_QUERY:
            query = query.where(DemandRow.id.in_(ids))
        self._contacts = {tuple(row[:3]): Contact(*row[3:]) for row in session.execute(query)}

    def of(self, carrier: str | None, demand_id: str, customer: str | None) -> Contact:
        """One demand's. It is empty if the carrier has since given the id to another customer."""
        return self._contacts.get((carrier or "", demand_id, customer), Contact())


def add_contacts(session: Session, day: date, items: Sequence[Delivery]) -> None:
    """Fill in the contacts of a schedule's items."""
    contacts = Contacts(session, day, {item.demand for item in items})
    for item in items:
        add_contact(item, contacts.of(item.carrier, item.demand, item.customer))


def add_contact(item: Delivery, contact: Contact) -> None:
    """Fill in one item's."""
    item.name, item.address, item.phone, item.notes, item.parcels = contact
