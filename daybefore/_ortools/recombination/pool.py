"""The columns of the path model: freighter trips, truck days, and which can feed which."""

from collections.abc import Sequence
from dataclasses import dataclass

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Problem
from daybefore._search.collected import KnownTrip
from daybefore._solving.pricing import plan_cost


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
        self.trips = [
            trip
            for trip in trips
            if self.demands.issuperset(trip.demands) and () not in self.supplies(trip).values()
        ]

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
