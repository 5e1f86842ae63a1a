"""A day's schedule, limited to what the caller may see."""

from datetime import date
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from sqlalchemy import Integer, Row, Select, bindparam, exists, func, select, tuple_
from sqlalchemy.orm import Session, aliased

from app.accounts.callers import Caller
from app.core.dependencies import LARGEST_ID
from app.core.errors import NotFound
from app.core.paging import Page, Paging
from app.core.settings import load
from app.schedules.breaks import BreakKey, breaks_of, numbered_breaks
from app.schedules.contacts import add_contacts
from app.schedules.outcomes import add_outcomes
from app.schedules.settings import ScheduleSettings
from app.schedules.tables import DeliveryRow, Publication, ScheduleRow, UnservedRow
from app.schedules.views import Delivery, LeftOut, Schedule, VehicleBreak

WHOLE = Paging(limit=LARGEST_ID)
_Row = TypeVar("_Row", bound=ScheduleRow)

_OF_DAY = Publication.day == bindparam("day")
_NEWEST = select(func.max(Publication.version)).where(_OF_DAY).correlate(None).scalar_subquery()
_VERSION = func.coalesce(bindparam("version", type_=Integer), _NEWEST)
IS_WANTED = _OF_DAY & (Publication.version == _VERSION)
"""Picks the publication of a `day` and a `version`, or with no version the one in force."""


def read_schedule(
    session: Session,
    caller: Caller,
    day: date,
    paging: Paging = WHOLE,
    version: int | None = None,
    base_url: str = "",
) -> Schedule:
    """The version in force, or an earlier one. It is empty until the day is published."""
    wanted = {"day": day, "version": version}
    publication = session.scalar(select(Publication).where(IS_WANTED), wanted)
    if publication is None:
        if version is not None:
            raise NotFound(f"The schedule of {day} has no version {version}.")
        page = dict(paging.slice([]))
        return Schedule(
            **page, date=day, version=None, published_at=None, timezone=None, unserved=[]
        )
    query, timezone = _visible_rows(DeliveryRow, publication, caller), publication.timezone
    if caller.role == "customer":
        deliveries = paging.fetch(session, query, lambda row: promised(row, timezone, base_url))
        add_outcomes(session, day, deliveries.items, remarks=False)
        add_contacts(session, day, deliveries.items)
        return schedule_of(day, publication, deliveries, [])
    deliveries = paging.fetch(session, query, lambda row: _with_journey(row, timezone, base_url))
    add_outcomes(session, day, deliveries.items, remarks=True)
    add_contacts(session, day, deliveries.items)
    left_out = session.scalars(_visible_rows(UnservedRow, publication, caller))
    unserved = list(map(LeftOut.model_validate, left_out))
    schedule = schedule_of(day, publication, deliveries, unserved)
    if caller.role == "dispatcher":
        schedule.breaks = breaks_of(publication)
    return schedule


def withdrawn_deliveries(
    session: Session, caller: Caller, schedule: Schedule, base_url: str
) -> list[Delivery]:
    """What earlier versions promised to the caller and this one does not, as last promised."""
    of_day = Publication.day == schedule.date
    kept = aliased(DeliveryRow)
    is_kept = exists().where(
        kept.publication_id
        == select(Publication.id)
        .where(of_day, Publication.version == schedule.version)
        .correlate(None)
        .scalar_subquery(),
        kept.token == DeliveryRow.token,
        func.coalesce(kept.part, 1) == func.coalesce(DeliveryRow.part, 1),
    )
    earlier = select(Publication).where(of_day, Publication.version < schedule.version)
    last_promises = {
        (row.token, row.part or 1): promised(row, publication.timezone, base_url)
        for publication in session.scalars(earlier.order_by(Publication.version)).all()
        for row in session.scalars(_visible_rows(DeliveryRow, publication, caller).where(~is_kept))
    }
    return list(last_promises.values())


def dropped_breaks(
    session: Session, caller: Caller, schedule: Schedule
) -> dict[BreakKey, VehicleBreak]:
    """The breaks that earlier versions showed the caller and this one does not, as last shown."""
    if caller.role != "dispatcher":
        return {}
    is_earlier = (Publication.day == schedule.date) & (Publication.version < schedule.version)
    shown: dict[BreakKey, VehicleBreak] = {}
    for each in session.scalars(select(Publication).where(is_earlier).order_by("version")):
        shown |= numbered_breaks(breaks_of(each))
    kept = numbered_breaks(schedule.breaks)
    return {key: rest for key, rest in shown.items() if key not in kept}


def arrival_fields(row: DeliveryRow | Row[Any], zone: ZoneInfo) -> dict[str, Any]:
    """The fields of an `Arrival`, in local time."""
    return {
        "part": row.part,
        "pieces": row.pieces,
        "eta": row.eta.astimezone(zone),
        "promised_from": row.promised_from.astimezone(zone),
        "promised_to": row.promised_to.astimezone(zone),
    }


def _visible_rows(table: type[_Row], publication: Publication, caller: Caller) -> Select[_Row]:
    """The rows of a customer's labels, a carrier's own, or all for a dispatcher."""
    query = select(table).where(table.publication_id == publication.id).order_by(table.position)
    if caller.role == "customer":
        return query.where(tuple_(table.carrier, table.customer).in_(caller.customers))
    return query if caller.role == "dispatcher" else query.where(table.carrier == caller.carrier)


def schedule_of(
    day: date, publication: Publication | Row[Any], page: Page[Delivery], unserved: list[LeftOut]
) -> Schedule:
    """A page of deliveries under its publication's heading."""
    return Schedule(
        **dict(page),
        date=day,
        version=publication.version,
        published_at=publication.published_at.astimezone(ZoneInfo(publication.timezone)),
        timezone=publication.timezone,
        unserved=unserved,
    )


def promised(row: DeliveryRow | Row[Any], timezone: str, base_url: str) -> Delivery:
    """A delivery as its customer sees it."""
    site = (load(ScheduleSettings).public_url or base_url).rstrip("/")
    return Delivery(
        demand=row.demand,
        carrier=row.carrier,
        customer=row.customer,
        kind=row.kind,
        size=row.size,
        location=row.location,
        tracking_url=f"{site}/track/{row.token}",
        **arrival_fields(row, ZoneInfo(timezone)),
    )


def _with_journey(row: DeliveryRow, timezone: str, base_url: str) -> Delivery:
    delivery, zone = promised(row, timezone, base_url), ZoneInfo(timezone)
    delivery.zone = row.zone
    if row.kind == "pickup":
        delivery.reaches_zone_at = row.leaves_zone_at.astimezone(zone)
    else:
        delivery.leaves_zone_at = row.leaves_zone_at.astimezone(zone)
    delivery.truck, delivery.satellite, delivery.freighter = row.truck, row.satellite, row.freighter
    return delivery
