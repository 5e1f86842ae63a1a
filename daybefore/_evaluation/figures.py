"""The figures of one plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from statistics import fmean

from pydantic import BaseModel

from daybefore._evaluation.references import is_truck_at_the_door
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._plans.day import PlannedDay
from daybefore._plans.hours import TOLERANCE_S
from daybefore._plans.journeys import total_size
from daybefore._plans.pricing import CostParts, route_cost
from daybefore._plans.routes import Route, Trip, Visit
from daybefore._replay import replayer
from daybefore._replay.simulation import Reliability


class TierFigures(BaseModel, use_attribute_docstrings=True):
    """The work of all trucks, or of all freighters."""

    vehicles: int
    """How many are used."""
    trips: int
    """Their trips."""
    km: float
    """How far they drive."""
    empty_km: float
    """How far with nothing aboard."""
    hours: float
    """The length of their days together."""
    break_hours: float = 0
    """The part of that which is breaks."""
    load_factor: float | None
    """The mean share of its capacity that a trip fills, at its fullest and in its fullest unit."""
    co2_kg: float
    """What they emit."""
    cost: float
    """What they cost."""


class SatelliteFigures(BaseModel, use_attribute_docstrings=True):
    """What passes through one satellite, and the most bays in use at once."""

    id: str
    """The satellite's id."""
    demands: int
    """How many demands pass through."""
    size: dict[str, float]
    """Their size together, by unit."""
    truck_stops: int
    """How often a truck stops there."""
    loadings: int
    """How often a freighter loads there."""
    peak_truck_bays: int
    """The most trucks there at once."""
    peak_freighter_bays: int
    """The most freighters there at once."""


class Figures(BaseModel, use_attribute_docstrings=True):
    """What a plan amounts to."""

    demands: int
    """How many demands the problem has."""
    served: int
    """How many the plan serves."""
    pickups: int = 0
    """How many of those are pickups."""
    unserved: int
    """How many it leaves out."""
    unserved_size: dict[str, float]
    """The size of those together, by unit."""
    unserved_by_priority: dict[int, int]
    """How many of those have each priority."""
    cost: float
    """The cost of all vehicles."""
    cost_parts: dict[str, float]
    """That cost, by what it is for."""
    vehicles: int
    """How many vehicles are used."""
    vehicles_by_type: dict[str, int]
    """The same for each type."""
    km: float
    """How far they drive."""
    km_by_type: dict[str, float] = {}
    """The same for each type."""
    empty_km: float
    """How far with nothing aboard."""
    co2_kg: float
    """What they emit."""
    trucks: TierFigures
    """The first tier's share."""
    freighters: TierFigures
    """The second tier's share."""
    satellites: list[SatelliteFigures]
    """What passes through each satellite."""
    street: Reliability | None = None
    """How it fares under delays, where it was replayed."""


def figures(problem: Problem, plan: Plan, replayed_days: int = 0) -> Figures:
    """Measure a valid plan, and replay it under delays for so many days."""
    if not replayed_days:
        return figures_of(PlannedDay(problem, plan))
    # It needs NumPy, which would slow the start of every command.
    from daybefore._replay.summary import reliability

    driver = replayer(problem, plan)
    return figures_of(driver.day, reliability(driver, replayed_days))


