"""What the rest of a day will bring, by replaying its plan from the marks so far."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached

from app.outcomes.marks import Marks
from app.outcomes.published import PublishedDay
from daybefore._for_service.planning import (
    Actual,
    Facts,
    HandOver,
    Moment,
    PlannedDay,
    Visit,
    seldom_collecting,
)

AT_RISK = 0.3
"""The chance from which a window or a hand-over is named."""
HANDOVER_LATE_S = 600
GRACE_S = 1
"""A stop that starts no more than this after its window is on time."""
_STOPS_TIMES_DAYS = 400_000

_Times = tuple[tuple[str, int, float], ...]
"""The vehicle, position and time of each mark."""


@dataclass(frozen=True)
class WindowRisk:
    """A customer's stop that may well start after its window."""

    visit: Visit
    closes_s: float
    chance: float


@dataclass(frozen=True)
class HandOverRisk:
    """A hand-over that may well start over `HANDOVER_LATE_S` late."""

    handover: HandOver
    chance: float
    late_vehicle: str


@dataclass(frozen=True)
class Forecast:
    """The stops that lie ahead: those after the last one that each vehicle has marked."""

    day: PlannedDay
    starts_s: dict[str, list[float]]
    """For each vehicle, the median start of every stop."""
    last_marked: dict[str, int]
    """The position of that stop, for each vehicle that has one."""
    windows: list[WindowRisk]
    handovers: list[HandOverRisk]

    def start_s(self, visit: Visit) -> float | None:
        """When a stop is expected to start. None if it is over."""
        is_over = visit.position <= self.last_marked.get(visit.vehicle.id, -1)
        return None if is_over else self.starts_s[visit.vehicle.id][visit.position]


@seldom_collecting()
def forecast(day: PublishedDay, marks: Marks) -> Forecast:
    """Only marks count. Silence may be a cellar or a rider who marks nothing, and not a delay."""
    times = tuple(
        (vehicle, position, mark.at_s)
        for vehicle, own in marks.items()
        for position, mark in own.items()
        if mark.at_s is not None
    )
    return _forecast(day, times)


@cached(LRUCache(4), condition=threading.Condition())
def _forecast(day: PublishedDay, times: _Times) -> Forecast:
    planned = day.replayer.day
    driver = day.replayer.knowing(Facts(0, dict(_actuals(planned, times))))
    replay = driver.run(max(30, min(300, _STOPS_TIMES_DAYS // max(1, len(driver.visits)))))
    last_marked = {vehicle: position for vehicle, position, _ in times}
    starts, arrivals = replay.of(Moment.START), replay.of(Moment.ARRIVE)
    medians = np.median(starts, axis=1).tolist()

    def is_ahead(visit: Visit) -> bool:
        return visit.position > last_marked.get(visit.vehicle.id, -1)

    def windows() -> Iterator[WindowRisk]:
        visits, closes_s = (
            [driver.visits[row] for row in driver.customers],
            driver.window_ends.copy(),
        )
        for number, visit in enumerate(visits if day.asked_windows else ()):
            closes_s[number] = day.closes_s(visit, closes_s[number])
        chances = np.mean(replay.customer_starts > closes_s[:, None] + GRACE_S, axis=1)
        for at in np.flatnonzero(chances >= AT_RISK):
            if is_ahead(visits[at]):
                yield WindowRisk(visits[at], float(closes_s[at]), float(chances[at]))

    def handovers() -> Iterator[HandOverRisk]:
        ahead, row = (
            [one for one in planned.handovers if is_ahead(one.freighter)],
            driver.events.row,
        )
        sorting_s = np.array([one.satellite.sorting_s for one in ahead])[:, None]
        due_s = np.array([one.freighter.stop.start for one in ahead])[:, None]
        truck_s = starts[[row[one.truck] for one in ahead]] + sorting_s
        rider_s = arrivals[[row[one.freighter] for one in ahead]]
        chances = np.mean(np.maximum(truck_s, rider_s) > due_s + HANDOVER_LATE_S, axis=1)
        is_truck_later = np.median(truck_s, axis=1) > np.median(rider_s, axis=1)
        for at in np.flatnonzero(chances >= AT_RISK):
            later = ahead[at].truck if is_truck_later[at] else ahead[at].freighter
            yield HandOverRisk(ahead[at], float(chances[at]), later.vehicle.id)

    return Forecast(
        planned,
        {name: medians[driver.rows(name)] for name in planned.routes},
        last_marked,
        sorted(windows(), key=lambda risk: risk.closes_s),
        list(handovers()),
    )


def _actuals(day: PlannedDay, times: _Times) -> Iterator[tuple[tuple[str, int], Actual]]:
    """Stops that were made out of order count as made by the time of the latest before them."""
    latest: dict[str, float] = {}
    for vehicle, position, at_s in times:
        before_s = latest.get(vehicle, 0)
        done_s = latest[vehicle] = max(at_s, before_s)
        # Riders wait for a truck's start, so a late end must tell of a late start.
        start_s = max(before_s, done_s - day.routes[vehicle].visits[position].work_s)
        yield (vehicle, position), Actual(start=start_s, done=done_s)
