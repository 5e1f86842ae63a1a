"""The stops that may be late and the hand-overs that make them so, in a dispatcher's words."""

from dataclasses import dataclass
from typing import Any

from app.pages.words import PlanClock, duration
from daybefore import Simulation
from daybefore._for_service.formats import HandOverRisk, StopRisk
from daybefore._for_service.planning import HandOver, PlannedDay

AT_RISK = 0.1
"""A stop is at risk if it is late on this share of days."""
WEAK = 0.2
"""A hand-over is weak if it makes so many stops late in a day, on average."""
_WORTH_TELLING = 0.25
"""A wait goes unmentioned if it is less than this share of the other vehicle's."""


@dataclass(frozen=True)
class StopAtRisk:
    """A customer stop that is often late."""

    risk: StopRisk
    name: str
    why: str


@dataclass(frozen=True)
class WeakHandOver:
    """A hand-over whose waits make stops late."""

    risk: HandOverRisk
    time: str
    why: str


class Risks:
    """What a replay says of one plan's stops and hand-overs, the worst first."""

    def __init__(self, day: PlannedDay, simulation: Simulation) -> None:
        self._day, self._simulation, self._clock = day, simulation, PlanClock(day.problem)
        self.stops = [
            self._at_risk(risk)
            for risk in sorted(simulation.stops, key=lambda risk: -risk.late)
            if risk.late >= AT_RISK
        ]
        meetings = zip(simulation.handovers, day.handovers, strict=True)
        self.handovers = [
            WeakHandOver(risk, self._time(risk.planned), _weakness(risk, meeting))
            for risk, meeting in sorted(meetings, key=lambda pair: -pair[0].late_stops)
            if risk.late_stops >= WEAK
        ]

    def data(self) -> dict[str, Any]:
        """The same for `static/js/plan/risks.js`, which finds a stop by vehicle and position."""
        rows = {name: row for row, name in enumerate(self._day.routes)}
        why = {(one.risk.vehicle, one.risk.stop): one.why for one in self.stops}
        return {
            "stops": [
                (
                    rows[one.vehicle],
                    one.stop,
                    round(one.late, 3),
                    round(one.likely_from),
                    round(one.likely_to),
                    why.get((one.vehicle, one.stop)),
                )
                for one in self._simulation.stops
            ],
            "handOvers": [
                (
                    rows[one.risk.truck],
                    one.risk.truck_stop,
                    rows[one.risk.freighter],
                    one.risk.freighter_stop,
                    one.why,
                )
                for one in self.handovers
            ],
        }

    def _at_risk(self, risk: StopRisk) -> StopAtRisk:
        demand = self._day.demands[risk.demand]
        closes = self._day.window(self._day.routes[risk.vehicle].visits[risk.stop]).end
        why = (
            f"Late on {risk.late:.0%} of days. It is planned with {_spare(closes - risk.planned)}"
            f" before its window closes at {self._time(closes)}, and delays can add up to"
            f" {duration(max(0, risk.likely_to - risk.planned))} by then."
        )
        return StopAtRisk(risk, demand.customer or demand.reference or demand.id, why)

    def _time(self, seconds: float) -> str:
        return f"{self._clock.moment(round(seconds)):%H:%M}"


def _weakness(risk: HandOverRisk, meeting: HandOver) -> str:
    truck, rider, satellite = meeting.truck, meeting.freighter, meeting.satellite
    causes = []
    if risk.freighter_wait_s >= _WORTH_TELLING * risk.truck_wait_s:
        ready = truck.stop.start + (satellite.sorting_s if meeting.deliveries else 0)
        causes.append(
            f"The plan has {_spare(rider.stop.start - ready)} for a late truck, so"
            f" {risk.freighter} waits {duration(risk.freighter_wait_s)} for {risk.truck}"
            " on average."
        )
    if risk.truck_wait_s >= _WORTH_TELLING * risk.freighter_wait_s:
        spare_s = truck.stop.depart - rider.after_work.start
        must_stay = "has pickups to take" if satellite.storage_s else "cannot leave goods here"
        causes.append(
            f"{risk.truck} {must_stay}, and has {_spare(spare_s)}"
            f" for a late rider, so it leaves {duration(risk.truck_wait_s)} late on average,"
            f" waiting for {risk.freighter}."
        )
    return " ".join([*causes, f"That makes {risk.late_stops:.1f} stops late a day."])


def _spare(seconds: float) -> str:
    return f"{duration(seconds)} to spare" if seconds >= 1 else "no time to spare"