def figures_of(day: PlannedDay, street: Reliability | None = None) -> Figures:
    """`figures`, for a plan that has been read, and perhaps replayed."""
    problem, plan = day.problem, day.plan
    routes = day.routes.values()
    at_doors = {route for route in day.freighters if is_truck_at_the_door(problem, route.type)}
    costs = {route: route_cost(route) for route in routes}
    as_trucks = [route for route in routes if route.tier == "truck" or route in at_doors]
    trucks = _tier(day, as_trucks, costs)
    freighters = _tier(day, [route for route in day.freighters if route not in at_doors], costs)
    left_out = [day.demands[entry.demand] for entry in plan.unserved]
    km_by_type: dict[str, float] = defaultdict(float)
    for route in routes:
        km_by_type[route.type.id] += route.metres / 1000
    return Figures(
        demands=len(problem.demands),
        served=len(problem.demands) - len(left_out),
        pickups=sum(journey.demand.is_pickup for journey in day.journeys.values()),
        unserved=len(left_out),
        unserved_size=total_size(left_out),
        unserved_by_priority=Counter(demand.priority for demand in left_out),
        cost=trucks.cost + freighters.cost,
        cost_parts={
            part: sum(getattr(cost, part) for cost in costs.values()) for part in CostParts._fields
        },
        vehicles=len(routes),
        vehicles_by_type=Counter(route.type.id for route in routes),
        km=trucks.km + freighters.km,
        km_by_type=km_by_type,
        empty_km=trucks.empty_km + freighters.empty_km,
        co2_kg=trucks.co2_kg + freighters.co2_kg,
        trucks=trucks,
        freighters=freighters,
        satellites=list(_satellites(day)),
        street=street,
    )


def _tier(day: PlannedDay, routes: list[Route], costs: dict[Route, CostParts]) -> TierFigures:
    filled = [_share_filled(day, route, trip) for route in routes for trip in route.trips]
    shares = [share for share in filled if share is not None]
    return TierFigures(
        vehicles=len(routes),
        trips=len(filled),
        km=sum(route.metres for route in routes) / 1000,
        empty_km=sum(map(_empty_metres, routes)) / 1000,
        hours=sum(route.duration_s for route in routes) / 3600,
        break_hours=sum(rest.end - rest.start for one in routes for rest in one.vehicle.breaks)
        / 3600,
        load_factor=fmean(shares) if shares else None,
        co2_kg=sum(route.metres * route.type.co2_g_per_km for route in routes) / 1e6,
        cost=sum(sum(costs[route]) for route in routes),
    )


def _share_filled(day: PlannedDay, route: Route, trip: Trip) -> float | None:
    aboard = total_size(day.journeys[name] for name in trip.origin.stop.load)
    most = aboard.copy()
    # Only a stop that loads can make the trip fuller than it set out.
    for visit in trip.visits if any(visit.stop.load for visit in trip.visits) else ():
        for sign, names in ((-1, visit.stop.unload), (1, visit.stop.load)):
            for unit, amount in total_size(day.journeys[name] for name in names).items():
                aboard[unit] = aboard.get(unit, 0) + sign * amount
        most = {unit: max(amount, most.get(unit, 0)) for unit, amount in aboard.items()}
    shares = (most.get(unit, 0) / limit for unit, limit in route.type.capacity.items() if limit > 0)
    return max(shares, default=None)


def _empty_metres(route: Route) -> float:
    aboard = accumulate(len(stop.load) - len(stop.unload) for stop in route.vehicle.stops[:-1])
    return sum(metres for metres, items in zip(route.drives_m, aboard, strict=True) if not items)


def _satellites(day: PlannedDay) -> Iterator[SatelliteFigures]:
    for name, stays in day.stays.items():
        trucks = [visit for visit in stays if visit.tier == "truck"]
        freighters = [visit for visit in stays if visit.tier == "freighter"]
        items = [day.journeys[item] for at in freighters for item in at.stop.load + at.stop.unload]
        yield SatelliteFigures(
            id=name,
            demands=len({item.demand.id for item in items}),
            size=total_size(items),
            truck_stops=len(trucks),
            loadings=sum(1 for visit in freighters if visit.stop.load),
            peak_truck_bays=_peak_bays(trucks),
            peak_freighter_bays=_peak_bays(freighters),
        )


def _peak_bays(stays: list[Visit]) -> int:
    held = [(visit.stop.arrive, visit.stop.depart - TOLERANCE_S) for visit in stays]
    changes = [change for start, end in held if start < end for change in ((start, 1), (end, -1))]
    return max(accumulate(step for _, step in sorted(changes)), default=0)
