"""A problem as the models read it: records by id, with every absent limit filled in."""

import math
from collections.abc import Iterable, Sequence

from daybefore._format.problem import (
    Demand,
    Depot,
    FreighterType,
    Problem,
    Satellite,
    VehicleType,
    Zone,
)
from daybefore._format.values import Location, Size, Window
from daybefore._plans import hours
from daybefore._plans.hours import Span as Span
from daybefore._plans.travel import Travel, same_place, travel_by_profile

Site = Satellite | Zone
"""Where a vehicle loads."""
Garage = Depot | Zone
"""Where a vehicle starts, ends, and may wait without limit."""

SIZE_TOLERANCE = 5e-7


class Day:
    """Answers what a problem allows."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.horizon = Span(problem.horizon.start, problem.horizon.end)
        self.zones = {zone.id: zone for zone in problem.zones}
        self.satellites = {satellite.id: satellite for satellite in problem.satellites}
        self.demands = {demand.id: demand for demand in problem.demands}
        self.truck_types = {kind.id: kind for kind in problem.truck_types if _usable(kind)}
        self.freighter_types = {kind.id: kind for kind in problem.freighter_types if _usable(kind)}
        self._travel = travel_by_profile(problem)
        self._incompatible = {frozenset(pair) for pair in problem.incompatible}

    def travel(self, kind: VehicleType) -> Travel:
        """How a vehicle type travels."""
        return self._travel[kind.profile]

    def site(self, name: str) -> Site:
        """A satellite or a zone, by its id."""
        return self.satellites.get(name) or self.zones[name]

    def shift(self, kind: VehicleType) -> Span:
        """The part of the horizon in which a vehicle type works."""
        return hours.working_hours(self.problem.horizon, kind.shift)

    def spans(self, windows: Sequence[Window] | None) -> list[Span]:
        """A calendar or a demand's windows, in order, with those that touch joined."""
        return hours.spans(windows, self.problem.horizon)

    def span_at(self, windows: Sequence[Window] | None, time: float) -> Span:
        """The span that holds a time, or else the nearest."""
        return hours.span_at(self.spans(windows), time)

    def bays(self, satellite: Satellite, field: str) -> list[tuple[Span, float]]:
        """The `truck_bays` or the `freighter_bays` in each window of a satellite's calendar."""
        tier: hours.Tier = "truck" if field == "truck_bays" else "freighter"
        return [(span, bays[tier]) for span, bays in hours.periods(satellite, self.problem.horizon)]

    def garages(self, kind: VehicleType) -> list[Garage]:
        """A freighter type's depots, or a truck type's zones."""
        if isinstance(kind, FreighterType):
            return [depot for depot in self.problem.depots if allows(kind.depots, depot.id)]
        return [zone for zone in self.problem.zones if allows(kind.zones, zone.id)]

    def sites(self, demand: Demand) -> list[Site]:
        """Where a freighter may load a demand."""
        satellites = [s for s in self.problem.satellites if allows(demand.satellites, s.id)]
        return [*satellites, *(zone for zone in self.origins(demand) if zone.direct)]

    def origins(self, demand: Demand) -> list[Zone]:
        """The zones that have a demand's freight."""
        return self.problem.zones if demand.zone is None else [self.zones[demand.zone]]

    def clash(self, product: str | None, other: str | None) -> bool:
        """Whether two products must never share a trip."""
        return frozenset((product, other)) in self._incompatible


def limit(value: float | None) -> float:
    """An absent limit is no limit."""
    return math.inf if value is None else value


def allows(allowed: Sequence[str] | None, name: str | None) -> bool:
    """An absent list allows all, and every list allows what has no name."""
    return allowed is None or name is None or name in allowed


def may_stop(kind: VehicleType, site: Site) -> bool:
    """Whether a vehicle type is allowed at a zone or a satellite."""
    return allows(kind.zones if isinstance(site, Zone) else kind.satellites, site.id)


def may_start(kind: VehicleType, garage: Garage) -> float:
    """How many of a type may start at a garage, if no other vehicle does."""
    if isinstance(garage, Zone):
        return limit(kind.count)
    own = math.inf if garage.fleet is None else garage.fleet.get(kind.id, 0)
    return min(own, limit(garage.capacity), limit(kind.count))


def fits(size: Size, kind: VehicleType) -> bool:
    """Whether one trip can hold a size."""
    return all(size.get(unit, 0) <= most + SIZE_TOLERANCE for unit, most in kind.capacity.items())


def part_size(demand: Demand, pieces: int) -> Size:
    """The size of some of a demand's pieces."""
    return {unit: amount * pieces / demand.pieces for unit, amount in demand.size.items()}


def total_size(sizes: Iterable[Size]) -> Size:
    """The sum in each unit."""
    total: Size = {}
    for size in sizes:
        for unit, amount in size.items():
            total[unit] = total.get(unit, 0) + amount
    return total


def parking_s(kind: FreighterType, before: Location, customer: Location) -> float:
    """The time to park at a customer, coming from `before`."""
    return 0 if same_place(before, customer) else kind.parking_s


def _usable(kind: VehicleType) -> bool:
    return kind.count != 0 and kind.max_trips != 0
