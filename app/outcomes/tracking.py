"""A tracking link on the day itself, when marks may have moved its time."""

from datetime import date

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from app.outcomes.forecast import forecast
from app.outcomes.marks import marks_of
from app.outcomes.published import day_in_force
from app.outcomes.tables import CallRow
from app.schedules.outcome_tables import OutcomeRow
from app.schedules.tracking import track
from app.schedules.views import Tracking

_WORTH_TELLING_S = 180


def track_on_the_street(session: Session, token: str) -> Tracking:
    """What `track` gives, with each `eta` moved to where the marks so far lead one to expect."""
    tracking = track(session, token)
    waiting = {each.part or 1: each for each in tracking.arrivals if each.outcome is None}
    if not waiting or not _has_marks(session, tracking.date):
        return tracking
    day = day_in_force(session, tracking.date)
    expected = forecast(day, marks_of(session, day))
    for vehicle, position, order in day.orders():
        if order.token != token or order.part not in waiting:
            continue
        arrival = waiting[order.part]
        start_s = expected.start_s(expected.day.routes[vehicle].visits[position])
        if start_s and abs(start_s - day.clock.elapsed(arrival.eta)) >= _WORTH_TELLING_S:
            arrival.planned_eta, arrival.eta = arrival.eta, day.clock.moment(round(start_s))
    return tracking


def _has_marks(session: Session, day: date) -> bool:
    at_customers = exists().where(OutcomeRow.day == day, OutcomeRow.at.is_not(None))
    elsewhere = exists().where(CallRow.day == day, CallRow.at.is_not(None))
    return bool(session.scalar(select(at_customers | elsewhere)))
