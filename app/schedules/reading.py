"""A day's schedule, limited to what the caller may see."""

from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, and_, false, or_, select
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
    query = select(DeliveryRow).where(_visible(DeliveryRow, publication, caller))
    deliveries = paging.fetch(
        session,
        query.order_by(DeliveryRow.position),
        lambda row: _delivery(row, caller, zone, links),
    )
    return Schedule(
        **dict(deliveries),
        date=day,
        version=publication.version,
        published_at=publication.published_at.astimezone(zone),
        timezone=publication.timezone,
        unserved=_unserved(session, publication, caller),
    )


def arrival_fields(row: DeliveryRow, zone: ZoneInfo) -> dict[str, Any]:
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


def _visible(
    table: type[ScheduleRow], publication: Publication, caller: Caller
) -> ColumnElement[bool]:
    published = table.publication_id == publication.id
    if caller.role == "dispatcher":
        return published
    if caller.role == "carrier":
        return and_(published, table.carrier == caller.carrier)
    # Each branch names the publication, so that each is one look-up in the index.
    own = (
        and_(published, table.carrier == carrier, table.customer == customer)
        for carrier, customer in caller.customers
    )
    return or_(false(), *own)


def _delivery(row: DeliveryRow, caller: Caller, zone: ZoneInfo, links: str) -> Delivery:
    delivery = Delivery(
        demand=row.demand,
        carrier=row.carrier,
        customer=row.customer,
        size=row.size,
        location=row.location,
        tracking_url=links + row.token,
        **arrival_fields(row, zone),
    )
    if caller.role != "customer":
        delivery.zone, delivery.leaves_zone_at = row.zone, row.leaves_zone_at.astimezone(zone)
        delivery.truck, delivery.satellite = row.truck, row.satellite
        delivery.freighter = row.freighter
    return delivery


def _unserved(session: Session, publication: Publication, caller: Caller) -> list[LeftOut]:
    if caller.role == "customer":
        return []
    query = select(UnservedRow).where(_visible(UnservedRow, publication, caller))
    rows = session.scalars(query.order_by(UnservedRow.position))
    return [LeftOut.model_validate(row) for row in rows]
