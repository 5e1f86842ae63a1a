"""Taking vehicles and truck trips out of a plan. No single move pays for that."""

from collections.abc import Sequence

import numpy as np

from daybefore._search.encoding.tables import Array
from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.records.plan import CUSTOMER, UNPINNED
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.phases import tuning
from daybefore._search.phases.soft_search import SoftSearch

_TRIES_PER_TIER = 3
_TRIES_FOR_TRUCK_TRIPS = 5
# A try that left out less of one vehicle's demands than this is worth repeating.
_CLOSE, _CLOSE_IN_A_HURRY = 0.4, 0.15
_LEEWAY = 0.001  # Waiting for the last few demands would idle a large day.


class FleetReduction:
    """Takes something away, and has the soft search fit its freight into the rest."""

    def __init__(
        self, soft: SoftSearch, random: np.random.Generator, *, hurried: bool = False
    ) -> None:
        self._close = _CLOSE_IN_A_HURRY if hurried else _CLOSE
        self._soft, self._annealer, self._random = soft, soft.annealer, random
        self._engine = engine = soft.annealer.engine
        self._current, self._before = engine.current, engine.new_solution()
        self._demands = len(engine.day.problem.demands)
        self.goal = int(engine.current.totals["missing"])
        """How many demands may stay missing."""

    def shed_vehicles(self, until: float) -> None:
        """Go on while that works, on both tiers in turn. Quick gains double the stake."""
        stakes = dict.fromkeys((TRUCK, FREIGHTER), 1)
        tries, effort = dict.fromkeys(stakes, _TRIES_PER_TIER), dict.fromkeys(stakes, 0.0)
        while any(tries.values()) and (began := self._annealer.progress()) < until:
            tier = min((tier for tier in tries if tries[tier]), key=effort.__getitem__)
            stake = min(stakes[tier], self._surplus(tier))
            fleet = int(self._current.totals["vehicles"][tier])
            if stake < 1:
                tries[tier] = 0
                continue
            left_over = self._drop(tier, stake, until)
            took = self._annealer.progress() - began
            effort[tier] += took * (tuning.trucks_effort(self._demands) if tier == TRUCK else 1)
            if left_over == 0:
                is_quick = took < tuning.PATIENCE_TO_SHRINK / 8
                stakes[tier] = min(stake * (2 if is_quick else 1), 1 + fleet // 20)
            elif stake > 1:
                stakes[tier] = stake // 2
            else:
                tries[tier] = (
                    tries[tier] - 1 if left_over < self._close * self._demands / fleet else 0
                )

    def shed_new_vehicles(self, fleets: Sequence[int]) -> None:
        """Try to get back to the fleets that a plan had, before a few demands were added."""
        for tier in (FREIGHTER, TRUCK):
            while self._current.totals["vehicles"][tier] > fleets[tier] and self._surplus(tier) > 0:
                if self._drop(tier, 1, 1.0, patience=0.5):
                    break

    def shed_truck_trips(self, until: float) -> None:
        """Empty light truck trips. A result is kept if it has fewer trips, or costs less."""
        engine, before, current = self._engine, self._before, self._current
        tries = _TRIES_FOR_TRUCK_TRIPS
        while tries and self._annealer.progress() < until:
            trips = current.trips()
            owners = current.vehicles()[current.stops()["vehicle"][trips["loading"]]]
            free = (trips["visits"] > 0) & (owners["trips"] > 1) & (owners["pin"] == UNPINNED)
            free[self._pinned_truck_stops()["trip"]] = False
            if not free.any():
                return
            items = trips["items"] * self._random.uniform(1, 3, len(trips))
            before.copy_from(current)
            engine.cap_fleets(before.totals["vehicles"].tolist())
            engine.workspace["absences"][:] = 0
            current.perform(Task.EVICT_TRIP, int(np.where(free, items, np.inf).argmin()))
            current.perform(Task.MAKE_VALID, True)
            left_over = self._refit(until, tuning.PATIENCE_TO_SHRINK / 2, self._demands)
            has_fewer = current.totals["trips"][TRUCK] < before.totals["trips"][TRUCK]
            if left_over or not (has_fewer or current.objective() < before.objective() - 1e-6):
                engine.adopt(before)
                tries -= 1

    def _pinned_truck_stops(self) -> Array:
        """The truck stops that bring freight for a pinned day, from which it may not be taken."""
        stops, demands = self._current.stops(), self._engine.day.tables["demands"]
        by_truck = stops[(stops["kind"] == CUSTOMER) & (stops["truck_stop"] != NONE)]
        return np.asarray(stops.take(by_truck["truck_stop"][demands["locked"][by_truck["demand"]]]))

    def _candidates(self, tier: int) -> Array:
        vehicles = self._current.vehicles()
        types = self._engine.day.tables["types"][vehicles["type"]]
        free = vehicles["used"] & (vehicles["pin"] == UNPINNED)
        free[self._pinned_truck_stops()["vehicle"]] = False
        return np.flatnonzero(free & (types["tier"] == tier) & (types["fixed"] > 0))

    def _surplus(self, tier: int) -> int:
        """How many of a tier's vehicles have a fixed cost, and are not needed for sheer size."""
        day, stops = self._engine.day, self._current.stops()
        types, has_truck = day.tables["types"], stops["truck_stop"] != NONE
        carried = np.flatnonzero((stops["kind"] == CUSTOMER) & (has_truck | (tier == FREIGHTER)))
        carried = carried[~day.tables["demands"]["is_pickup"][stops["demand"][carried]]]
        sizes = day.grid("piece_sizes", self._demands)[stops["demand"][carried]]
        load = (stops["pieces"][carried, None] * sizes).sum(axis=0)
        rooms = day.grid("capacities", len(types)) * types["max_trips"][:, None]
        room = rooms[types["tier"] == tier].max(axis=0, initial=1e-9)
        needed = np.ceil(load / room - 1e-9).max(initial=1 if tier == FREIGHTER else 0)
        return min(
            len(self._candidates(tier)), int(self._current.totals["vehicles"][tier] - needed)
        )

    def _drop(
        self, tier: int, count: int, until: float, patience: float = tuning.PATIENCE_TO_SHRINK
    ) -> int:
        """Try to do with fewer vehicles. Returns 0, or about how many demands found no place."""
        engine, before, current = self._engine, self._before, self._current
        before.copy_from(current)
        candidates, caps = self._candidates(tier), before.totals["vehicles"].tolist()
        caps[tier] -= count
        engine.cap_fleets(caps)
        work = before.vehicles()["busy"][candidates] * self._random.uniform(1, 2, len(candidates))
        for vehicle in candidates[np.argsort(work)[:count]].tolist():
            current.perform(Task.EVICT_VEHICLE, vehicle)
        current.perform(Task.MAKE_VALID, True)
        current.perform(Task.FILL)
        share = count * self._demands / int(before.totals["vehicles"][tier])
        left_over = self._refit(until, patience, self._close * share)
        if left_over:
            self._soft.complete(current)
            is_dearer = current.objective() > before.objective()
            if is_dearer or current.totals["missing"] > self.goal or self._soft.excess_risk():
                engine.adopt(before)
        return left_over

    def _refit(self, until: float, patience: float, hopeless_from: float) -> int:
        """Serve what is missing under the caps on the fleets, and then lift those."""
        left_over = self._soft.reinsert_missing(
            self.goal, until, patience, int(_LEEWAY * self._demands), hopeless_from=hopeless_from
        )
        self._engine.cap_fleets()
        return left_over
