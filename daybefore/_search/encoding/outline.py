"""What can be kept of a given plan, leaving its times aside: who goes where, and with what.

The plan may be a rough draft, or made for a day that has changed since. Whatever breaks a rule
on places, products, sizes or numbers is left out here; the kernels see to the times.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Array
from daybefore._search.kernels.records.day import (
    DEPOT,
    ENDS_ANYWHERE,
    FREIGHTER,
    NONE,
    SATELLITE,
    SIZE_TOLERANCE,
    TRUCK,
    ZONE,
)


@dataclass(eq=False)
class Call:
    """A stop at a site."""

    stop: Stop
    site: int
    brings: int = 0


@dataclass(eq=False)
class Delivery:
    """A stop at a customer, for one demand or part."""

    stop: Stop
    demand: int
    pieces: int
    feed: Call | None


@dataclass(eq=False)
class Trip:
    """A loading, then a truck's calls or a freighter's deliveries; and the rest before it."""

    loading: Call
    rest: Call | None = None
    calls: list[Call] = field(default_factory=list)
    deliveries: list[Delivery] = field(default_factory=list)
    load: Array | float = 0.0
    products: set[str | None] = field(default_factory=set)


@dataclass(eq=False)
class Route:
    """A vehicle's day. `origin` is its place among the plan's trucks, then its freighters."""

    vehicle: Vehicle
    origin: int
    type: int
    start: int = NONE
    end: int = NONE
    trips: list[Trip] = field(default_factory=list)


class Outline:
    """The routes of a plan, less all that the day does not allow."""

    def __init__(self, day: Day, plan: Plan, left_out: set[int]) -> None:
        self._day, self._types, self._sites = day, day.tables["types"], day.tables["sites"]
        self._calls_at = day.grid("calls_at", day.types)
        self._used: Counter[tuple[object, ...]] = Counter()
        self._items = self._find_items(plan, left_out)
        self._feeds: dict[str, Call] = {}
        self.routes: list[Route] = []
        for origin, vehicle in enumerate([*plan.trucks, *plan.freighters]):
            self._read_vehicle(vehicle, origin, TRUCK if origin < len(plan.trucks) else FREIGHTER)
        self._drop_incomplete_demands()

    def _find_items(self, plan: Plan, left_out: set[int]) -> dict[str, tuple[int, int]]:
        numbers, pieces = self._day.demand_number, self._day.tables["demands"]["pieces"].tolist()
        items = {name: (number, pieces[number]) for name, number in numbers.items()}
        items |= {p.id: (numbers[p.demand], p.pieces) for p in plan.parts if p.demand in numbers}
        return {
            name: item for name, item in items.items() if item[0] not in left_out and item[1] > 0
        }

    def _read_vehicle(self, vehicle: Vehicle, origin: int, tier: int) -> None:
        kind = self._day.type_number.get(vehicle.type)
        if kind is None or self._types["tier"][kind] != tier or not vehicle.stops:
            return
        route = Route(vehicle, origin, kind)
        if self._used["type", kind] >= self._types["count"][kind]:
            return
        if tier == FREIGHTER and not self._take_depots(route):
            return
        self._used["type", kind] += 1
        (self._read_truck if tier == TRUCK else self._read_freighter)(route)
        self.routes.append(route)

    def _call(self, route: Route, stop: Stop, *kinds: int) -> Call | None:
        site = self._day.site_number.get(stop.place)
        if site is None or stop.kind == "customer" or self._sites["kind"][site] not in kinds:
            return None
        return Call(stop, site) if self._calls_at[route.type, site] else None

    def _take_depots(self, route: Route) -> bool:
        stops, kind = route.vehicle.stops, route.type
        allowed = np.flatnonzero((self._sites["kind"] == DEPOT) & self._calls_at[kind]).tolist()
        fleets, capacity = self._day.grid("fleets", self._day.sites), self._sites["capacity"]
        ends = [site for site in allowed if self._used["ends", site] < capacity[site]]
        starts = [
            site
            for site in (allowed if self._types["ends_at"][kind] == ENDS_ANYWHERE else ends)
            if self._used["starts", site] < capacity[site]
            and self._used[site, kind] < fleets[site, kind]
        ]
        if not starts or not ends:
            return False
        start, end = (self._day.site_number.get(stop.place, NONE) for stop in (stops[0], stops[-1]))
        route.start = route.end = start if start in starts else starts[0]
        if self._types["ends_at"][kind] == ENDS_ANYWHERE:
            route.end = end if end in ends else ends[0]
        self._used.update([("starts", route.start), ("ends", route.end), (route.start, kind)])
        return True

    def _begin_trip(self, route: Route, loading: Call | None) -> Trip | None:
        if loading is None or len(route.trips) >= self._types["max_trips"][route.type]:
            return None
        route.trips.append(Trip(loading))
        return route.trips[-1]

    def _read_truck(self, route: Route) -> None:
        trip = zone = None
        for stop in route.vehicle.stops:
            if stop.kind == "zone":
                trip, zone = None, self._call(route, stop, ZONE)
            elif call := self._call(route, stop, SATELLITE):
                trip = trip or self._begin_trip(route, zone)
                if trip is None or len(trip.calls) >= self._types["max_stops"][route.type]:
                    continue
                trip.calls.append(call)
                for item in stop.unload:
                    if item in self._items and self._load(route, trip, *self._items[item]):
                        self._feeds[item] = call

    def _read_freighter(self, route: Route) -> None:
        trip = rest = None
        passes = self._day.grid("passes", self._day.problem.demands)
        for position, stop in enumerate(route.vehicle.stops):
            if stop.kind == "depot":
                trip, rest = None, self._call(route, stop, DEPOT) if position > 0 else None
            elif stop.kind != "customer":
                if trip := self._begin_trip(route, self._call(route, stop, ZONE, SATELLITE)):
                    trip.rest, rest = rest, None
            elif trip is not None:
                for item in filter(self._items.__contains__, stop.unload):
                    (demand, pieces), site = self._items.pop(item), trip.loading.site
                    feed = self._feeds.get(item) if self._sites["kind"][site] == SATELLITE else None
                    is_fed = self._sites["kind"][site] == ZONE or (feed and feed.site == site)
                    if is_fed and passes[demand, site] and self._load(route, trip, demand, pieces):
                        trip.deliveries.append(Delivery(stop, demand, pieces, feed))

    def _load(self, route: Route, trip: Trip, demand: int, pieces: int) -> bool:
        """Put pieces on a trip, if they fit."""
        day, site = self._day, trip.loading.site
        wanted = day.problem.demands[demand].zone
        if self._sites["kind"][site] == ZONE and wanted not in (None, day.sites[site].id):
            return False
        if not day.grid("carries", day.types)[route.type, demand]:
            return False
        load = trip.load + day.grid("piece_sizes", day.problem.demands)[demand] * pieces
        if (load > day.grid("capacities", day.types)[route.type] + SIZE_TOLERANCE).any():
            return False
        product = day.problem.demands[demand].product
        if any(
            product in pair and trip.products & set(pair) - {product}
            for pair in day.problem.incompatible
        ):
            return False
        trip.load = load
        trip.products.add(product)
        return True

    def _drop_incomplete_demands(self) -> None:
        trips = [trip for route in self.routes for trip in route.trips]
        parts = defaultdict(list)
        for trip in trips:
            for delivery in trip.deliveries:
                parts[delivery.demand].append((delivery.pieces, delivery.feed or trip.loading.site))
        whole = {demand for demand in parts if self._is_whole(demand, parts[demand])}
        for trip in trips:
            trip.deliveries = [delivery for delivery in trip.deliveries if delivery.demand in whole]
            for delivery in trip.deliveries:
                if delivery.feed is not None:
                    delivery.feed.brings += 1

    def _is_whole(self, demand: int, parts: list[tuple[int, Call | int]]) -> bool:
        row = self._day.tables["demands"][demand]
        pieces, sources = zip(*parts, strict=True)
        one_source = self._day.problem.split != "last_leg" or len(set(sources)) == 1
        return bool(sum(pieces) == row["pieces"] and len(parts) <= row["max_parts"] and one_source)
