"""The stops of a plan whose times are still being worked out, linked to those they wait for."""

import math
from collections.abc import Iterator

from daybefore._format.plan import Break, Plan
from daybefore._format.problem import Demand, FreighterType, Problem
from daybefore._from_now.situation import TOLERANCE_S
from daybefore._plans.day import PlannedDay
from daybefore._plans.routes import Route, Visit

ROUNDING_S = 1.0
"""An arrival may be written this much later than its drive ends."""


class Call:
    """One stop. Changing its times changes the plan that it was read from."""

    def __init__(self, route: Route, visit: Visit, previous: "Call | None") -> None:
        self.vehicle, self.type, self.is_truck = route.vehicle, route.type, route.tier == "truck"
        self.stop, self.place, self.position = visit.stop, visit.place, visit.position
        self.parking_s, self.work_s = visit.parking_s, visit.work_s
        self.travel, self.previous = route.travel, previous
        self.is_last = visit is route.visits[-1]
        self.partners: list[Call] = []
        """The stops of the other tier with which it exchanges freight."""

    @property
    def linger_s(self) -> float:
        """How long it stays after its work, breaks aside."""
        done, depart = self.stop.start + self.work_s, self.stop.depart
        rests = (each for each in self.vehicle.breaks if done - TOLERANCE_S <= each.start < depart)
        return depart - done - sum(map(length_s, rests))

    @property
    def most_linger_s(self) -> float:
        """How long it may stay at a customer after its work."""
        limit_s = self.type.max_linger_s if isinstance(self.type, FreighterType) else None
        return math.inf if limit_s is None else limit_s

    @property
    def waits(self) -> bool:
        """Whether it arrives sooner than it need."""
        return self.stop.start - self.stop.arrive - self.parking_s > ROUNDING_S

    @property
    def window_end(self) -> float:
        """The end of the window in which a customer's stop starts, or its start if in none."""
        start = self.stop.start
        if not isinstance(self.place, Demand) or self.place.windows is None:
            return math.inf
        return max([start, *(each.end for each in self.place.windows if each.start <= start)])

    def gives_to(self, other: "Call") -> bool:
        """Whether the other stop loads anything that this one unloads."""
        return not set(self.stop.unload).isdisjoint(other.stop.load)


def length_s(rest: Break) -> float:
    """How long a break lasts."""
    return rest.end - rest.start


def calls_of(problem: Problem, plan: Plan) -> dict[str, list[Call]]:
    """Each vehicle's stops, by its id."""
    planned = PlannedDay(problem, plan)
    days: dict[str, list[Call]] = {}
    for name, route in planned.routes.items():
        day = days[name] = []
        for visit in route.visits:
            day.append(Call(route, visit, day[-1] if day else None))
    for meeting in planned.handovers:
        truck, freighter = (
            days[visit.vehicle.id][visit.position] for visit in (meeting.truck, meeting.freighter)
        )
        truck.partners.append(freighter)
        freighter.partners.append(truck)
    return days


def at_satellites(days: dict[str, list[Call]]) -> Iterator[Call]:
    """The stops at which freight changes hands."""
    return (call for day in days.values() for call in day if call.stop.kind == "satellite")
