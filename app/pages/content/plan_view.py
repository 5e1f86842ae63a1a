"""What the plan view shows, for its template and its scripts (see `static/js/plan/model.js`)."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

from jinja2.utils import htmlsafe_json_dumps
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from app.pages.content.maps import Point, mark, site_map
from app.pages.content.risks import Risks
from app.pages.plain_words import plain
from app.pages.words import PlanClock
from daybefore import Plan, Problem
from daybefore._for_service.formats import Demand, Satellite, Unserved
from daybefore._for_service.planning import (
    DID_NOT_FIT,
    Figures,
    PlannedDay,
    Route,
    Visit,
    affordable_days,
    figures_of,
    is_truck_at_the_door,
    periods,
    replayer,
    route_cost,
    simulation_of,
)

Shapes = Mapping[str, Sequence[Sequence[Point] | None]]
"""For each vehicle, the road that each of its drives takes."""


MOST_UNSERVED, MOST_RISKS = 200, 20
"""How many the panel lists, of each kind."""


class Listed(BaseModel):
    """The first few of a list that may be long."""

    count: int
    first: list[Any]

    @classmethod
    def of(cls, items: Sequence[object], most: int) -> Self:
        """Its first items become plain data, as they are once stored."""
        return cls(count=len(items), first=to_jsonable_python(items[:most]))


class Overview(BaseModel):
    """What the view's templates show. It stays small however large the day is."""

    figures: Figures
    notes: list[Any]
    places: list[dict[str, Any]]
    unserved: dict[str, Listed]
    """By the title of their reason."""
    stops_at_risk: Listed
    weak_handovers: Listed
    has_pickups: bool
    has_parking: bool
    has_breaks: bool


class PlanView(NamedTuple):
    """All that `plan/view.html` needs."""

    overview: Overview
    drawing: str
    """JSON for the scripts, with nothing in it that could end its <script> element. It is empty
    where they are to fetch it."""


def plan_view(problem: Problem, plan: Plan, shapes: Shapes | None = None) -> PlanView:
    """The view of a valid plan."""
    driver = replayer(problem, plan)
    drawing = _Drawing(driver.day, shapes or {})
    simulation = simulation_of(driver, affordable_days(plan))
    risks, data = Risks(drawing.day, simulation), drawing.data()
    unserved = defaultdict(list)
    for demand in data["demands"]:
        if "unserved" in demand:
            unserved[demand["unserved"]["title"]].append(demand)
    overview = Overview(
        figures=figures_of(driver.day, simulation.overall()),
        notes=list(getattr(plan, "notes", None) or []),
        places=data["places"],
        unserved={title: Listed.of(unserved[title], MOST_UNSERVED) for title in sorted(unserved)},
        stops_at_risk=Listed.of(risks.stops, MOST_RISKS),
        weak_handovers=Listed.of(risks.handovers, MOST_RISKS),
        has_pickups=any(demand.is_pickup for demand in problem.demands),
        has_parking=any(fleet.parking_s for fleet in problem.freighter_types),
        has_breaks=any(vehicle.breaks for vehicle in (*plan.trucks, *plan.freighters)),
    )
    data["risks"] = risks.data()
    return PlanView(overview, htmlsafe_json_dumps(data, separators=(",", ":")))


class _Drawing:
    """A problem and its plan, less all that is not drawn. Stops are lists, to keep it small."""

    def __init__(self, day: PlannedDay, shapes: Shapes) -> None:
        self.day, self.problem, self.shapes = day, day.problem, shapes
        self.unserved = {entry.demand: entry for entry in day.plan.unserved}

    def data(self) -> dict[str, Any]:
        clock, drawn = PlanClock(self.problem), site_map(self.problem, self.problem.demands)
        return {
            "midnight": clock.moment(0).timestamp(),
            "timezone": clock.zone.key,
            "horizon": (self.problem.horizon.start, self.problem.horizon.end),
            "geographic": drawn["geographic"],
            "places": self._places(drawn["places"]),
            "demands": list(map(self._demand, self.problem.demands, drawn["demands"])),
            "vehicles": list(map(self._vehicle, self.day.routes.values())),
            "journeys": self._journeys(),
        }

    def _places(self, drawn: list[dict[str, Any]]) -> list[dict[str, Any]]:
        satellites = {satellite.id: satellite for satellite in self.problem.satellites}
        direct = [zone.id for zone in self.problem.zones if zone.direct]
        for place in drawn:
            if place["id"] in satellites:
                place["open"] = self._openings(satellites[place["id"]])
            elif place["id"] in direct:
                place |= mark(len(satellites) + direct.index(place["id"]))
        return drawn

    def _openings(self, satellite: Satellite) -> list[dict[str, float]]:
        return [
            {"from": span.start, "to": span.end}
            | {f"{tier}_bays": count for tier, count in bays.items() if math.isfinite(count)}
            for span, bays in periods(satellite, self.problem.horizon)
        ]

    def _demand(self, demand: Demand, drawn: dict[str, Any]) -> dict[str, Any]:
        entry = self.unserved.get(demand.id)
        optional: dict[str, Any] = {
            "isPickup": demand.is_pickup,
            "reference": demand.reference,
            "carrier": demand.carrier,
            "customer": demand.customer,
            "product": demand.product,
            "priority": demand.priority,
            "service_s": demand.service_s,
            "unserved": entry and _reason(entry),
        }
        given = {name: value for name, value in optional.items() if value}
        if demand.windows is not None:
            given["windows"] = [(window.start, window.end) for window in demand.windows]
        return drawn | {"size": demand.size} | given

    def _vehicle(self, route: Route) -> dict[str, Any]:
        return {
            "id": route.id,
            "kind": route.tier,
            "isTruckAtDoors": is_truck_at_the_door(self.problem, route.type),
            "type": route.type.id,
            "capacity": route.type.capacity,
            "km": route.metres / 1000,
            "cost": sum(route_cost(route)),
            "stops": list(map(_stop, route.visits)),
            "breaks": [(rest.start, rest.end) for rest in route.vehicle.breaks],
            "shapes": self.shapes.get(route.id, []),
        }

    def _journeys(self) -> list[tuple[Any, ...]]:
        rows = {name: row for row, name in enumerate(self.day.routes)}

        def addresses(*visits: Visit | None) -> list[tuple[int, int] | None]:
            return [(rows[at.vehicle.id], at.position) if at else None for at in visits]

        return [
            (
                one.id,
                one.demand.id,
                one.share,
                addresses(
                    one.truck_at_zone,
                    one.truck_at_satellite,
                    one.freighter_at_site,
                    one.at_customer,
                ),
            )
            for one in self.day.journeys.values()
        ]


def _reason(entry: Unserved) -> dict[str, str]:
    title = "Did not fit in this plan" if entry.reason == DID_NOT_FIT else "Cannot be served at all"
    return {"title": title, "detail": plain(entry.detail), "remedy": plain(entry.remedy)}


def _stop(visit: Visit) -> tuple[str | float, ...]:
    stop = visit.stop
    times = (stop.arrive, stop.start, stop.depart, visit.parking_s)
    return stop.kind, stop.place, *(round(time, 3) for time in times)
