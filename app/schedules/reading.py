"""A day's schedule, limited to what the caller may see."""

from datetime import date
from operator import attrgetter
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import Integer, Row, Select, bindparam, func, select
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

# Customers make most of the requests. So their query is built once, makes no objects, and brings
# the publication and the deliveries in one trip. With no delivery, its one row has no `position`.
_OF_DAY = Publication.day == bindparam("day")
_NEWEST = select(func.max(Publication.version)).where(_OF_DAY).correlate(None).scalar_subquery()
_OF_ONE_CUSTOMER = (
    select(Publication.version, Publication.timezone, Publication.published_at)
    .add_columns(DeliveryRow.position, DeliveryRow.demand, DeliveryRow.token)
    .add_columns(DeliveryRow.carrier, DeliveryRow.customer, DeliveryRow.location)
    .add_columns(DeliveryRow.part, DeliveryRow.pieces, DeliveryRow.size)
    .add_columns(DeliveryRow.eta, DeliveryRow.promised_from, DeliveryRow.promised_to)
    .outerjoin_from(
        Publication,
        DeliveryRow,
        (DeliveryRow.publication_id == Publication.id)
        & (DeliveryRow.carrier == bindparam("carrier"))
        & (DeliveryRow.customer == bindparam("customer")),
    )
    .where(
        _OF_DAY, Publication.version == func.coalesce(bindparam("version", type_=Integer), _NEWEST)
    )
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
    publication: Publication | Row[Any] | None
    if caller.role == "customer":
        rows = _customers_rows(session, caller, day, version)
        publication = rows[0] if rows else None
    else:
        publication = _publication(session, day, version)
    if publication is None:
        if version is not None:
            raise NotFound(f"The schedule of {day} has no version {version}.")
        page = dict(paging.slice([]))
        return Schedule(
            **page, date=day, version=None, published_at=None, timezone=None, unserved=[]
        )
    zone = ZoneInfo(publication.timezone)
    links = (load(ScheduleSettings).public_url or base_url).rstrip("/") + "/track/"
    if isinstance(publication, Publication):
        query = _carriers_rows(DeliveryRow, publication, caller)
        deliveries = paging.fetch(session, query, lambda row: _with_journey(row, zone, links))
        left_out = session.scalars(_carriers_rows(UnservedRow, publication, caller))
        unserved = [LeftOut.model_validate(row) for row in left_out]
    else:
        own = sorted((row for row in rows if row.position is not None), key=attrgetter("position"))
        deliveries, unserved = paging.slice([_promised(row, zone, links) for row in own]), []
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
    return session.scalar(select(Publication).filter_by(day=day, version=version))


def _carriers_rows(
    table: type[ScheduleRow], publication: Publication, caller: Caller
) -> Select[ScheduleRow]:
    """A carrier's own rows, or those of every carrier for a dispatcher."""
    query = select(table).where(table.publication_id == publication.id).order_by(table.position)
    return query if caller.role == "dispatcher" else query.where(table.carrier == caller.carrier)


def _customers_rows(
    session: Session, caller: Caller, day: date, version: int | None
) -> list[Row[Any]]:
    rows: list[Row[Any]] = []
    for carrier, customer in caller.customers:
        wanted = {"day": day, "version": version, "carrier": carrier, "customer": customer}
        rows += session.connection().execute(_OF_ONE_CUSTOMER, wanted).all()
        if not rows:
            break
        version = rows[0].version  # So that no publication can come between two labels.
    return rows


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
