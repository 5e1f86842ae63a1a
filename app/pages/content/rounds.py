"""Each rider's and each truck's day in figures, to set side by side."""

from dataclasses import dataclass

from app.pages.words import PlanClock
from daybefore import Plan, Problem
from daybefore._for_service.planning import PlannedDay, Route, is_truck_at_the_door, route_cost


@dataclass(frozen=True)
class Round:
    """One vehicle's day. Its stops are those at customers, or a truck's at satellites."""

    name: str
    type: str
    hours: str
    duration_s: float
    breaks_s: float
    km: float
    stops: int
    pickups: int
    cost: float


@dataclass(frozen=True)
class Rounds:
    """The rounds of a plan, by name, and who on the roster has none."""

    riders: list[Round]
    trucks: list[Round]
    idle: list[str]


def rounds_of(problem: Problem, plan: Plan) -> Rounds:
    """The rounds of a valid plan."""
    day, clock = PlannedDay(problem, plan), PlanClock(problem)
    order = {entry.id: position for position, entry in enumerate(problem.roster)}

    def listed(routes: list[Route]) -> list[Round]:
        routes = sorted(routes, key=lambda route: order.get(route.id, len(order)))
        return [_round(route, clock) for route in routes]

    idle = [entry.id for entry in problem.roster if entry.id not in day.routes]
    at_doors = [route for route in day.freighters if is_truck_at_the_door(problem, route.type)]
    riders = [route for route in day.freighters if not is_truck_at_the_door(problem, route.type)]
    return Rounds(listed(riders), listed(day.trucks + at_doors), idle)


def _round(route: Route, clock: PlanClock) -> Round:
    served = [visit.stop for trip in route.trips for visit in trip.visits]
    return Round(
        name=route.id,
        type=route.type.id,
        hours=f"{clock.time(route.span.start)}\N{EN DASH}{clock.time(route.span.end)}",
        duration_s=route.duration_s,
        breaks_s=sum(rest.end - rest.start for rest in route.vehicle.breaks),
        km=route.metres / 1000,
        stops=len(served),
        pickups=sum(len(stop.load) for stop in served),
        cost=sum(route_cost(route)),
    )
