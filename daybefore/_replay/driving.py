"""Drives a plan on many days at once. The plan must be valid: nothing here checks it."""

import copy
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from daybefore._format.plan import Plan
from daybefore._format.problem import Delays, Problem
from daybefore._plans.day import PlannedDay
from daybefore._plans.hours import TOLERANCE_S
from daybefore._replay.events import MOMENTS, Events, Floats, Indices, Moment
from daybefore._replay.facts import Facts
from daybefore._replay.stages import stages

GRACE_S = 1.0
"""A stop that starts no more than this after its window is on time."""
_TIMES_AT_ONCE = 4_000_000
_MOST_PASSES = 10


@dataclass(frozen=True)
class Replay:
    """Some replayed days. Every array has a column for each day."""

    replayer: "Replayer"
    times: Floats
    """When each event takes place."""
    unlinked: Floats
    """When it would, if it did not wait for another vehicle."""

    def of(self, moment: Moment) -> Floats:
        """When each stop has this moment. `Replayer.rows` says which are one vehicle's."""
        return self.times[moment::MOMENTS]

    @cached_property
    def customer_starts(self) -> Floats:
        """When service starts at each of `Replayer.customers`."""
        return self.of(Moment.START)[self.replayer.customers]

    @cached_property
    def lateness(self) -> Floats:
        """How long after its window each of `Replayer.customers` starts; 0 if it is on time."""
        after_s = self.customer_starts - self.replayer.window_ends[:, None]
        return np.where(after_s > GRACE_S, after_s, 0.0)

    @property
    def on_time(self) -> float:
        """The share of customer stops that are on time."""
        return float(np.mean(self.lateness == 0)) if self.lateness.size else 1.0


class Replayer:
    """One plan, made ready to be replayed any number of times."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.day = PlannedDay(problem, plan)
        self.delays = problem.delays or Delays()
        self.events = Events(self.day)
        self._is_bound = False
        self.stages, self._rings = stages(self.events)
        self.visits = self.events.visits
        """Every stop of the plan, in the order of a replay's rows."""
        self.customers = self.events.customers
        """The rows of the customer stops."""
        self.window_ends = self.events.window_ends

    def knowing(self, facts: Facts) -> Self:
        """A replayer of the same plan that keeps to some facts. This one stays as it is."""
        bound = copy.copy(self)
        bound.events, bound._is_bound = self.events.knowing(self.day, facts), True
        return bound

    def rows(self, vehicle_id: str) -> slice:
        """The rows of one vehicle's stops."""
        visits = self.day.routes[vehicle_id].visits
        return slice(self.events.row[visits[0]], self.events.row[visits[-1]] + 1)

    def run(self, days: int, seed: int = 0) -> Replay:
        """Replay some days at once. That takes about 100 bytes for each stop and day."""
        return self._run(days, _dice(seed))

    def batches(self, days: int, seed: int = 0) -> Iterator[Replay]:
        """Replay any number of days, so few at a time that memory stays bounded."""
        dice, most = _dice(seed), max(1, _TIMES_AT_ONCE // max(1, len(self.events.vehicle)))
        for done in range(0, days, most):
            yield self._run(min(most, days - done), dice)

    def on_time(self, days: int, seed: int = 0) -> float:
        """The share of customer stops that are on time, as `simulate` gives it."""
        batches = self.batches(days, seed)
        return sum(replay.on_time * replay.times.shape[1] for replay in batches) / days

    def _run(self, days: int, dice: np.random.Generator) -> Replay:
        """Vehicles that wait for each other in a ring go on together, once the last is there.

        A link that closes a ring holds its target to its source's time of the pass before.
        """
        factors, rings = self._factors(days, dice), self._rings
        earliest = self.events.earliest[:, None]
        for _ in range(_MOST_PASSES):
            replay = self._pass(factors, earliest)
            due = replay.times[rings.source] + rings.lag_s[:, None]
            if np.all(due <= replay.times[rings.target] + TOLERANCE_S):
                break
            earliest = np.broadcast_to(earliest, factors.shape).copy()
            np.maximum.at(earliest, rings.target, due)
        return replay

    def _pass(self, factors: NDArray[np.float32], earliest: Floats) -> Replay:
        events = self.events
        times, unlinked = np.empty(factors.shape), np.empty(factors.shape)
        first = np.minimum(events.earliest, events.latest)[events.first, None]
        times[events.first] = unlinked[events.first] = first
        for stage in self.stages:
            members = stage.events
            now = times[members - 1]
            now += self._usual_s(members, now) * factors[members]
            now += events.fixed_s[members, None]
            unlinked[members] = np.maximum(now, earliest[members], out=now)
            if stage.linked.size:
                now[stage.linked] = np.maximum(now[stage.linked], stage.latest_partner(times))
            if self._is_bound:
                np.minimum(now, events.latest[members, None], out=now)
            times[members] = now
        return Replay(self, times, unlinked)

    def _factors(self, days: int, dice: np.random.Generator) -> NDArray[np.float32]:
        """For each event and day, what the usual time before it is multiplied by."""
        events, delays = self.events, self.delays
        factors = _lognormal(dice, delays.pace, len(events.first), days)[events.vehicle]
        varying = np.flatnonzero(events.usual_s)
        is_drive = varying % MOMENTS == Moment.ARRIVE
        for chosen, spread in (
            (varying[is_drive], delays.drive),
            (varying[~is_drive], delays.work),
        ):
            factors[chosen] *= _lognormal(dice, spread, len(chosen), days)
        return factors

    def _usual_s(self, members: Indices, since: Floats) -> Floats:
        usual_s = self.events.usual_s[members, None]
        if not self.events.changes:
            return usual_s
        usual_s = np.repeat(usual_s, since.shape[1], axis=1)
        drives = members % MOMENTS == Moment.ARRIVE
        whole_s = self.events.drive_s[members[drives] // MOMENTS]
        usual_s[drives] = _congested_s(whole_s, self.events.changes, since[drives])
        return usual_s


def _dice(seed: int) -> np.random.Generator:
    return np.random.default_rng(seed % 2**64)


def _lognormal(
    dice: np.random.Generator, spread: float, rows: int, days: int
) -> NDArray[np.float32]:
    """Factors with a mean of 1, and a standard deviation of `spread`."""
    variance = math.log1p(spread**2)
    draws = dice.standard_normal((rows, days), dtype=np.float32)
    draws *= math.sqrt(variance)
    draws -= variance / 2
    return np.exp(draws, out=draws)


def _congested_s(whole_s: Floats, changes: list[float], depart: Floats) -> Floats:
    """How long drives take, each covering what is left of its way at the pace then in force."""
    now, left = depart.copy(), np.ones_like(depart)
    for pace, until in enumerate([*changes, math.inf]):
        driving = (now < until) & (left > 0)
        if not driving.any():
            continue
        needed_s, room_s = left * whole_s[:, pace, None], until - now
        goes_on = driving & (needed_s > room_s)
        share_done = np.divide(room_s, whole_s[:, pace, None], out=left.copy(), where=goes_on)
        left = np.where(driving, left - share_done, left)
        now = np.where(driving, np.minimum(now + needed_s, until), now)
    return now - depart
