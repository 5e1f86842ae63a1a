"""A day's schedule, limited to what the caller may see."""

from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import Row, Select, bindparam, select
from sqlalchemy.orm import Session

from app.accounts.callers import Caller
from app.dependencies import LARGEST_ID
from app.errors import NotFound
from app.paging import Paging
from app.schedules.publishing import current_publication
from app.schedules.settings import ScheduleSettings
from app.schedules.tables import DeliveryRow, Publication, ScheduleRow, UnservedRow
from app.schedules.views import Delivery, LeftOut, Schedule
from app.settings import load

WHOLE = Paging(limit=LARGEST_ID)

# Customers make most of the requests, so their query is built once, and makes no objects.
_OF_ONE_CUSTOMER = select(DeliveryRow).where(
    DeliveryRow.publication_id == bindparam("publication"),
    DeliveryRow.carrier == bindparam("carrier"),
    DeliveryRow.customer == bindparam("customer"),
)


def read_schedule(
    session: Session,
    caller: Caller,
    day: date,
    paging: Paging = WHOLE,
    version: int | None = None,
    base_url: str = "",
) -> Schedule:
    """The version in force, or an earlier one. It is empty until the day is published."""
    publication = _publication(session, day, version)
    if publication is None:
        page = dict(paging.slice([]))
        return Schedule(
            **page, date=day, version=None, published_at=None, timezone=None, unserved=[]
        )
    zone = ZoneInfo(publication.timezone)
    links = (load(ScheduleSettings).public_url or base_url).rstrip("/") + "/track/"
    if caller.role == "customer":
        rows = _customers_rows(session, publication, caller)
        deliveries, unserved = paging.slice([_promised(row, zone, links) for row in rows]), []
    else:
        query = _carriers_rows(DeliveryRow, publication, caller)
        deliveries = paging.fetch(session, query, lambda row: _with_journey(row, zone, links))
        left_out = session.scalars(_carriers_rows(UnservedRow, publication, caller))
        unserved = [LeftOut.model_validate(row) for row in left_out]
    return Schedule(
        **dict(deliveries),
        date=day,
        version=publication.version,
        published_at=publication.published_at.astimezone(zone),
        timezone=publication.timezone,
        unserved=unserved,
    )


def arrival_fields(row: DeliveryRow | Row[Any], zone: ZoneInfo) -> dict[str, Any]:
    """The fields of an `Arrival`, in local time."""
    return {
        "part": row.part,
        "pieces": row.pieces,
        "eta": row.eta.astimezone(zone),
        "promised_from": row.promised_from.astimezone(zone),
        "promised_to": row.promised_to.astimezone(zone),
    }


def _publication(session: Session, day: date, version: int | None) -> Publication | None:
    if version is None:
        return current_publication(session, day)
    publication = session.scalar(select(Publication).filter_by(day=day, version=version))
    if publication is None:
        raise NotFound(f"The schedule of {day} has no version {version}.")
    return publication


def _carriers_rows(
    table: type[ScheduleRow], publication: Publication, caller: Caller
) -> Select[ScheduleRow]:
    """A carrier's own rows, or those of every carrier for a dispatcher."""
    query = select(table).where(table.publication_id == publication.id).order_by(table.position)
    return query if caller.role == "dispatcher" else query.where(table.carrier == caller.carrier)


def _customers_rows(session: Session, publication: Publication, caller: Caller) -> list[Row[Any]]:
    rows = [
        row
        for carrier, customer in caller.customers
        for row in session.connection().execute(
            _OF_ONE_CUSTOMER,
            {"publication": publication.id, "carrier": carrier, "customer": customer},
        )
    ]
    return sorted(rows, key=lambda row: row.position)


def _promised(row: DeliveryRow | Row[Any], zone: ZoneInfo, links: str) -> Delivery:
    return Delivery(
        demand=row.demand,
        carrier=row.carrier,
        customer=row.customer,
        size=row.size,
        location=row.location,
        tracking_url=links + row.token,
        **arrival_fields(row, zone),
    )


def _with_journey(row: DeliveryRow, zone: ZoneInfo, links: str) -> Delivery:
    delivery = _promised(row, zone, links)
    delivery.zone, delivery.leaves_zone_at = row.zone, row.leaves_zone_at.astimezone(zone)
    delivery.truck, delivery.satellite, delivery.freighter = row.truck, row.satellite, row.freighter
    return delivery
