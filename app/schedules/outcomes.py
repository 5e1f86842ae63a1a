"""Outcomes, as schedules and the carry-over read them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.demands.checking import Key
from app.schedules.outcome_tables import OutcomeRow
from app.schedules.views import Delivery

_FEW_ITEMS = 500


def add_outcomes(session: Session, day: date, items: Sequence[Delivery], *, remarks: bool) -> None:
    """Give each item its outcome, and with `remarks` the reason and the rider's note too."""
    by_key = {(item.tracking_url.rpartition("/")[2], item.part or 1): item for item in items}
    query = select(OutcomeRow).where(OutcomeRow.day == day, OutcomeRow.outcome.is_not(None))
    if len(by_key) <= _FEW_ITEMS:
        query = query.where(OutcomeRow.token.in_([token for token, _ in by_key]))
    for row in session.scalars(query) if by_key else ():
        if item := by_key.get((row.token, row.part)):
            item.outcome, item.outcome_at = (
                row.outcome,
                row.at and row.at.astimezone(item.eta.tzinfo),
            )
            if remarks:
                item.outcome_reason, item.outcome_note = row.reason, row.note


def outcomes_by_demand(session: Session, day: date) -> dict[Key, list[OutcomeRow]]:
    """The outcomes that stand on a day: one for each demand, or for each part of a split one."""
    query = select(OutcomeRow).where(OutcomeRow.day == day, OutcomeRow.outcome.is_not(None))
    found = defaultdict(list)
    for row in session.scalars(query):
        found[row.carrier or "", row.demand].append(row)
    return dict(found)


def failed_demands(session: Session, day: date) -> set[Key]:
    """The demands of a day that have failed, wholly or in a part."""
    query = select(OutcomeRow.carrier, OutcomeRow.demand).filter_by(day=day, outcome="failed")
    return {(carrier or "", demand) for carrier, demand in session.execute(query)}
