"""Follows one pickup along every way that it could take, each at its earliest."""

import math
from collections.abc import Iterator, Sequence

from daybefore._format.problem import Demand, Depot, FreighterType, Satellite, TruckType, Zone
from daybefore._reasons.system import (
    SLACK,
    Blocked,
    Obstacle,
    System,
    allowed,
    least,
    nearest_to_success,
)

Site = Zone | Satellite | Depot


class Pickups:
    """Earliest journeys from the customers back to the zones."""

    def __init__(self, system: System) -> None:
        self._system, self._problem = system, system.problem

    def obstacle(
        self, demand: Demand, trucks: Sequence[TruckType], freighters: Sequence[FreighterType]
    ) -> Blocked | None:
        """What stops the demand on these vehicles, or None if it may get through."""
        zones = [zone for zone in self._problem.zones if demand.zone in (None, zone.id)]
        return nearest_to_success(
            self._ending(demand, freighter, site, hauls)
            for freighter in freighters
            for site, hauls in self._sites(demand, freighter, trucks, zones)
        )

    def _sites(
        self,
        demand: Demand,
        freighter: FreighterType,
        trucks: Sequence[TruckType],
        zones: list[Zone],
    ) -> Iterator[tuple[Site, list[tuple[TruckType, Zone]]]]:
        """Where a freighter may leave it; for a satellite, with the trucks and zones from there."""
        if demand.zone is None:
            yield from ((depot, []) for depot in allowed(self._problem.depots, freighter.depots))
        yield from ((zone, []) for zone in allowed(zones, freighter.zones) if zone.direct)
        for satellite in allowed(self._problem.satellites, freighter.satellites, demand.satellites):
            calling = [truck for truck in trucks if allowed([satellite], truck.satellites)]
            if hauls := [
                (truck, zone) for truck in calling for zone in allowed(zones, truck.zones)
            ]:
                yield satellite, hauls

    def _ending(
        self,
        demand: Demand,
        freighter: FreighterType,
        site: Site,
        hauls: list[tuple[TruckType, Zone]],
    ) -> Blocked | None:
        system, bounds = self._system, self._system.bounds(freighter)
        out = least(
            bounds.outward(one.location, demand.location)
            for one in system.starting_depots(freighter)
        )
        onward = bounds.homeward(demand.location, site.location)
        depots = allowed(self._problem.depots, freighter.depots)
        home = least(bounds.homeward(site.location, depot.location) for depot in depots)
        if system.is_no_way(freighter, home):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, site.id)
        if system.is_no_way(freighter, out, onward):
            return Blocked(Obstacle.NO_WAY_TO_CUSTOMER)
        parking_s = self._parking_s(demand, freighter)
        unloading_s = freighter.load_s if isinstance(site, Satellite) else 0.0
        ways, work_s = [out, onward, home], parking_s + demand.service_s + unloading_s
        if over := system.over_limit(freighter, ways, work_s):
            return over
        parked = bounds.arrival(out, system.shift(freighter).start) + parking_s
        if math.isinf(service := system.slot(demand.windows, parked)):
            return Blocked(Obstacle.WINDOWS, least=parked)
        left = bounds.arrival(onward, service + demand.service_s)
        if isinstance(site, Satellite):
            left = system.bay(site, "freighter", left, unloading_s) + unloading_s
        elif isinstance(site, Zone):
            left = system.slot(site.open, left)
        if math.isinf(left):
            return Blocked(Obstacle.CLOSED, site.id)
        over = system.over_shift(freighter, ways, work_s, bounds.arrival(home, left))
        if over or not isinstance(site, Satellite):
            return over
        return nearest_to_success(
            self._haul(truck, site, zone, left, unloading_s) for truck, zone in hauls
        )

    def _parking_s(self, demand: Demand, freighter: FreighterType) -> float:
        """No parking is due at a customer who shares the location of a stop of another kind."""
        problem, bounds = self._problem, self._system.bounds(freighter)
        sites: list[Site] = [*problem.depots, *problem.satellites, *problem.zones]
        is_apart = all(any(bounds.outward(site.location, demand.location)) for site in sites)
        return freighter.parking_s if is_apart else 0.0

    def _haul(
        self, truck: TruckType, satellite: Satellite, zone: Zone, left: float, unloading_s: float
    ) -> Blocked | None:
        system, bounds = self._system, self._system.bounds(truck)
        out = least(
            bounds.outward(one.location, satellite.location) for one in system.starting_zones(truck)
        )
        ways = [out, bounds.homeward(satellite.location, zone.location)]
        if system.is_no_way(truck, *ways):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, satellite.id)
        stay_s = max(truck.unload_s, 0.0 if satellite.storage_s else unloading_s)
        if satellite.max_stay_s is not None and stay_s > satellite.max_stay_s + SLACK:
            return Blocked(Obstacle.SHORT_STAY, satellite.id, stay_s)
        there = max(bounds.arrival(out, system.shift(truck).start), left - stay_s)
        start = system.bay(satellite, "truck", there, stay_s)
        back = system.slot(zone.open, bounds.arrival(ways[1], start + stay_s))
        if math.isinf(back):
            return Blocked(Obstacle.CLOSED, satellite.id if math.isinf(start) else zone.id)
        return system.over_limit(truck, ways, stay_s) or system.over_shift(
            truck, ways, stay_s, back
        )
