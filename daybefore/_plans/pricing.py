"""What a plan costs (rule 8), and which of two plans is better. The checker prices on its own."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from daybefore._format.plan import Plan, Stop
from daybefore._format.problem import Cost, Overtime, Problem
from daybefore._format.values import Location
from daybefore._plans.day import PlannedDay
from daybefore._plans.routes import Route


class CostParts(NamedTuple):
    """A vehicle's cost, by what it is paid for."""

    fixed: float
    trips: float
    distance: float
    hours: float  # With overtime.
    nuisance: float


def drive_cost(cost: Cost, metres: float, depart: float, arrive: float) -> float:
    """The price of one drive's distance, nuisance included."""
    return (cost.per_km + _nuisance_per_km(cost, depart, arrive)) * metres / 1000


def _nuisance_per_km(cost: Cost, depart: float, arrive: float) -> float:
    per_km = 0.0
    for window in cost.nuisance:
        inside = min(arrive, window.end) - max(depart, window.start)
        if inside > 0:
            per_km += window.per_km * inside / (arrive - depart)
    return per_km


def route_cost(route: Route) -> CostParts:
    """The cost of one vehicle's day, at the times that the plan states."""
    prices, stops = route.type.cost, route.vehicle.stops
    drives = zip(route.drives_m, pairwise(stops), strict=True)
    overtime = prices.overtime or Overtime()
    overtime_s = max(0.0, route.duration_s - overtime.after_s)
    return CostParts(
        fixed=prices.fixed,
        trips=prices.per_trip * len(route.trips),
        distance=prices.per_km * route.metres / 1000,
        hours=(prices.per_hour * route.duration_s + overtime.per_hour * overtime_s) / 3600,
        nuisance=sum(
            _nuisance_per_km(prices, before.depart, after.arrive) * metres / 1000
            for metres, (before, after) in drives
        ),
    )


def plan_cost(problem: Problem, plan: Plan) -> float:
    """The cost of the plan's vehicles."""
    day = PlannedDay(problem, plan)
    return sum((sum(route_cost(route)) for route in day.trucks + day.freighters), 0.0)


def unserved_rank(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """How many demands a plan leaves out, by falling priority."""
    priority = {demand.id: demand.priority for demand in problem.demands}
    unserved = Counter(priority[entry.demand] for entry in plan.unserved)
    return tuple(unserved[level] for level in sorted(set(priority.values()), reverse=True))


def plan_rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """A key that sorts better plans first: by unserved demands, short of `on_time`, then cost."""
    shortfall = (problem.on_time or 0) - (plan.street.on_time if plan.street else 0)
    return (*unserved_rank(problem, plan), max(0.0, shortfall), plan.cost)


def tie_per_km(problem: Problem) -> float:
    """For the types whose km are free, a price so small that it only tells equal plans apart."""
    costs = [kind.cost for kind in [*problem.truck_types, *problem.freighter_types]]
    if all(cost.per_km for cost in costs):
        return 0.0
    prices = [
        price for c in costs for price in (c.fixed, c.per_trip, c.per_km, c.per_hour) if price
    ]
    return 1e-4 * min(prices) / max(1, len(problem.demands)) if prices else 1.0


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
