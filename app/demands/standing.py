"""Standing orders: demands that repeat by weekday."""

from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.carriers import ensure_carrier
from app.addresses.book import enter_addresses, with_places, without_echoed_places
from app.core.errors import Invalid, NotFound
from app.core.paging import Page, Paging
from app.cut_off.calendar import is_closed, today
from app.demands.checking import BatchChecker, Key, refuse_faults
from app.demands.customers import directory_for
from app.demands.days import hold_day, hold_standing_orders, standing_copies
from app.demands.rows import content_of, delete_rows, read_rows, rows_query, write_rows
from app.demands.schemas import Fields, NewStandingOrder
from app.demands.tables import DayRow, DemandRow, StandingOrderRow
from app.network.one_day import ORDINARY_DAY, time_reader
from app.network.store import load_network


def list_orders(session: Session, carrier: str | None, paging: Paging) -> Page[Fields]:
    """One carrier's standing orders, or all."""
    query = select(StandingOrderRow).order_by(StandingOrderRow.carrier, StandingOrderRow.id)
    if carrier is not None:
        query = query.where(StandingOrderRow.carrier == carrier)
    page = paging.fetch(session, query, _view)
    page.items = with_places(session, page.items)
    return page


def get_order(session: Session, carrier: str | None, order_id: str) -> Fields:
    """One standing order."""
    return with_places(session, [_view(_row(session, carrier, order_id))])[0]


def save_order(session: Session, carrier: str | None, document: Fields) -> Fields:
    """Add or replace an order, from tomorrow on, for each day whose cut-off has not passed."""
    key, typed = _checked(session, carrier, document)
    days = _hold_open_days(session)
    earliest = today(session) + timedelta(days=1)
    while is_closed(session, earliest):
        earliest += timedelta(days=1)
    order = StandingOrderRow(
        carrier=key[0],
        id=key[1],
        weekdays=typed["weekdays"],
        first_day=max(earliest, date.fromisoformat(typed.get("first_day", str(earliest)))),
        last_day=date.fromisoformat(typed["last_day"]) if "last_day" in typed else None,
        demand=content_of(typed),
    )
    if key[0]:
        ensure_carrier(session, key[0])
    session.merge(order)
    _renew_copies(session, key, days)
    enter_addresses(session, [_view(order)], order.first_day)
    return with_places(session, [_view(order)])[0]


def delete_order(session: Session, carrier: str | None, order_id: str) -> None:
    """End an order, for the same days as saving one affects."""
    days = _hold_open_days(session)
    order = _row(session, carrier, order_id)
    session.delete(order)
    _renew_copies(session, (order.carrier, order.id), days)


def _checked(session: Session, carrier: str | None, document: Fields) -> tuple[Key, Fields]:
    network = load_network(session)
    times = time_reader(network, ORDINARY_DAY, daily=True)
    directory = directory_for(session, carrier)
    items = without_echoed_places(session, carrier, [document])
    batch = BatchChecker(NewStandingOrder, network, times, carrier, directory).check(items)
    refuse_faults(batch.faults)
    [(key, checked)] = batch.items.items()
    if "weekdays" not in checked.typed:
        raise Invalid('A standing order needs `weekdays`, such as ["mon", "thu"].')
    return key, checked.typed


def _hold_open_days(session: Session) -> list[date]:
    """The coming days that have their own copies already, and can still be changed."""
    coming = select(DayRow.day).where(DayRow.day > today(session)).order_by(DayRow.day)
    # Days first, as everyone who needs both locks takes them.
    for day in session.scalars(coming).all():
        hold_day(session, day)
    hold_standing_orders(session)
    days = session.scalars(coming).all()
    return [day for day in days if not is_closed(session, day)]


def _renew_copies(session: Session, key: Key, days: list[date]) -> None:
    """A demand that the carrier sent or changed for one day stays as it is."""
    session.flush()
    carrier, order_id = key
    for day in days:
        same_key = rows_query(day, DemandRow.carrier == carrier, DemandRow.id == order_id)
        if all(row["standing"] for row in read_rows(session, same_key).values()):
            delete_rows(session, day, [key])
            order = (StandingOrderRow.carrier == carrier, StandingOrderRow.id == order_id)
            write_rows(session, day, standing_copies(session, day, *order))


def _row(session: Session, carrier: str | None, order_id: str) -> StandingOrderRow:
    order = session.get(StandingOrderRow, (carrier or "", order_id))
    if order is None:
        raise NotFound(f"There is no standing order {order_id!r}.")
    return order


def _view(order: StandingOrderRow) -> Fields:
    repeats = {"weekdays": order.weekdays, "first_day": order.first_day, "last_day": order.last_day}
    return {"id": order.id, "carrier": order.carrier or None} | order.demand | repeats
