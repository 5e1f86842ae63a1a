"""What can be taken out of the current plan: whole vehicles, and truck trips."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from daybefore._search.encoding.tables import Array
from daybefore._search.engine import Engine
from daybefore._search.kernels.records.day import FREIGHTER, NONE, TRUCK
from daybefore._search.kernels.records.plan import CUSTOMER, EARLIEST, LATEST, UNPINNED
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.solution import Solution


class Fleets:
    """Takes out the least used, with some chance in the choice. Their freight goes missing."""

    def __init__(self, engine: Engine, random: np.random.Generator) -> None:
        self._engine, self._current, self._random = engine, engine.current, random

    def sizes(self) -> list[int]:
        """How many vehicles each tier uses."""
        return list(self._current.totals["vehicles"].tolist())

    def surplus(self, tier: int) -> int:
        """How many of a tier's vehicles have a fixed cost, and are not needed for sheer size."""
        trips = self._engine.day.tables["types"]["max_trips"][:, None]
        needed = max(self._loads(tier, self._deliveries(tier), trips), int(tier == FREIGHTER))
        return min(len(self._free_vehicles(tier)), self.sizes()[tier] - needed)

    @contextmanager
    def keeping_needed_trips(self) -> Iterator[None]:
        """For a while, let no move close a truck trip that its zone needs for sheer size.

        Else leaving out a few heavy demands would pay for that trip, and by the time that they
        must be served, the plan would have no good place for it any more.
        """
        needed, stops = self._engine.workspace["needed_trips"], self._deliveries(TRUCK)
        zones = self._engine.day.tables["demands"]["zone"][stops["demand"]]
        needed[:] = [self._loads(TRUCK, stops[zones == zone], 1) for zone in range(len(needed))]
        yield
        needed[:] = 0

    def lacking_trips(self, plan: Solution) -> int:
        """How many of those trips the plan is short of, after some were taken out."""
        needed, trips = self._engine.workspace["needed_trips"], plan.trips()
        zones = plan.stops()["place"][trips["loading"][trips["tier"] == TRUCK]]
        return sum(max(0, int(count - (zones == zone).sum())) for zone, count in enumerate(needed))

    def _deliveries(self, tier: int) -> Array:
        """The customer stops whose freight a tier brings."""
        stops, demands = self._current.stops(), self._engine.day.tables["demands"]
        is_carried = (stops["truck_stop"] != NONE) | (tier == FREIGHTER)
        stops = stops[(stops["kind"] == CUSTOMER) & is_carried]
        return np.asarray(stops[~demands["is_pickup"][stops["demand"]]])

    def _loads(self, tier: int, stops: Array, trips: Array | int) -> int:
        """How many of a tier's largest vehicles the stops' freight fills, at so many trips each."""
        day, types = self._engine.day, self._engine.day.tables["types"]
        sizes = day.grid("piece_sizes", len(day.problem.demands))[stops["demand"]]
        load = (stops["pieces"][:, None] * sizes).sum(axis=0)
        rooms = day.grid("capacities", len(types)) * trips
        room = rooms[types["tier"] == tier].max(axis=0, initial=1e-9)
        return int(np.ceil(load / room - 1e-9).max(initial=0))

    def idle(self, tier: int, share: float) -> int:
        """How many of a tier's vehicles could go, if the rest worked for a share of its hours."""
        vehicles, times = self._current.vehicles(), self._current.stops()["at"]
        tiers = self._engine.day.tables["types"]["tier"][vehicles["type"]]
        if not len(fleet := vehicles[vehicles["used"] & (tiers == tier)]):
            return 0
        span = times[fleet["end"], EARLIEST].max() - times[fleet["start"], LATEST].min()
        return max(0, int(len(fleet) - fleet["busy"].sum() / (share * max(1.0, span))))

    def shrink(self, tier: int, count: int) -> None:
        """Take out some vehicles, cap both fleets at what is left, and insert what fits."""
        current, caps, free = self._current, self.sizes(), self._free_vehicles(tier)
        caps[tier] -= count
        self._engine.cap_fleets(caps)
        work = current.vehicles()["busy"][free] * self._random.uniform(1, 2, len(free))
        for vehicle in free[np.argsort(work)[:count]].tolist():
            current.perform(Task.EVICT_VEHICLE, vehicle)
        current.perform(Task.MAKE_VALID, True)
        current.perform(Task.FILL)

    def free_truck_trips(self) -> Array:
        """The truck trips that no pin keeps."""
        current = self._current
        trips = current.trips()
        owners = current.vehicles()[current.stops()["vehicle"][trips["loading"]]]
        is_free = (trips["visits"] > 0) & (owners["pin"] == UNPINNED)
        is_free[self._pinned_truck_stops()["trip"]] = False
        return np.flatnonzero(is_free)

    def empty_truck_trips(self, count: int) -> None:
        """Take out so many truck trips, or at times twice as many."""
        free = self.free_truck_trips()
        count *= 2 if self._random.random() < 0.3 else 1
        items = self._current.trips()["items"][free] * self._random.uniform(1, 4, len(free))
        self._empty(free[np.argsort(items)[:count]])

    def empty_light_truck_trips(self, most: float) -> bool:
        """Take out the truck trips that carry at most so many demands. Whether there were any."""
        free = self.free_truck_trips()
        if len(light := free[self._current.trips()["items"][free] <= most]):
            self._empty(light)
        return len(light) > 0

    def _empty(self, trips: Array) -> None:
        current = self._current
        for trip in trips.tolist():
            # The other part of a split demand may have been all that this trip carried.
            if current.trips()["visits"][trip] > 0:
                current.perform(Task.EVICT_TRIP, trip)
        current.perform(Task.MAKE_VALID, True)

    def _pinned_truck_stops(self) -> Array:
        """The truck stops that bring freight for a pinned day, from which it may not be taken."""
        stops, demands = self._current.stops(), self._engine.day.tables["demands"]
        by_truck = stops[(stops["kind"] == CUSTOMER) & (stops["truck_stop"] != NONE)]
        return np.asarray(stops.take(by_truck["truck_stop"][demands["locked"][by_truck["demand"]]]))

    def _free_vehicles(self, tier: int) -> Array:
        vehicles = self._current.vehicles()
        types = self._engine.day.tables["types"][vehicles["type"]]
        is_free = vehicles["used"] & (vehicles["pin"] == UNPINNED)
        is_free[self._pinned_truck_stops()["vehicle"]] = False
        return np.flatnonzero(is_free & (types["tier"] == tier) & (types["fixed"] > 0))
