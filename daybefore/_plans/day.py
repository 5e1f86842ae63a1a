"""A valid plan with its ids looked up in the problem."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from daybefore._format.plan import Plan, Vehicle
from daybefore._format.problem import Demand, FreighterType, Problem, Satellite, TruckType
from daybefore._plans.hours import Span, span_at, working_hours
from daybefore._plans.journeys import HandOver, Journey
from daybefore._plans.routes import Places, Route, Visit
from daybefore._plans.travel import travel_by_profile


class PlannedDay:
    """A plan's routes, journeys and hand-overs. The last two are read when first asked for."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.demands = {demand.id: demand for demand in problem.demands}
        places: Places = {
            "zone": {zone.id: zone for zone in problem.zones},
            "satellite": {satellite.id: satellite for satellite in problem.satellites},
            "depot": {depot.id: depot for depot in problem.depots},
            "customer": self.demands,
        }
        fleets: list[TruckType | FreighterType] = [*problem.truck_types, *problem.freighter_types]
        types, travel = {fleet.id: fleet for fleet in fleets}, travel_by_profile(problem)

        def route(vehicle: Vehicle) -> Route:
            fleet = types[vehicle.type]
            return Route(vehicle, fleet, travel[fleet.profile], places)

        self.trucks = list(map(route, plan.trucks))
        self.freighters = list(map(route, plan.freighters))
        self.routes = {route.id: route for route in self.trucks + self.freighters}
        """Trucks, then freighters, by id."""
        self._own_shifts = {entry.id: entry.shift for entry in problem.roster}

    @cached_property
    def journeys(self) -> dict[str, Journey]:
        """Every demand or part that is served, by its id, in order of time at the customer."""
        parts = {part.id: part for part in self.plan.parts}
        at_customer, at_site = _by_item(self.freighters, "customer")
        at_satellite, at_zone = _by_item(self.trucks, "satellite")
        arrived: Counter[str] = Counter()
        journeys = {}
        for name in sorted(at_customer, key=lambda name: (at_customer[name].stop.start, name)):
            part = parts.get(name)
            demand = self.demands[part.demand if part else name]
            arrived[demand.id] += 1
            journeys[name] = Journey(
                id=name,
                demand=demand,
                part=arrived[demand.id] if part else None,
                pieces=(part or demand).pieces,
                truck_at_zone=at_zone.get(name),
                truck_at_satellite=at_satellite.get(name),
                freighter_at_site=at_site[name],
                at_customer=at_customer[name],
            )
        return journeys

    @cached_property
    def handovers(self) -> list[HandOver]:
        """Every meeting of a truck's stop and a freighter's, by when the freighter starts."""
        found: dict[tuple[Visit, Visit], HandOver] = {}
        for journey in self.journeys.values():
            truck, freighter = journey.truck_at_satellite, journey.freighter_at_site
            if truck is not None and isinstance(truck.place, Satellite):
                if (truck, freighter) not in found:
                    found[truck, freighter] = HandOver(truck.place, truck, freighter)
                meeting = found[truck, freighter]
                (meeting.pickups if journey.demand.is_pickup else meeting.deliveries).append(
                    journey
                )
        return sorted(found.values(), key=lambda meeting: meeting.freighter.stop.start)

    @cached_property
    def stays(self) -> dict[str, list[Visit]]:
        """The stops of both tiers at each satellite, used or not, in order of arrival."""
        stays: dict[str, list[Visit]] = {satellite.id: [] for satellite in self.problem.satellites}
        for route in self.routes.values():
            for visit in route.visits:
                if visit.stop.kind == "satellite":
                    stays[visit.stop.place].append(visit)
        return {name: sorted(stays[name], key=lambda visit: visit.stop.arrive) for name in stays}

    def shift(self, route: Route) -> Span:
        """The hours that the horizon, its type and the roster allow a vehicle."""
        return working_hours(self.problem.horizon, route.type.shift, self._own_shifts.get(route.id))

    def window(self, visit: Visit) -> Span:
        """The one window, as the demand lists it, in which the plan starts a customer stop."""
        own = visit.place.windows if isinstance(visit.place, Demand) else None
        windows = own or [self.problem.horizon]
        if len(windows) == 1:
            return Span(windows[0].start, windows[0].end)
        return span_at((Span(one.start, one.end) for one in windows), visit.stop.start)


def _by_item(routes: Iterable[Route], kind: str) -> tuple[dict[str, Visit], dict[str, Visit]]:
    """Where one tier handles each item: at a stop of some kind, and at a stop of any other."""
    of_kind: dict[str, Visit] = {}
    elsewhere: dict[str, Visit] = {}
    for route in routes:
        for visit in route.visits:
            found = of_kind if visit.stop.kind == kind else elsewhere
            for name in visit.stop.load + visit.stop.unload:
                found[name] = visit
    return of_kind, elsewhere
