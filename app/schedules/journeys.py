"""A plan read from the freight's side: the way that each demand or part takes to its customer."""

from collections import Counter
from dataclasses import dataclass

from daybefore import Plan, Problem
from daybefore._for_service.formats import Demand, Stop, Vehicle


@dataclass(frozen=True)
class Journey:
    """One delivery. Freight that a freighter loads at a zone has no truck and no satellite."""

    demand: Demand
    part: int | None
    """For a split demand, 1 for the part that arrives first, and so on."""
    pieces: int
    zone: str
    leaves_zone_s: float
    truck: str | None
    satellite: str | None
    freighter: str
    eta_s: float


def journeys(problem: Problem, plan: Plan) -> list[Journey]:
    """Every delivery of a valid plan, in order of time."""
    demands = {demand.id: demand for demand in problem.demands}
    parts = {part.id: part for part in plan.parts}
    by_truck, by_freighter = _loadings(plan.trucks), _loadings(plan.freighters)
    arrivals = sorted(
        (stop.start, item)
        for freighter in plan.freighters
        for stop in freighter.stops
        for item in stop.unload
    )
    arrived: Counter[str] = Counter()
    found = []
    for eta_s, item in arrivals:
        part = parts.get(item)
        demand = demands[part.demand if part else item]
        arrived[demand.id] += 1
        freighter, loading = by_freighter[item]
        truck, at_zone = by_truck.get(item, (None, loading))
        found.append(
            Journey(
                demand=demand,
                part=arrived[demand.id] if part else None,
                pieces=(part or demand).pieces,
                zone=at_zone.place,
                leaves_zone_s=at_zone.depart,
                truck=truck,
                satellite=loading.place if truck else None,
                freighter=freighter,
                eta_s=eta_s,
            )
        )
    return found


def _loadings(vehicles: list[Vehicle]) -> dict[str, tuple[str, Stop]]:
    return {
        item: (vehicle.id, stop)
        for vehicle in vehicles
        for stop in vehicle.stops
        for item in stop.load
    }
