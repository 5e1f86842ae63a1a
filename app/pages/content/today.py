"""How far each vehicle has come, and which orders have failed."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.core import clock
from app.demands.tables import DemandRow
from app.outcomes.forecast import Forecast
from app.outcomes.marks import Mark, Marks
from app.outcomes.published import PublishedDay
from app.schedules.outcome_tables import OutcomeRow
from daybefore._for_service.formats import Vehicle
from daybefore._for_service.planning import Route, Visit

OVERDUE_S = 900


@dataclass(frozen=True)
class Progress:
    """One vehicle's day so far."""

    vehicle: Vehicle
    is_truck: bool
    stops: list[Visit]
    """Those that can be marked."""
    marks: dict[int, Mark]
    next_stop: Visit | None
    expected_s: float
    """When the next stop should start, or with none left when the vehicle should be back."""
    delay_s: float
    is_overdue: bool
    """It marks its stops, but the next mark is well past its time."""

    @property
    def last_mark(self) -> Mark | None:
        """The latest that it has made."""
        return max(self.marks.values(), key=lambda mark: mark.at, default=None)


@dataclass(frozen=True)
class Failure:
    """An order, or a part of one, that has failed."""

    row: OutcomeRow
    carried_to: date | None


def failures_of(session: Session, day: date) -> list[Failure]:
    """In order of time. They include orders that a later plan of the day has dropped."""
    rows = select(OutcomeRow).filter_by(day=day, outcome="failed").order_by(OutcomeRow.at)
    moved = select(DemandRow.carrier, DemandRow.id, DemandRow.carried_to).where(
        DemandRow.day == day, DemandRow.carried_to.is_not(None)
    )
    carried = {(carrier or None, name): to for carrier, name, to in session.execute(moved)}
    return [Failure(row, carried.get((row.carrier, row.demand))) for row in session.scalars(rows)]


def progress_of(day: PublishedDay, route: Route, all_marks: Marks, expected: Forecast) -> Progress:
    """How far one vehicle has come."""
    marks = all_marks.get(route.id, {})
    stops = [route.visits[position] for position in day.subjects[route.id]]
    next_stop = next((visit for visit in stops if visit.position > max(marks, default=-1)), None)
    coming = next_stop or route.visits[-1]
    expected_s = expected.start_s(coming) or coming.stop.start
    silent_s = day.clock.elapsed(clock.now()) - expected_s - coming.work_s
    return Progress(
        vehicle=route.vehicle,
        is_truck=route.tier == "truck",
        stops=stops,
        marks=marks,
        next_stop=next_stop,
        expected_s=expected_s,
        delay_s=expected_s - coming.stop.start,
        is_overdue=bool(marks and next_stop and silent_s > OVERDUE_S),
    )
