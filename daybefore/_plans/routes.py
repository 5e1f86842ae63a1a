"""A plan read from the vehicles' side: each one's stops and trips, and what fills each stay."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from daybefore._format.plan import Break, Stop, Vehicle
from daybefore._format.problem import Demand, Depot, FreighterType, Satellite, TruckType, Zone
from daybefore._plans.hours import Span, Tier
from daybefore._plans.travel import Travel, same_place

Place = Zone | Satellite | Depot | Demand
Places = Mapping[str, Mapping[str, Place]]
"""The places of each kind of stop, by id."""


@dataclass(frozen=True, slots=True, eq=False)
class Visit:
    """One stop of one vehicle. Its stay is parking, a wait, the work, and a further wait."""

    vehicle: Vehicle
    tier: Tier
    position: int
    stop: Stop
    place: Place
    parking_s: float
    work_s: float
    """The usual time of its service, or of all its loading and unloading."""
    breaks_before: list[Break] = field(default_factory=list)
    """The breaks between parking and the work."""
    breaks_after: list[Break] = field(default_factory=list)
    """The breaks between the work and departure."""

    @property
    def before_work(self) -> Span:
        """From when it has parked until its work starts."""
        return Span(self.stop.arrive + self.parking_s, self.stop.start)

    @property
    def after_work(self) -> Span:
        """From when its work is done until it departs."""
        return Span(self.stop.start + self.work_s, self.stop.depart)

    @property
    def wait_before_s(self) -> float:
        """The time before its work that is neither parking nor a break."""
        return _idle_s(self.before_work, self.breaks_before)

    @property
    def wait_after_s(self) -> float:
        """The time after its work that is no break."""
        return _idle_s(self.after_work, self.breaks_after)


@dataclass(frozen=True, slots=True)
class Trip:
    """An unbroken run of customer stops, or of a truck's satellite stops."""

    origin: Visit
    """The stop before, where its deliveries are loaded."""
    visits: list[Visit]
    end: Visit
    """The stop after, where its pickups are unloaded."""


class Route:
    """One vehicle's day."""

    def __init__(
        self, vehicle: Vehicle, fleet: TruckType | FreighterType, travel: Travel, places: Places
    ) -> None:
        self.id = vehicle.id
        self.vehicle = vehicle
        self.type = fleet
        self.tier: Tier = "truck" if isinstance(fleet, TruckType) else "freighter"
        self.travel = travel
        self.visits: list[Visit] = []
        for stop in vehicle.stops:
            self.visits.append(self._next_visit(stop, places[stop.kind][stop.place]))
        for rest in vehicle.breaks:
            self._place_break(rest)

    @property
    def span(self) -> Span:
        """Its day, from its first stop's start to its last stop's arrival."""
        return Span(self.visits[0].stop.start, self.visits[-1].stop.arrive)

    @property
    def duration_s(self) -> float:
        """The length of its day."""
        return self.span.end - self.span.start

    @cached_property
    def drives_m(self) -> list[float]:
        """The length of the drive from each stop to the next."""
        locations = (visit.place.location for visit in self.visits)
        return [self.travel.metres(origin, target) for origin, target in pairwise(locations)]

    @property
    def metres(self) -> float:
        """The length of all its drives."""
        return sum(self.drives_m)

    @cached_property
    def trips(self) -> list[Trip]:
        """Its trips, in order."""
        kind, visits = "satellite" if self.tier == "truck" else "customer", self.visits
        groups = groupby(visits[1:-1], key=lambda visit: visit.stop.kind == kind)
        runs = [list(run) for is_trip, run in groups if is_trip]
        return [
            Trip(visits[run[0].position - 1], run, visits[run[-1].position + 1]) for run in runs
        ]

    def _next_visit(self, stop: Stop, place: Place) -> Visit:
        fleet, parking_s = self.type, 0.0
        if isinstance(place, Demand):
            work_s = place.service_s
            is_there = self.visits and same_place(self.visits[-1].place.location, place.location)
            if isinstance(fleet, FreighterType) and not is_there:
                parking_s = fleet.parking_s
        elif isinstance(place, Satellite):
            work_s = fleet.unload_s if isinstance(fleet, TruckType) else fleet.load_s
        else:
            work_s = fleet.load_s if stop.load else 0.0
        return Visit(self.vehicle, self.tier, len(self.visits), stop, place, parking_s, work_s)

    def _place_break(self, rest: Break) -> None:
        for visit in self.visits:
            if visit.before_work.holds(rest.start, rest.end):
                return visit.breaks_before.append(rest)
            if visit.after_work.holds(rest.start, rest.end):
                return visit.breaks_after.append(rest)


def _idle_s(free: Span, breaks: list[Break]) -> float:
    return max(0.0, free.end - free.start - sum(rest.end - rest.start for rest in breaks))
