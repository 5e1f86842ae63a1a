"""Reading a day's demands. Nothing here writes."""

from collections import Counter
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session

from app.core.errors import Conflict, NotFound
from app.core.paging import Page, Paging
from app.demands.checking import Key
from app.demands.days import is_begun, standing_copies
from app.demands.rows import Row, read_rows, rows_query, views_of
from app.demands.schemas import CarrierCount, DemandView
from app.demands.tables import DayRow, DemandRow
from app.network.local_time import DayClock
from app.network.store import find_network, load_network


def stored_rows(session: Session, day: date, *narrowing: ColumnElement[bool]) -> dict[Key, Row]:
    """At least those of the day's rows that meet the conditions, which only save time."""
    if is_begun(session, day):
        return read_rows(session, rows_query(day, *narrowing))
    return {(row["carrier"], row["id"]): row for row in standing_copies(session, day)}


def find_row(session: Session, day: date, carrier: str | None, demand_id: str) -> Row:
    """One demand. With no carrier named, the id must be that of one demand alone."""
    rows = stored_rows(session, day, DemandRow.id == demand_id)
    found = [row for key, row in rows.items() if key[1] == demand_id and carrier in (None, key[0])]
    if not found:
        raise NotFound(f"There is no demand {demand_id!r} on {day}.")
    if len(found) > 1:
        raise Conflict(f"Several carriers have a demand {demand_id!r}. Name one with `?carrier=`.")
    return found[0]


def get_demand(session: Session, day: date, carrier: str | None, demand_id: str) -> DemandView:
    """One demand, as people read it."""
    row = find_row(session, day, carrier, demand_id)
    return views_of(session, [row], DayClock(day, load_network(session).timezone))[0]


def list_demands(
    session: Session,
    day: date,
    paging: Paging,
    carrier: str | None = None,
    *,
    late_only: bool = False,
) -> Page[DemandView]:
    """A day's demands in the order in which they came, or those of one carrier."""
    network = find_network(session)
    if network is None:
        return paging.slice([])
    day_clock = DayClock(day, network.timezone)
    if not is_begun(session, day):
        copies = [] if late_only else standing_copies(session, day)
        own = [row for row in copies if carrier in (None, row["carrier"])]
        return paging.slice(views_of(session, own, day_clock))
    query = select(DemandRow).where(DemandRow.day == day).order_by(DemandRow.position)
    if carrier is not None:
        query = query.where(DemandRow.carrier == carrier)
    if late_only:
        query = query.where(DemandRow.late.is_not(None))
    query = query.execution_options(populate_existing=True)
    page: Page[Any] = paging.fetch(session, query, vars)
    page.items = views_of(session, page.items, day_clock)
    return page


def count_by_carrier(session: Session, day: date) -> list[CarrierCount]:
    """What each carrier has for a day."""
    if not is_begun(session, day):
        copies = Counter(row["carrier"] for row in standing_copies(session, day))
        return [
            CarrierCount(carrier=carrier or None, demands=count, late=0, last_sent_at=None)
            for carrier, count in copies.items()
        ]
    pending = func.count().filter(DemandRow.decision == "pending")
    totals = session.execute(
        select(DemandRow.carrier, func.count(), pending, func.max(DemandRow.sent_at))
        .where(DemandRow.day == day)
        .group_by(DemandRow.carrier)
        .order_by(DemandRow.carrier)
    )
    return [
        CarrierCount(carrier=carrier or None, demands=count, late=late, last_sent_at=sent_at)
        for carrier, count, late, sent_at in totals
    ]


def days_with_demands(session: Session) -> list[date]:
    """The days for which anything is stored, in order."""
    has_demands = exists().where(DemandRow.day == DayRow.day)
    return list(session.scalars(select(DayRow.day).where(has_demands).order_by(DayRow.day)))
