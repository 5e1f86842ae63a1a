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
    replayer,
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
    starts_s: dict[tuple[str, int], float]
    """The median start of each, by vehicle and position."""
    windows: list[WindowRisk]
    handovers: list[HandOverRisk]

    def start_s(self, visit: Visit) -> float | None:
        """When a stop is expected to start. None if it is over."""
        return self.starts_s.get((visit.vehicle.id, visit.position))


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
    facts = Facts(0, dict(_actuals(day.planned, times)))
    driver = replayer(day.problem, day.plan, facts)
    replay = driver.run(max(30, min(300, _STOPS_TIMES_DAYS // max(1, len(driver.visits)))))
    last_marked = {vehicle: position for vehicle, position, _ in times}
    ahead = {
        visit: row
        for row, visit in enumerate(driver.visits)
        if visit.position > last_marked.get(visit.vehicle.id, -1)
    }
    starts, arrivals = replay.of(Moment.START), replay.of(Moment.ARRIVE)
    medians = np.median(starts, axis=1).tolist()

    def windows() -> Iterator[WindowRisk]:
        for visit, row in ahead.items():
            if visit.stop.kind == "customer":
                closes_s = day.closes_s(visit)
                if (chance := float(np.mean(starts[row] > closes_s + GRACE_S))) >= AT_RISK:
                    yield WindowRisk(visit, closes_s, chance)

    def handovers() -> Iterator[HandOverRisk]:
        for handover in driver.day.handovers:
            truck, rider = handover.truck, handover.freighter
            if (row := ahead.get(rider)) is None:
                continue
            truck_s = starts[driver.rows(truck.vehicle.id)][truck.position]
            truck_s = truck_s + handover.satellite.sorting_s
            chance = np.mean(
                np.maximum(truck_s, arrivals[row]) > rider.stop.start + HANDOVER_LATE_S
            )
            if chance >= AT_RISK:
                later = truck if np.median(truck_s) > np.median(arrivals[row]) else rider
                yield HandOverRisk(handover, float(chance), later.vehicle.id)

    return Forecast(
        driver.day,
        {(visit.vehicle.id, visit.position): medians[row] for visit, row in ahead.items()},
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
