"""A plan as events that wait for each other.

Each stop has four events, and the events of one vehicle have successive numbers. An event takes
place once the one before it and the time between them have passed, no sooner than its earliest
time, and no sooner than the other vehicles' events that it is linked to.
"""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daybefore._format.plan import Break
from daybefore._plans.day import PlannedDay
from daybefore._plans.routes import Route, Visit
from daybefore._replay.facts import Facts
from daybefore._replay.facts import Moment as Moment

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


MOMENTS = len(Moment)


class Links(NamedTuple):
    """Each `target` event comes at least `lag_s` after its `source`, because of a hand-over."""

    target: Indices
    source: Indices
    lag_s: Floats
    handover: Indices

    def take(self, chosen: Indices | slice | NDArray[np.bool_]) -> "Links":
        """Some of the links."""
        return Links(
            self.target[chosen], self.source[chosen], self.lag_s[chosen], self.handover[chosen]
        )


class Events:
    """All events of a plan. Stops are numbered as in `visits`, vehicle by vehicle."""

    def __init__(self, day: PlannedDay) -> None:
        routes = list(day.routes.values())
        self.visits = [visit for route in routes for visit in route.visits]
        self.row = {visit: row for row, visit in enumerate(self.visits)}
        sizes = [MOMENTS * len(route.visits) for route in routes]
        self.vehicle: Indices = np.repeat(np.arange(len(routes)), sizes)
        """For each event, the number of its vehicle."""
        self.first: Indices = np.cumsum([0, *sizes])[:-1]
        """For each vehicle, its first event."""
        self.changes = sorted({time for route in routes for time in route.travel.changes})
        """When congestion changes the pace of any vehicle."""
        paces = len(self.changes) + 1
        drives = [drive for route in routes for drive in self._drives(route)]
        self.drive_s: Floats = np.array(drives, float).reshape(-1, paces)
        """For each stop, the whole drive to it at the pace before, between and after `changes`."""

        self.usual_s = _by_event([(0, at.parking_s, at.work_s, 0) for at in self.visits])
        """The time since the event before that varies from day to day."""
        self.usual_s[::MOMENTS] = self.drive_s.max(axis=1)
        self.fixed_s = _by_event(
            [(0, _length(at.breaks_before), 0, _length(at.breaks_after)) for at in self.visits]
        )
        """The time since the event before that does not vary."""
        self.earliest = _by_event([_earliest(day, visit) for visit in self.visits])
        self.latest: Floats = np.full(len(self.vehicle), math.inf)
        self.links = self._links(day)

    def at(self, visit: Visit, moment: Moment) -> int:
        """The number of one event."""
        return MOMENTS * self.row[visit] + moment

    def learn(self, day: PlannedDay, facts: Facts) -> None:
        """Bind the events to what is known."""
        for route in day.routes.values():
            next_known = math.inf
            for visit in reversed(route.visits):
                actual = facts.stops.get((route.id, visit.position))
                for moment in reversed(Moment):
                    event = self.at(visit, moment)
                    if actual is not None and (known := actual[moment]) is not None:
                        self.earliest[event] = next_known = known
                    self.latest[event] = next_known
                if visit.stop.kind == "customer" and next_known == math.inf:
                    start = self.at(visit, Moment.START)
                    self.earliest[start] = max(self.earliest[start], facts.now)

    def _drives(self, route: Route) -> list[list[float]]:
        own = [0, *(bisect_right(route.travel.changes, time) for time in self.changes)]
        drives = [[0.0] * len(own)]
        for before, visit in zip(route.visits, route.visits[1:], strict=False):
            durations = route.travel.durations(before.place.location, visit.place.location)
            drives.append([durations[pace] for pace in own])
        return drives

    def _links(self, day: PlannedDay) -> Links:
        rows: list[tuple[int, int, float, int]] = []
        for number, meeting in enumerate(day.handovers):
            truck, freighter = meeting.truck, meeting.freighter
            is_cross_dock = meeting.satellite.storage_s == 0
            if meeting.deliveries or is_cross_dock:
                lag_s = meeting.satellite.sorting_s if meeting.deliveries else 0.0
                rows.append(
                    (self.at(freighter, Moment.START), self.at(truck, Moment.START), lag_s, number)
                )
            if meeting.pickups or is_cross_dock:
                rows.append(
                    (self.at(truck, Moment.DEPART), self.at(freighter, Moment.DONE), 0.0, number)
                )
        target, source, lags_s, handover = np.array(rows, float).reshape(-1, 4).T
        return Links(
            target.astype(np.intp), source.astype(np.intp), lags_s, handover.astype(np.intp)
        )


def _earliest(day: PlannedDay, visit: Visit) -> tuple[float, ...]:
    stop, never = visit.stop, -math.inf
    if visit.position == 0:
        return stop.start, stop.start, never, never
    if stop.kind == "customer":
        return never, day.window(visit).start, never, never
    return never, never if stop.kind == "depot" else stop.start, never, never


def _length(breaks: list[Break]) -> float:
    return sum(rest.end - rest.start for rest in breaks) if breaks else 0.0


def _by_event(stops: list[tuple[float, ...]]) -> Floats:
    return np.array(stops, float).reshape(-1)
