"""Marks as a phone sends them, with no page in between."""

from datetime import date

from app.core import clock
from app.outcomes.marks import marks_of
from app.outcomes.published import day_in_force
from app.outcomes.taps import Tap, store_taps
from tests.service.submitting import DAY


def tap(database, vehicle, stop, outcome="done", at=None, version=1, day=DAY, **fields):
    """Mark a stop, now or at an earlier moment. Returns why that was refused, if it was."""
    at = at or clock.now()
    made = Tap(**{"made": at} | fields, version=version, stop=stop, outcome=outcome, at=at)
    with database.write() as session:
        return store_taps(session, date.fromisoformat(day), vehicle, [made]).get(0)


def marks(database, day=DAY):
    with database.read() as session:
        return marks_of(session, day_in_force(session, date.fromisoformat(day)))
