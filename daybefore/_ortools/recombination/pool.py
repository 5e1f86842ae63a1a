"""The columns of the path model: freighter trips, truck days, and which can feed which."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Problem
from daybefore._plans.pricing import plan_cost
from daybefore._search.encoding.trip_pool import KnownTrip


@dataclass(frozen=True, eq=False)
class Visit:
    """A stop of a truck day at a satellite. `loading` and `stop` are positions in the day."""

    truck: int
    loading: int
    stop: int
    zone: str
    ready: float
    gone: float


Supply = tuple[Visit, ...]
"""The visits that could bring one demand to one trip."""


class Pool:
    """The known trips that could be part of a plan, and the known truck days with their costs."""

    def __init__(
        self, problem: Problem, best: Plan, trips: Sequence[KnownTrip], trucks: Sequence[Vehicle]
    ) -> None:
        self.problem, self.best_cost = problem, best.cost
        self.types = {kind.id: kind for kind in [*problem.truck_types, *problem.freighter_types]}
        unserved = {entry.demand for entry in best.unserved}
        self.demands = {n for n, demand in enumerate(problem.demands) if demand.id not in unserved}
        routes = {(truck.type, *(stop.place for stop in truck.stops)): truck for truck in trucks}
        self.trucks = list(routes.values())
        self.truck_costs = [plan_cost(problem, Plan(cost=0, trucks=[t])) for t in self.trucks]
        self._visits = self._find_visits()
        self.units = sorted({unit for n in self.demands for unit in problem.demands[n].size})
        self._scales = {unit: self._scale(unit) for unit in self.units}
        self.sizes = {
            number: {u: size * self._scales[u] for u, size in problem.demands[number].size.items()}
            for number in sorted(self.demands)
        }
        self.trips = [
            trip
            for trip in trips
            if self.demands.issuperset(trip.demands) and () not in self.supplies(trip).values()
        ]
        names = [demand.id for demand in problem.demands]
        loads = {frozenset(stop.load) for vehicle in best.freighters for stop in vehicle.stops}
        self.best_trips = [t for t in self.trips if frozenset(names[n] for n in t.demands) in loads]
        """With these among them, any trips have some choice that serves each demand once."""

    def total(self, unit: str) -> float:
        """The size of all demands together. Like `sizes` and `room`, it is scaled."""
        return sum(size.get(unit, 0) for size in self.sizes.values())

    def room(self, type_name: str, unit: str) -> float:
        """What one trip of a type can carry."""
        capacity = self.types[type_name].capacity.get(unit, math.inf)
        return min(capacity * self._scales[unit], math.ceil(self.total(unit)))

    def _scale(self, unit: str) -> float:
        """A power of ten, since CP-SAT moves freight in whole numbers."""
        largest = max(self.problem.demands[n].size.get(unit, 0) for n in self.demands)
        return 10.0 ** math.ceil(1 - math.log10(largest)) if largest > 1e-9 else 1.0

    def _find_visits(self) -> dict[str, list[Visit]]:
        satellites = {satellite.id: satellite for satellite in self.problem.satellites}
        visits: dict[str, list[Visit]] = {name: [] for name in satellites}
        for number, truck in enumerate(self.trucks):
            loading = 0
            for position, stop in enumerate(truck.stops):
                if stop.kind == "zone":
                    loading = position
                    continue
                site, zone = satellites[stop.place], truck.stops[loading].place
                times = (stop.start + site.sorting_s, stop.depart + site.storage_s)
                visits[site.id].append(Visit(number, loading, position, zone, *times))
        return visits

    def supplies(self, trip: KnownTrip) -> dict[int, Supply]:
        """For each of a trip's demands, the visits that could bring it. Empty at a direct zone."""
        if trip.site not in self._visits:
            return {}
        timely = tuple(
            v
            for v in self._visits[trip.site]
            if v.ready <= trip.latest + 1e-6 and v.gone >= trip.earliest
        )
        zones = {demand: self.problem.demands[demand].zone for demand in trip.demands}
        return {
            demand: timely if zone is None else tuple(v for v in timely if v.zone == zone)
            for demand, zone in zones.items()
        }
