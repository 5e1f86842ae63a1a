"""A plan as events that wait for each other.

Each stop has four events, and the events of one vehicle have successive numbers. An event takes
place once the one before it and the time between them have passed, no sooner than its earliest
time, and no sooner than the other vehicles' events that it is linked to.
"""

import copy
import math
from bisect import bisect_right
from collections.abc import Iterable
from itertools import chain, pairwise
from typing import NamedTuple, Self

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
        drives = [seconds for route in routes for seconds in self._drives(route)]
        self.drive_s: Floats = np.array(drives, float).reshape(-1, len(self.changes) + 1)
        """For each stop, the whole drive to it at the pace before, between and after `changes`."""
        rows = [row for row, visit in enumerate(self.visits) if visit.stop.kind == "customer"]
        self.customers: Indices = np.array(rows, np.intp)
        """The numbers of the customer stops."""
        windows = _flat(day.window(self.visits[row]) for row in rows).reshape(-1, 2)
        self.window_ends: Floats = windows[:, 1]
        """For each of those, when the window closes in which the plan starts it."""

        self.usual_s = _flat((0, at.parking_s, at.work_s, 0) for at in self.visits)
        """The time since the event before that varies from day to day."""
        self.usual_s[::MOMENTS] = self.drive_s.max(axis=1)
        self.fixed_s = _flat(
            (0, _length(at.breaks_before), 0, _length(at.breaks_after)) for at in self.visits
        )
        """The time since the event before that does not vary."""
        self.earliest = _flat(map(_earliest, self.visits))
        self.earliest[MOMENTS * self.customers + Moment.START] = windows[:, 0]
        self.latest: Floats = np.full(len(self.vehicle), math.inf)
        self.links = self._links(day)

    def at(self, visit: Visit, moment: Moment) -> int:
        """The number of one event."""
        return MOMENTS * self.row[visit] + moment

    def knowing(self, day: PlannedDay, facts: Facts) -> Self:
        """The same events, bound to what is known."""
        count = len(self.vehicle)
        by_stop = np.full((len(self.visits), MOMENTS), math.nan)
        rows = [self.row[day.routes[name].visits[position]] for name, position in facts.stops]
        # NumPy reads a time of None as NaN.
        by_stop[rows] = _flat(facts.stops.values()).reshape(-1, MOMENTS)
        known = by_stop.reshape(-1)
        is_known = ~np.isnan(known)
        # For each event, the next that is known, or else the very last. It may be another's.
        coming = np.minimum.accumulate(np.where(is_known, np.arange(count), count - 1)[::-1])[::-1]
        is_bounded = is_known[coming] & (self.vehicle[coming] == self.vehicle)
        bound = copy.copy(self)
        bound.earliest = np.where(is_known, known, self.earliest)
        bound.latest = np.where(is_bounded, known[coming], math.inf)
        arrivals = MOMENTS * self.customers
        starts = arrivals[~is_bounded[arrivals]] + Moment.START
        bound.earliest[starts] = np.maximum(bound.earliest[starts], facts.now)
        return bound

    def _drives(self, route: Route) -> list[float]:
        own = [0, *(bisect_right(route.travel.changes, time) for time in self.changes)]
        drives = [0.0] * len(own)
        for before, visit in pairwise(route.visits):
            durations = route.travel.durations(before.place.location, visit.place.location)
            drives += map(durations.__getitem__, own)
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


def _earliest(visit: Visit) -> tuple[float, ...]:
    """When a stop's events may take place at the soonest, apart from a customer's window."""
    stop, never = visit.stop, -math.inf
    if visit.position == 0:
        return stop.start, stop.start, never, never
    return never, never if stop.kind in ("depot", "customer") else stop.start, never, never


def _length(breaks: list[Break]) -> float:
    return sum(rest.end - rest.start for rest in breaks) if breaks else 0.0


def _flat(stops: Iterable[tuple[float | None, ...]]) -> Floats:
    return np.array(list(chain.from_iterable(stops)), float)
