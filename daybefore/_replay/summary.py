"""Adds up replayed days, a batch at a time, to the figures of a simulation."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from daybefore._replay.driving import Replay, Replayer
from daybefore._replay.events import Floats, Moment
from daybefore._replay.handovers import HandOverTally
from daybefore._replay.overruns import Limits
from daybefore._replay.simulation import (
    HandOverRisk,
    Overrun,
    Overruns,
    Punctuality,
    Reliability,
    Simulation,
    StopRisk,
    VehicleRisk,
)

VERY_LATE_S = 600
BAD_DAY = 0.9
"""The share of days that are no worse than a bad day."""
LIKELY = (0.05, 0.95)
_STARTS_KEPT = 10_000_000
"""The likely times come from the first days, as many as have this number of customer stops."""


def reliability(replayer: Replayer, days: int, seed: int = 0) -> Reliability:
    """The figures of a valid plan as a whole, which take far less work than a simulation."""
    whole = _WholeTally(replayer)
    for replay in replayer.batches(days, seed):
        whole.add(replay)
    return whole.reliability(days, seed)


def summarise(replayer: Replayer, days: int, seed: int) -> Simulation:
    """Replay a plan that is known to be valid."""
    tally = _DetailedTally(replayer, days)
    for replay in replayer.batches(days, seed):
        tally.add(replay)
    return Simulation(
        **dict(tally.reliability(days, seed)),
        stops=tally.stops(),
        handovers=tally.handovers(),
        vehicles=tally.vehicles(),
    )


class _WholeTally:
    """Counts for the whole plan, and for each vehicle."""

    def __init__(self, replayer: Replayer) -> None:
        self.replayer, self._limits = replayer, Limits(replayer)
        self._by_day: dict[str, list[Floats]] = defaultdict(list)
        self._ends, self._over_shift = np.zeros((2, len(replayer.day.routes)))

    def add(self, replay: Replay) -> None:
        passed = self._limits.passed(replay)
        self._by_day["late"].append((replay.lateness > 0).sum(axis=0))
        self._by_day["very late"].append((replay.lateness > VERY_LATE_S).sum(axis=0))
        self._by_day["longest"].append(replay.lateness.max(axis=0, initial=0))
        for kind, flags in passed.items():
            self._by_day[kind].append(flags.sum(axis=0) / max(1, len(flags)))
        self._ends += replay.of(Moment.ARRIVE)[self._limits.last_stops].sum(axis=1)
        self._over_shift += passed["shifts"].sum(axis=1)

    def reliability(self, days: int, seed: int) -> Reliability:
        return Reliability(
            **dict(self.punctuality(np.mean)),
            days=days,
            seed=seed,
            delays=self.replayer.delays,
            bad_day=self.punctuality(lambda by_day: np.quantile(by_day, BAD_DAY, method="higher")),
            overruns=self.overruns(),
        )

    def punctuality(self, over_days: Callable[[Floats], np.floating]) -> Punctuality:
        late, very_late, longest_s = (
            float(over_days(np.concatenate(self._by_day[name])))
            for name in ("late", "very late", "longest")
        )
        stops = max(1, len(self.replayer.customers))
        return Punctuality(
            on_time=1 - late / stops,
            over_10_minutes_late=very_late / stops,
            late_stops=late,
            longest_lateness_s=longest_s,
        )

    def overruns(self) -> Overruns:
        shares = {kind: np.concatenate(self._by_day[kind]) for kind in Overruns.model_fields}
        return Overruns(
            **{
                kind: Overrun(share=one.mean(), days=np.mean(one > 0))
                for kind, one in shares.items()
            }
        )


class _DetailedTally(_WholeTally):
    """Counts for each stop and each hand-over too."""

    def __init__(self, replayer: Replayer, days: int) -> None:
        super().__init__(replayer)
        self._days, self._handovers = days, HandOverTally(replayer)
        self._late = np.zeros(len(replayer.customers))
        self._starts: list[Floats] = []

    def add(self, replay: Replay) -> None:
        super().add(replay)
        self._late += (replay.lateness > 0).sum(axis=1)
        self._handovers.add(replay)
        if sum(starts.size for starts in self._starts) < _STARTS_KEPT:
            self._starts.append(replay.customer_starts)

    def stops(self) -> list[StopRisk]:
        starts = np.concatenate(self._starts, axis=1)
        early, late = np.quantile(starts, LIKELY, axis=1, overwrite_input=True).round(1)
        visits = (self.replayer.visits[row] for row in self.replayer.customers)
        return [
            StopRisk(
                vehicle=visit.vehicle.id,
                stop=visit.position,
                demand=visit.stop.place,
                planned=visit.stop.start,
                late=self._late[number] / self._days,
                likely_from=early[number],
                likely_to=late[number],
            )
            for number, visit in enumerate(visits)
        ]

    def handovers(self) -> list[HandOverRisk]:
        sums, days = self._handovers, self._days
        return [
            HandOverRisk(
                satellite=meeting.satellite.id,
                truck=meeting.truck.vehicle.id,
                truck_stop=meeting.truck.position,
                freighter=meeting.freighter.vehicle.id,
                freighter_stop=meeting.freighter.position,
                planned=meeting.freighter.stop.start,
                freighter_wait_s=round(sums.wait_s[Moment.START][number] / days, 1),
                truck_wait_s=round(sums.wait_s[Moment.DEPART][number] / days, 1),
                late_stops=sums.late_stops[number] / days,
                lateness_s=round(sums.lateness_s[number] / days, 1),
            )
            for number, meeting in enumerate(self.replayer.day.handovers)
        ]

    def vehicles(self) -> list[VehicleRisk]:
        return [
            VehicleRisk(
                vehicle=route.id,
                planned_end=route.span.end,
                mean_end=round(self._ends[number] / self._days, 1),
                over_shift=self._over_shift[number] / self._days,
            )
            for number, route in enumerate(self.replayer.day.routes.values())
        ]
