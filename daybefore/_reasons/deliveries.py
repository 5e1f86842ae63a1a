"""Follows one delivery along every way that it could take, each at its earliest."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from daybefore._format.problem import Demand, FreighterType, Satellite, TruckType, Zone
from daybefore._reasons.bounds import Way
from daybefore._reasons.system import (
    SLACK,
    Blocked,
    Obstacle,
    System,
    allowed,
    least,
    nearest_to_success,
)


class Departure(NamedTuple):
    """The earliest that a freighter can leave a place where it has loaded, and its way there."""

    time: float
    approach: Way


class Freight(NamedTuple):
    """All that the way to a freighter depends on. Many demands have it in common."""

    trucks: tuple[str, ...]
    zone: str | None
    available_from: float


class Deliveries:
    """Earliest journeys from the zones to the customers."""

    def __init__(self, system: System) -> None:
        self._system, self._problem = system, system.problem
        self._freighters = {freighter.id: freighter for freighter in system.problem.freighter_types}
        self._departures = cache(self._earliest_departures)

    def obstacle(
        self, demand: Demand, trucks: Sequence[TruckType], freighters: Sequence[FreighterType]
    ) -> Blocked | None:
        """What stops the demand on these vehicles, or None if it may get through."""
        freight = Freight(tuple(one.id for one in trucks), demand.zone, demand.available_from or 0)
        return nearest_to_success(
            ending
            for freighter in freighters
            for ending in self._endings(demand, freighter, freight)
        )

    def _endings(
        self, demand: Demand, freighter: FreighterType, freight: Freight
    ) -> Iterator[Blocked | None]:
        """How the delivery ends from each place where the freighter might load it."""
        system, bounds = self._system, self._system.bounds(freighter)
        depots = allowed(self._problem.depots, freighter.depots)
        home = least(bounds.homeward(demand.location, depot.location) for depot in depots)
        for hub, departure in self._departures(freight, freighter.id):
            if isinstance(hub, Satellite) and not allowed([hub], demand.satellites):
                continue
            if isinstance(departure, Blocked):
                yield departure
                continue
            out = bounds.outward(hub.location, demand.location)
            parking_s = freighter.parking_s if out.metres or out.seconds else 0.0
            ways, work_s = (
                [departure.approach, out, home],
                freighter.load_s + parking_s + demand.service_s,
            )
            parked = bounds.arrival(out, departure.time) + parking_s
            if system.is_no_way(freighter, out, home):
                yield Blocked(Obstacle.NO_WAY_TO_CUSTOMER)
            elif over := system.over_limit(freighter, ways, work_s):
                yield over
            elif math.isinf(service := system.slot(demand.windows, parked)):
                yield Blocked(Obstacle.WINDOWS, least=parked)
            else:
                back = bounds.arrival(home, service + demand.service_s)
                yield system.over_shift(freighter, ways, work_s, back)

    def _earliest_departures(
        self, freight: Freight, freighter_id: str
    ) -> list[tuple[Zone | Satellite, Departure | Blocked]]:
        freighter = self._freighters[freighter_id]
        zones = [zone for zone in self._problem.zones if freight.zone in (None, zone.id)]
        hubs: list[Zone | Satellite] = [
            *allowed([zone for zone in zones if zone.direct], freighter.zones),
            *allowed(self._problem.satellites, freighter.satellites),
        ]
        departures: list[tuple[Zone | Satellite, Departure | Blocked]] = []
        for hub in hubs:
            ready: float | Blocked = freight.available_from
            if isinstance(hub, Satellite):
                ready = self._sorted_at(hub, freight, zones)
            loaded = ready if isinstance(ready, Blocked) else self._load(freighter, hub, ready)
            departures.append((hub, loaded))
        return departures

    def _load(
        self, freighter: FreighterType, hub: Zone | Satellite, ready: float
    ) -> Departure | Blocked:
        system, bounds = self._system, self._system.bounds(freighter)
        depots = system.starting_depots(freighter)
        approach = least(bounds.outward(depot.location, hub.location) for depot in depots)
        if system.is_no_way(freighter, approach):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, hub.id)
        ready = max(ready, bounds.arrival(approach, system.shift(freighter).start))
        if isinstance(hub, Zone):
            loading = system.slot(hub.open, ready, freighter.load_s)
        else:
            meeting_s = 0.0 if hub.storage_s else hub.sorting_s + freighter.load_s
            if hub.max_stay_s is not None and meeting_s > hub.max_stay_s + SLACK:
                return Blocked(Obstacle.SHORT_STAY, hub.id, meeting_s)
            loading = system.bay(hub, "freighter", ready, freighter.load_s)
        if math.isinf(loading):
            return Blocked(Obstacle.CLOSED, hub.id)
        return Departure(loading + freighter.load_s, approach)

    def _sorted_at(
        self, satellite: Satellite, freight: Freight, zones: list[Zone]
    ) -> float | Blocked:
        """When the freight is first ready to be taken at a satellite."""
        results = [
            self._haul(truck, zone, freight.available_from, satellite)
            for truck in self._problem.truck_types
            if truck.id in freight.trucks and allowed([satellite], truck.satellites)
            for zone in allowed(zones, truck.zones)
        ]
        times = [result for result in results if not isinstance(result, Blocked)]
        endings = (result if isinstance(result, Blocked) else None for result in results)
        return nearest_to_success(endings) or min(times) + satellite.sorting_s

    def _haul(
        self, truck: TruckType, zone: Zone, available: float, satellite: Satellite
    ) -> float | Blocked:
        system, bounds = self._system, self._system.bounds(truck)
        approach = least(
            bounds.outward(one.location, zone.location) for one in system.starting_zones(truck)
        )
        out = bounds.outward(zone.location, satellite.location)
        homes = allowed(self._problem.zones, truck.zones)
        home = least(bounds.homeward(satellite.location, other.location) for other in homes)
        ways, work_s = [approach, out, home], truck.load_s + truck.unload_s
        if system.is_no_way(truck, *ways):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, satellite.id)
        if satellite.max_stay_s is not None and truck.unload_s > satellite.max_stay_s + SLACK:
            return Blocked(Obstacle.SHORT_STAY, satellite.id, truck.unload_s)
        ready = max(available, bounds.arrival(approach, system.shift(truck).start))
        loading = system.slot(zone.open, ready, truck.load_s)
        start = system.bay(
            satellite, "truck", bounds.arrival(out, loading + truck.load_s), truck.unload_s
        )
        if math.isinf(start):
            return Blocked(Obstacle.CLOSED, zone.id if math.isinf(loading) else satellite.id)
        back = bounds.arrival(home, start + truck.unload_s)
        return (
            system.over_limit(truck, ways, work_s)
            or system.over_shift(truck, ways, work_s, back)
            or start
        )
