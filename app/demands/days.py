"""Holding a day for a change, and the copies that standing orders put into it."""

from datetime import date

from sqlalchemy import ColumnElement, or_, select
from sqlalchemy.orm import Session

from app.core.database import lock
from app.demands.checking import place_times
from app.demands.rows import Row, content_of, new_row, write_rows
from app.demands.tables import DayRow, StandingOrderRow
from app.network.one_day import time_reader
from app.network.store import load_network
from app.network.typed_times import weekday_of


def hold_day(session: Session, day: date) -> None:
    """Keep others from changing or freezing the day until the transaction ends.

    So an upload that races the cut-off is wholly in the night's run, or wholly late.
    """
    lock(session, f"day:{day}")
    if not is_begun(session, day):
        hold_standing_orders(session)
        session.add(DayRow(day=day))
        session.flush()
        write_rows(session, day, standing_copies(session, day))


def hold_standing_orders(session: Session) -> None:
    """Keep a day from being begun while an order changes, which would leave it the old copy."""
    lock(session, "standing orders")


def hold_carried_demands(session: Session) -> None:
    """Let one publication or carry-over at a time decide which day delivers. Hold days after it."""
    lock(session, "carried demands")


def is_begun(session: Session, day: date) -> bool:
    """Whether the day has rows of its own. Until then its demands are the standing orders."""
    return session.scalar(select(DayRow.day).where(DayRow.day == day)) is not None


def standing_copies(session: Session, day: date, *conditions: ColumnElement[bool]) -> list[Row]:
    """The demands that standing orders ask for on a day."""
    orders = session.scalars(
        select(StandingOrderRow)
        .where(StandingOrderRow.first_day <= day, *conditions)
        .where(or_(StandingOrderRow.last_day.is_(None), StandingOrderRow.last_day >= day))
        .order_by(StandingOrderRow.carrier, StandingOrderRow.id)
    )
    due = [order for order in orders if weekday_of(day) in order.weekdays]
    if not due:
        return []
    times = time_reader(load_network(session), day, daily=True)
    rows = []
    for order in due:
        content = content_of(order.demand)
        # A window that a new horizon has made meaningless is dropped. With none left, the demand
        # is unserved and so comes to the dispatcher's notice.
        place_times(content, times)
        rows.append(new_row(day, (order.carrier, order.id), content, standing=True))
    return rows
