"""A day's marks, laid on the stops of a published plan."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Row, select
from sqlalchemy.orm import Session

from app.outcomes.published import Call, PublishedDay, Subject
from app.outcomes.storing import is_outcome_of
from app.outcomes.tables import CallRow
from app.schedules.outcome_tables import Outcome, OutcomeRow

_LONGEST_OVERRUN_S = 12 * 3600


@dataclass(frozen=True)
class Mark:
    """The work at a stop is over: it was done, or it failed."""

    outcome: Outcome
    at: datetime
    at_s: float | None
    """`at` in the plan's seconds. None if it is not on the day, as when entered a week later."""
    reason: str | None = None
    note: str | None = None


Marks = dict[str, dict[int, Mark]]
"""For each vehicle that has any, its marks by the positions of their stops, in order."""


class MarkRows:
    """The rows that hold a day's marks, those that were undone included.

    They are plain rows, since objects of the ORM for a whole large day would take seconds.
    """

    def __init__(self, session: Session, day: PublishedDay) -> None:
        self._day = day
        wanted = is_outcome_of(day.day, [order for *_, order in day.orders()])
        outcomes = session.execute(select(OutcomeRow.__table__).where(wanted)).all()
        self._outcomes = {(row.token, row.part): row for row in outcomes}
        query = select(CallRow.__table__).where(CallRow.day == day.day)
        if len(day.subjects) == 1:
            query = query.where(CallRow.vehicle.in_(day.subjects))
        calls = session.execute(query)
        self._calls = {(row.vehicle, Call(row.place, row.visit)): row for row in calls}

    def row(self, vehicle: str, subject: Subject) -> Row[Any] | None:
        """The row of a stop. Parts that are handed over together are marked together."""
        if isinstance(subject, Call):
            return self._calls.get((vehicle, subject))
        return self._outcomes.get((subject[0].token, subject[0].part))

    def mark(self, vehicle: str, subject: Subject) -> Mark | None:
        """The mark that stands at a stop."""
        row = self.row(vehicle, subject)
        if row is None or row.at is None:
            return None
        at, elapsed_s = row.at.astimezone(self._day.clock.zone), self._day.clock.elapsed(row.at)
        is_on_the_day = 0 <= elapsed_s <= self._day.problem.horizon.end + _LONGEST_OVERRUN_S
        at_s = elapsed_s if is_on_the_day else None
        if isinstance(subject, Call):
            return Mark("done", at, at_s)
        return Mark(row.outcome, at, at_s, row.reason, row.note) if row.outcome else None


def marks_of(session: Session, day: PublishedDay) -> Marks:
    """All that is marked on a day, whichever version of its plan the marks were made on."""
    rows = MarkRows(session, day)
    marks: Marks = {}
    for vehicle, subjects in day.subjects.items():
        for position, subject in subjects.items():
            if mark := rows.mark(vehicle, subject):
                marks.setdefault(vehicle, {})[position] = mark
    return marks
