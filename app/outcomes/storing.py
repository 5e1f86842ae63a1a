"""Stores outcomes, whoever reports them, and sees to what follows from each."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.core.database import lock
from app.outcomes.published import Order, PublishedDay
from app.schedules.carried import take_back_copies
from app.schedules.outcome_tables import Outcome, OutcomeRow
from app.schedules.tables import DeliveryRow, Publication
from app.webhooks.outbox import announce_outcomes

_FEW_ORDERS = 1000


class Report(NamedTuple):
    """What became of an order. With no `outcome` it undoes the last report."""

    outcome: Outcome | None
    at: datetime | None
    reason: str | None
    note: str | None
    decided_at: datetime


def hold_outcomes(session: Session, day: date) -> None:
    """Keep out other reports, and a new version of the plan, until the transaction ends."""
    lock(session, f"schedule:{day}")


def stored_outcomes(
    session: Session, day: date, orders: list[Order]
) -> dict[tuple[str, int], OutcomeRow]:
    """The rows of at least these orders, by token and part."""
    rows = session.scalars(select(OutcomeRow).where(is_outcome_of(day, orders)))
    return {(row.token, row.part): row for row in rows}


def is_outcome_of(day: date, orders: list[Order]) -> ColumnElement[bool]:
    """A condition that the rows of at least these orders meet."""
    if len(orders) > _FEW_ORDERS:
        return OutcomeRow.day == day
    return (OutcomeRow.day == day) & OutcomeRow.token.in_([order.token for order in orders])


def store_outcomes(
    session: Session, day: PublishedDay, reports: Mapping[Order, Report], by: str
) -> list[Order]:
    """Store reports for a day that the caller holds. Returns the orders that they changed."""
    rows = stored_outcomes(session, day.day, list(reports))
    changed, reopened = [], set()
    for order, report in reports.items():
        row = rows.get((order.token, order.part))
        if row is None:
            row = OutcomeRow(day=day.day, decided_at=report.decided_at, **order._asdict())
            session.add(row)
        if report.outcome is None:
            report = Report(None, None, None, None, report.decided_at)
        if (row.outcome, row.at, row.reason) != (report.outcome, report.at, report.reason):
            changed.append(order)
            if report.outcome == "done" or (row.outcome, report.outcome) == ("failed", None):
                reopened.add((order.carrier or "", order.demand))
        row.outcome, row.at, row.reason, row.note = report[:4]
        row.decided_at = max(row.decided_at, report.decided_at)
    session.flush()
    if reopened:
        take_back_copies(session, day.day, reopened, by)
    if changed:
        split = _split_tokens(session, day)
        events = [_event(day, each, reports[each], each.token in split) for each in changed]
        announce_outcomes(session, events)
    return changed


def _split_tokens(session: Session, day: PublishedDay) -> set[str]:
    """Those of the demands that arrive in parts, on one vehicle or on several."""
    later_parts = select(DeliveryRow.token).join(Publication).where(DeliveryRow.part > 1)
    return set(session.scalars(later_parts.filter_by(day=day.day, version=day.version)))


def _event(day: PublishedDay, order: Order, report: Report, is_split: bool) -> dict[str, object]:
    """The rider's note is left out, since it may name a person."""
    at = report.at if report.outcome else None
    return {
        "date": str(day.day),
        "carrier": order.carrier,
        "demand": order.demand,
        "part": order.part if is_split else None,
        "outcome": report.outcome,
        "reason": report.reason if report.outcome else None,
        "at": at and at.astimezone(day.clock.zone).isoformat(),
    }
