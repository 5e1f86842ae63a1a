"""What can be kept of a given plan, leaving its times aside: who goes where, and with what.

The plan may be a rough draft, or made for a day that has changed since. Whatever breaks a rule
on places, products, sizes or numbers is left out here; the kernels see to the times.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.enlisting import Enlistment
from daybefore._search.encoding.tables import Array
from daybefore._search.kernels.records.day import (
    DEPOT,
    FREIGHTER,
    NONE,
    SATELLITE,
    SIZE_TOLERANCE,
    TRUCK,
    ZONE,
)
from daybefore._solving.job import Underway


@dataclass(eq=False)
class Call:
    """A stop that the day allows. `position` is its place in the vehicle's given day."""

    stop: Stop
    position: int
    site: int = NONE
    items: list["Item"] = field(default_factory=list)
    """What a freighter serves at this customer, or a truck moves at this satellite."""


@dataclass(eq=False)
class Trip:
    """A run of a truck's satellites or a freighter's customers, and the stops on either side."""

    origin: Call
    calls: list[Call]
    end: Call | None
    loads: dict[bool, Array | float] = field(default_factory=lambda: {False: 0.0, True: 0.0})
    """What it delivers, and what it picks up."""
    products: set[str | None] = field(default_factory=set)

    def carries(self, *, pickups: bool) -> bool:
        """Whether it has any pickup, or any delivery."""
        return any(item.is_pickup == pickups for call in self.calls for item in call.items)


@dataclass(eq=False)
class Route:
    """A vehicle's day. `origin` is its place among the plan's trucks, then its freighters."""

    vehicle: Vehicle
    origin: int
    type: int
    start: int
    end: int
    sites: dict[int, Call] = field(default_factory=dict)
    """Its stops that are not inside a trip, by position."""
    trips: list[Trip] = field(default_factory=list)


@dataclass(eq=False)
class Item:
    """A demand or a part, with the truck that the plan has for it."""

    demand: int
    pieces: int
    is_pickup: bool
    truck: tuple[Route, Trip, Call] | None = None
    source: Call | int | None = None
    """Where a freighter has it from, or leaves it: the truck's call, or a site with no truck."""


