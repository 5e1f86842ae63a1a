"""Follows one demand along every way that it could take, as if it had the whole system to itself.

Each step is taken at a time that no plan can beat. So where every way meets an obstacle, no plan
serves the demand. Where one does not, a plan may or may not exist.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple, TypeVar

from daybefore._format.problem import (
    Demand,
    Depot,
    FreighterType,
    Problem,
    Satellite,
    TruckType,
    VehicleType,
    Zone,
)
from daybefore._format.values import Window
from daybefore._plans.hours import Span, Tier, earliest_slot, periods, spans, working_hours
from daybefore._reasons.bounds import NO_WAY, Bounds, Way

# More than the checker's tolerances add up to along one journey.
SLACK = 0.05

Place = TypeVar("Place", Zone, Satellite, Depot)


class Obstacle(IntEnum):
    """What stops a journey. A later one is nearer to success, and so is the one to report."""

    NO_ALLOWED_PLACE = 0
    NO_WAY_TO_HAND_OVER = 1
    NO_WAY_TO_CUSTOMER = 2
    SHORT_STAY = 3
    CLOSED = 4
    RANGE = 5
    DURATION = 6
    WINDOWS = 7
    SHIFT = 8


class Blocked(NamedTuple):
    """An obstacle, the place or type that it is about, and the least figure that would do."""

    obstacle: Obstacle
    subject: str = ""
    least: float = 0.0


class Departure(NamedTuple):
    """The earliest that a freighter can leave a place where it has loaded, and its way there."""

    time: float
    approach: Way


class Freight(NamedTuple):
    """All that the way to a freighter depends on. Many demands have it in common."""

    trucks: tuple[str, ...]
    zone: str | None
    available_from: float


class Journeys:
    """Earliest journeys through one day's system."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._freighters = {freighter.id: freighter for freighter in problem.freighter_types}
        self._tier_bounds = cache(self._make_bounds)
        self._departures = cache(self._earliest_departures)

    def obstacle(
        self, demand: Demand, trucks: Sequence[TruckType], freighters: Sequence[FreighterType]
    ) -> Blocked | None:
        """What stops the demand on these vehicles, or None if it may get through."""
        found = [Blocked(Obstacle.NO_ALLOWED_PLACE)]
        freight = Freight(tuple(one.id for one in trucks), demand.zone, demand.available_from or 0)
        for freighter in freighters:
            for blocked in self._deliveries(demand, freighter, freight):
                if blocked is None:
                    return None
                found.append(blocked)
        return _nearest_to_success(found)

    def _deliveries(
        self, demand: Demand, freighter: FreighterType, freight: Freight
    ) -> Iterator[Blocked | None]:
        """How the delivery ends from each place where the freighter might load it."""
        bounds, ends = self._bounds(freighter), self._shift(freighter)[1]
        depots = allowed(self._problem.depots, freighter.depots)
        home = _least(bounds.homeward(demand.location, depot.location) for depot in depots)
        windows, has_no_way_home = self._hours(demand.windows), self._is_no_way(bounds, home)
        for hub, departure in self._departures(freight, freighter.id):
            if isinstance(hub, Satellite) and not allowed([hub], demand.satellites):
                continue
            if isinstance(departure, Blocked):
                yield departure
                continue
            out = bounds.outward(hub.location, demand.location)
            parking_s = freighter.parking_s if out.metres or out.seconds else 0.0
            work_s = freighter.load_s + parking_s + demand.service_s
            parked = bounds.arrival(out, departure.time) + parking_s
            if has_no_way_home or self._is_no_way(bounds, out):
                yield Blocked(Obstacle.NO_WAY_TO_CUSTOMER)
            elif over := _over_limit(freighter, bounds, [departure.approach, out, home], work_s):
                yield over
            elif math.isinf(service := earliest_slot(windows, parked, 0.0, SLACK)):
                yield Blocked(Obstacle.WINDOWS, least=parked)
            elif (back := bounds.arrival(home, service + demand.service_s)) > ends + SLACK:
                yield Blocked(Obstacle.SHIFT, freighter.id, back)
            else:
                yield None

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
        bounds, depots = self._bounds(freighter), starting_depots(self._problem, freighter)
        approach = _least(bounds.outward(depot.location, hub.location) for depot in depots)
        if self._is_no_way(bounds, approach):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, hub.id)
        hours = self._hours(hub.open)
        if isinstance(hub, Satellite):
            hours = self._hours_with_a_bay(hub, "freighter", freighter.load_s)
            meeting_s = 0.0 if hub.storage_s else hub.sorting_s + freighter.load_s
            if hub.max_stay_s is not None and meeting_s > hub.max_stay_s + SLACK:
                return Blocked(Obstacle.SHORT_STAY, hub.id, meeting_s)
        arrival = bounds.arrival(approach, self._shift(freighter)[0])
        loading = earliest_slot(hours, max(ready, arrival), freighter.load_s, SLACK)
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
        if times := [result for result in results if not isinstance(result, Blocked)]:
            return min(times) + satellite.sorting_s
        blocked = [result for result in results if isinstance(result, Blocked)]
        return _nearest_to_success([Blocked(Obstacle.NO_ALLOWED_PLACE), *blocked])

    def _haul(
        self, truck: TruckType, zone: Zone, available: float, satellite: Satellite
    ) -> float | Blocked:
        bounds, (begins, ends) = self._bounds(truck), self._shift(truck)
        out = bounds.outward(zone.location, satellite.location)
        homes = allowed(self._problem.zones, truck.zones)
        home = _least(bounds.homeward(satellite.location, other.location) for other in homes)
        if self._is_no_way(bounds, out, home):
            return Blocked(Obstacle.NO_WAY_TO_HAND_OVER, satellite.id)
        if satellite.max_stay_s is not None and truck.unload_s > satellite.max_stay_s + SLACK:
            return Blocked(Obstacle.SHORT_STAY, satellite.id, truck.unload_s)
        loading = earliest_slot(self._hours(zone.open), max(begins, available), truck.load_s, SLACK)
        arrival = bounds.arrival(out, loading + truck.load_s)
        start = earliest_slot(
            self._hours_with_a_bay(satellite, "truck", truck.unload_s),
            arrival,
            truck.unload_s,
            SLACK,
        )
        if math.isinf(start):
            return Blocked(Obstacle.CLOSED, zone.id if math.isinf(loading) else satellite.id)
        if blocked := _over_limit(truck, bounds, [out, home], truck.load_s + truck.unload_s):
            return blocked
        back = bounds.arrival(home, start + truck.unload_s)
        return Blocked(Obstacle.SHIFT, truck.id, back) if back > ends + SLACK else start

    def _bounds(self, fleet: VehicleType) -> Bounds:
        return self._tier_bounds(fleet.profile, isinstance(fleet, TruckType))

    def _make_bounds(self, profile: str, for_trucks: bool) -> Bounds:
        problem = self._problem
        places: list[Zone | Satellite | Depot] = [*problem.zones, *problem.satellites]
        if not for_trucks:
            places += problem.depots
        doors = [] if for_trucks else [demand.location for demand in problem.demands]
        return Bounds(problem.profiles[profile], [place.location for place in places], doors)

    def _shift(self, fleet: VehicleType) -> Span:
        return working_hours(self._problem.horizon, fleet.shift)

    def _hours(self, windows: Sequence[Window] | None) -> list[Span]:
        """Absent windows never close here, so that the horizon's end is reported as a shift's."""
        return [Span(0.0, math.inf)] if windows is None else spans(windows, self._problem.horizon)

    def _hours_with_a_bay(self, satellite: Satellite, tier: Tier, work_s: float) -> list[Span]:
        """The hours in which a satellite has a bay for a tier. A stay of no length needs none."""
        calendar = periods(satellite, self._problem.horizon)
        usable = [span for span, bays in calendar if bays[tier] or work_s <= SLACK]
        return self._hours(None) if usable and satellite.open is None else usable

    def _is_no_way(self, bounds: Bounds, *ways: Way) -> bool:
        """A way that outlasts the horizon is none: some matrices mark a gap by a huge number."""
        horizon = self._problem.horizon
        return any(bounds.quickest_s(way) > horizon.end - horizon.start + SLACK for way in ways)


