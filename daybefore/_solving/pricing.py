"""What a plan costs (rule 8), and which of two plans is better. The checker prices on its own."""

from collections import Counter
from itertools import pairwise

from daybefore._format.plan import Plan, Stop
from daybefore._format.problem import Cost, Problem
from daybefore._format.values import Location
from daybefore._solving.travel import travel_by_profile


def drive_cost(cost: Cost, metres: float, depart: float, arrive: float) -> float:
    """The price of one drive's distance, nuisance included."""
    per_km = cost.per_km
    for window in cost.nuisance:
        inside = min(arrive, window.end) - max(depart, window.start)
        if inside > 0:
            per_km += window.per_km * inside / (arrive - depart)
    return per_km * metres / 1000


def plan_cost(problem: Problem, plan: Plan) -> float:
    """The cost of the plan's vehicles, at the times that it states."""
    types = {kind.id: kind for kind in [*problem.truck_types, *problem.freighter_types]}
    travel = travel_by_profile(problem)
    locations = StopLocations(problem)
    total = 0.0
    for vehicle in [*plan.trucks, *plan.freighters]:
        kind, stops = types[vehicle.type], vehicle.stops
        total += kind.cost.fixed + kind.cost.per_trip * sum(1 for stop in stops if stop.load)
        total += kind.cost.per_hour * (stops[-1].arrive - stops[0].start) / 3600
        for before, after in pairwise(stops):
            metres = travel[kind.profile].metres(locations[before], locations[after])
            total += drive_cost(kind.cost, metres, before.depart, after.arrive)
    return total


def plan_rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """A key that sorts better plans first: unserved demands by falling priority, then cost."""
    priority = {demand.id: demand.priority for demand in problem.demands}
    unserved = Counter(priority[entry.demand] for entry in plan.unserved)
    return (*(unserved[level] for level in sorted(set(priority.values()), reverse=True)), plan.cost)


class StopLocations:
    """Looks up where a stop is. Demands and places have separate name spaces."""

    def __init__(self, problem: Problem) -> None:
        self._customers = {demand.id: demand.location for demand in problem.demands}
        self._places = {zone.id: zone.location for zone in problem.zones}
        self._places |= {satellite.id: satellite.location for satellite in problem.satellites}
        self._places |= {depot.id: depot.location for depot in problem.depots}

    def __contains__(self, stop: Stop) -> bool:
        return stop.place in (self._customers if stop.kind == "customer" else self._places)

    def __getitem__(self, stop: Stop) -> Location:
        return (self._customers if stop.kind == "customer" else self._places)[stop.place]
