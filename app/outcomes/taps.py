"""Marks as they come from a phone: late, out of date, or for the second time."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from pydantic import AwareDatetime, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.core.bodies import Body
from app.core.dependencies import LARGEST_ID
from app.outcomes.published import Call, Order, PublishedDay, published_part
from app.outcomes.schemas import Remark
from app.outcomes.storing import Report, hold_outcomes, store_outcomes, stored_outcomes
from app.outcomes.tables import CallRow
from app.schedules.outcome_tables import Outcome
from app.schedules.tables import Publication

_CLOCKS_DIFFER_BY = timedelta(hours=1)
_LONGEST_WAIT = timedelta(days=366)


class Tap(Body):
    """One change that a rider or a driver made on their sheet."""

    version: int = Field(ge=1, le=LARGEST_ID, description="Of the plan that the sheet showed.")
    stop: int = Field(ge=0, description="The stop's position in the vehicle's day.")
    outcome: Outcome | None = Field(description="Null undoes the mark.")
    reason: Remark | None = None
    note: Remark | None = None
    at: AwareDatetime = Field(description="When the stop was marked.")
    made: AwareDatetime = Field(description="When this change was made. Of two, the later wins.")


def store_taps(session: Session, day: date, vehicle: str, taps: Sequence[Tap]) -> dict[int, str]:
    """Store one vehicle's taps in order. Returns why any was refused, by its place in the list.

    One bad tap does not stop the rest, or it would block the phone's queue for good.
    """
    hold_outcomes(session, day)
    publications = session.scalars(select(Publication).filter_by(day=day))
    named = {tap.version for tap in taps}
    versions = {
        publication.version: published_part(session, publication, "vehicle", vehicle)
        for publication in publications.all()
        if publication.version in named
    }
    refused = {}
    for number, tap in enumerate(taps):
        if tap.version not in versions:
            refused[number] = f"The plan of {day} has no version {tap.version}."
        elif cause := _store(session, versions[tap.version], vehicle, tap):
            refused[number] = cause
    return refused


def _store(session: Session, day: PublishedDay, vehicle: str, tap: Tap) -> str | None:
    subject, now = day.subjects.get(vehicle, {}).get(tap.stop), clock.now()
    if subject is None:
        return "The sheet has no such stop to mark."
    if not all(now - _LONGEST_WAIT <= at <= now + _CLOCKS_DIFFER_BY for at in (tap.at, tap.made)):
        return "The phone's clock was wrong. Mark the stop again."
    at = min(tap.at, now).replace(microsecond=0)
    if not isinstance(subject, Call):
        _store_at_customer(session, day, vehicle, subject, tap, at)
    elif tap.outcome == "failed":
        return "Only a customer's stop can fail."
    else:
        _store_call(session, day.day, vehicle, subject, tap, at)
    return None


def _store_at_customer(
    session: Session, day: PublishedDay, vehicle: str, orders: list[Order], tap: Tap, at: datetime
) -> None:
    rows = stored_outcomes(session, day.day, orders)
    report = Report(tap.outcome, at, tap.reason or None, tap.note or None, tap.made)
    news = {
        order: report
        for order in orders
        if (row := rows.get((order.token, order.part))) is None or row.decided_at < tap.made
    }
    store_outcomes(session, day, news, f"sheet of {vehicle}")


def _store_call(
    session: Session, day: date, vehicle: str, call: Call, tap: Tap, at: datetime
) -> None:
    row = session.get(CallRow, (day, vehicle, *call))
    if row is None:
        row = CallRow(day=day, vehicle=vehicle, **call._asdict())
        session.add(row)
    elif row.decided_at >= tap.made:
        return
    row.at, row.decided_at = at if tap.outcome else None, tap.made
    session.flush()