class Outline:
    """The routes of a plan, less all that the day does not allow."""

    def __init__(self, day: Day, plan: Plan, left_out: set[int]) -> None:
        self._day, self._types, self._sites = day, day.tables["types"], day.tables["sites"]
        self._calls_at = day.grid("calls_at", len(day.crews))
        self.items = self._find_items(plan, left_out)
        self.routes: list[Route] = []
        vehicles = [*plan.trucks, *plan.freighters]
        enlistment = Enlistment(day, vehicles)
        for origin, vehicle in enumerate(vehicles):
            tier = TRUCK if origin < len(plan.trucks) else FREIGHTER
            if not vehicle.stops or is_dropped(vehicle, day.underway):
                continue
            if enlisted := enlistment.enlist(vehicle, tier):
                self.routes.append(Route(vehicle, origin, *enlisted))
                self._read_trips(self.routes[-1], tier)
        self._drop_incomplete_demands()

    def _find_items(self, plan: Plan, left_out: set[int]) -> dict[str, Item]:
        numbers, demands = self._day.demand_number, self._day.problem.demands
        pieces = self._day.tables["demands"]["pieces"].tolist()
        found = {name: (number, pieces[number]) for name, number in numbers.items()}
        found |= {p.id: (numbers[p.demand], p.pieces) for p in plan.parts if p.demand in numbers}
        return {
            name: Item(number, count, demands[number].is_pickup)
            for name, (number, count) in found.items()
            if number not in left_out and count > 0
        }

    def _call(self, route: Route, position: int, *kinds: int) -> Call | None:
        stop = route.vehicle.stops[position]
        site = self._day.site_number.get(stop.place)
        if site is None or stop.kind == "customer" or self._sites["kind"][site] not in kinds:
            return None
        return Call(stop, position, site) if self._calls_at[route.type, site] else None

    def _read_trips(self, route: Route, tier: int) -> None:
        stops, inner = route.vehicle.stops, "satellite" if tier == TRUCK else "customer"
        kinds = (ZONE,) if tier == TRUCK else (ZONE, SATELLITE, DEPOT)
        for position, stop in enumerate(stops):
            if stop.kind != inner and (call := self._call(route, position, *kinds)):
                route.sites[position] = call
        for is_trip, run in itertools.groupby(range(len(stops)), lambda n: stops[n].kind == inner):
            positions = list(run)
            origin = route.sites.get(positions[0] - 1)
            if is_trip and origin and len(route.trips) < self._types["max_trips"][route.type]:
                trip = Trip(origin, [], route.sites.get(positions[-1] + 1))
                route.trips.append(trip)
                for position in positions:
                    (self._read_visit if tier == TRUCK else self._read_customer)(
                        route, trip, position
                    )

    def _read_visit(self, route: Route, trip: Trip, position: int) -> None:
        call = self._call(route, position, SATELLITE)
        if call is None or len(trip.calls) >= self._types["max_stops"][route.type]:
            return
        trip.calls.append(call)
        for item in self._items_at(call.stop):
            zone = trip.end if item.is_pickup else trip.origin
            wanted = self._day.tables["demands"]["zone"][item.demand]
            if (
                zone
                and wanted in (NONE, zone.site)
                and not item.truck
                and self._load(route, trip, item)
            ):
                item.truck = route, trip, call

    def _read_customer(self, route: Route, trip: Trip, position: int) -> None:
        call = Call(route.vehicle.stops[position], position)
        passes = self._day.grid("passes", len(self._day.problem.demands))
        trip.calls.append(call)
        for item in self._items_at(call.stop):
            transfer = trip.end if item.is_pickup else trip.origin
            if (
                transfer is None
                or item.source is not None
                or not passes[item.demand, transfer.site]
            ):
                continue
            source: Call | int = transfer.site
            if self._sites["kind"][transfer.site] == SATELLITE:
                if item.truck is None or item.truck[2].site != transfer.site:
                    continue
                source = item.truck[2]
            if self._load(route, trip, item):
                item.source = source
                call.items.append(item)

    def _items_at(self, stop: Stop) -> Iterator[Item]:
        """The known items that a stop moves the right way: deliveries off, and pickups on."""
        for names, is_pickup in ((stop.unload, False), (stop.load, True)):
            for item in filter(None, map(self.items.get, names)):
                if item.is_pickup == is_pickup:
                    yield item

    def _load(self, route: Route, trip: Trip, item: Item) -> bool:
        """Put an item on a trip, if it fits. The kernels check freight that goes both ways."""
        day, problem = self._day, self._day.problem
        if not day.grid("carries", day.shape["families"])[
            day.crews[route.type].family, item.demand
        ]:
            return False
        size = day.grid("piece_sizes", len(problem.demands))[item.demand] * item.pieces
        load = trip.loads[item.is_pickup] + size
        if (load > day.grid("capacities", len(day.crews))[route.type] + SIZE_TOLERANCE).any():
            return False
        product = problem.demands[item.demand].product
        if any(
            product in pair and trip.products & set(pair) - {product}
            for pair in problem.incompatible
        ):
            return False
        trip.loads[item.is_pickup] = load
        trip.products.add(product)
        return True

    def _drop_incomplete_demands(self) -> None:
        calls = [call for route in self.routes for trip in route.trips for call in trip.calls]
        parts = defaultdict(list)
        for call in calls:
            for item in call.items:
                parts[item.demand].append(item)
        whole = {demand for demand, items in parts.items() if self._is_whole(demand, items)}
        for call in calls:
            call.items = [item for item in call.items if item.demand in whole]
        for demand in sorted(whole):
            for item in parts[demand]:
                if isinstance(item.source, Call):
                    item.source.items.append(item)

    def _is_whole(self, demand: int, items: list[Item]) -> bool:
        row = self._day.tables["demands"][demand]
        sources, pieces = {item.source for item in items}, sum(item.pieces for item in items)
        one_source = self._day.problem.split != "last_leg" or len(sources) == 1
        return bool(pieces == row["pieces"] and len(items) <= row["max_parts"] and one_source)


def is_dropped(vehicle: Vehicle, underway: Underway | None) -> bool:
    """Whether a vehicle is out, and has loaded nothing."""
    if underway is None or vehicle.id not in underway.out:
        return False
    return not any(stop.load for stop in vehicle.stops[: underway.begun.get(vehicle.id, 0)])