def starting_depots(problem: Problem, freighter: FreighterType) -> list[Depot]:
    """The depots from which a freighter of this type can start."""
    return [
        depot
        for depot in allowed(problem.depots, freighter.depots)
        if depot.capacity != 0 and (depot.fleet is None or depot.fleet.get(freighter.id))
    ]


def allowed(places: Sequence[Place], *lists: list[str] | None) -> list[Place]:
    """The places that are on every list. An absent list allows all."""
    return [one for one in places if all(names is None or one.id in names for names in lists)]


def _nearest_to_success(found: Iterable[Blocked]) -> Blocked:
    return max(found, key=lambda blocked: (blocked.obstacle, -blocked.least))


def _least(ways: Iterable[Way]) -> Way:
    return Way(*map(min, zip(NO_WAY, *ways, strict=True)))


def _over_limit(
    fleet: VehicleType, bounds: Bounds, ways: list[Way], work_s: float
) -> Blocked | None:
    if (
        fleet.range_m is not None
        and (metres := sum(way.metres for way in ways)) > fleet.range_m + SLACK
    ):
        return Blocked(Obstacle.RANGE, fleet.id, metres)
    if fleet.max_duration_s is not None:
        seconds = work_s + sum(map(bounds.quickest_s, ways))
        if seconds > fleet.max_duration_s + SLACK:
            return Blocked(Obstacle.DURATION, fleet.id, seconds)
    return None
