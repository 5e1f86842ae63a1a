"""What the plan view shows, for its template and for its scripts (see `static/js/plan/model.js`)."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from app.pages.freight import Visit, items_of
from app.pages.words import PlanClock
from daybefore import Plan, Problem
from daybefore._evaluation.figures import figures
from daybefore._format.plan import Stop, Unserved, Vehicle
from daybefore._format.problem import Demand, Satellite
from daybefore._format.values import Location
from daybefore._solving.reasons import DID_NOT_FIT

TINTS = 10
Point = tuple[float, float]
Shapes = Mapping[str, Sequence[Sequence[Point] | None]]
"""For each vehicle, the road that each of its drives takes."""


def plan_view(problem: Problem, plan: Plan, shapes: Shapes | None = None) -> dict[str, Any]:
    """The values that `plan/view.html` needs."""
    data = _Drawing(problem, plan, shapes or {}).data()
    return {
        "problem": problem,
        "figures": figures(problem, plan),
        "notes": getattr(plan, "notes", None) or [],
        "data": data,
    }


def point_of(location: Location, geographic: bool) -> Point | None:
    """A location as Leaflet takes it, north first. None if it lacks that kind of coordinates."""
    north, east = (location.lat, location.lon) if geographic else (location.y, location.x)
    return None if north is None or east is None else (north, east)


def satellite_mark(position: int) -> dict[str, Any]:
    """A satellite's colour, and the letter that stands for it where colour is not seen."""
    lap, letter = divmod(position, len(ascii_uppercase))
    return {"letter": f"{ascii_uppercase[letter]}{lap or ''}", "tint": position % TINTS}


class _Drawing:
    """A problem and its plan, less all that is not drawn. Stops are lists, to keep it small."""

    def __init__(self, problem: Problem, plan: Plan, shapes: Shapes) -> None:
        self.problem, self.plan, self.shapes = problem, plan, shapes
        sites = [*problem.zones, *problem.satellites, *problem.depots, *problem.demands]
        self.geographic = any(site.location.lat is not None for site in sites)
        self.types = {kind.id: kind for kind in [*problem.truck_types, *problem.freighter_types]}
        self.unserved = {entry.demand: entry for entry in plan.unserved}

    def data(self) -> dict[str, Any]:
        clock = PlanClock(self.problem)
        vehicles = [self._vehicle(truck, "truck") for truck in self.plan.trucks]
        vehicles += [self._vehicle(freighter, "freighter") for freighter in self.plan.freighters]
        return {
            "midnight": clock.moment(0).timestamp(),
            "timezone": clock.zone.key,
            "horizon": (self.problem.horizon.start, self.problem.horizon.end),
            "geographic": self.geographic,
            "places": self._places(),
            "demands": [self._demand(demand) for demand in self.problem.demands],
            "vehicles": vehicles,
            "journeys": self._journeys(),
        }

    def _site(self, name: str, location: Location) -> dict[str, Any]:
        return {"id": name, "point": point_of(location, self.geographic)}

    def _places(self) -> list[dict[str, Any]]:
        problem = self.problem
        satellites = [
            {"kind": "satellite", "open": self._openings(satellite)}
            | self._site(satellite.id, satellite.location)
            | satellite_mark(position)
            for position, satellite in enumerate(problem.satellites)
        ]
        zones = [{"kind": "zone"} | self._site(zone.id, zone.location) for zone in problem.zones]
        for position, index in enumerate(i for i, zone in enumerate(problem.zones) if zone.direct):
            zones[index] |= satellite_mark(len(satellites) + position)
        depots = [{"kind": "depot"} | self._site(each.id, each.location) for each in problem.depots]
        return [*satellites, *zones, *depots]

    def _openings(self, satellite: Satellite) -> list[dict[str, float | None]]:
        windows = [self.problem.horizon] if satellite.open is None else satellite.open
        usual = satellite.model_dump(include={"truck_bays", "freighter_bays"})
        return [usual | window.model_dump(exclude_none=True) for window in windows]

    def _demand(self, demand: Demand) -> dict[str, Any]:
        entry = self.unserved.get(demand.id)
        optional: dict[str, Any] = {
            "reference": demand.reference,
            "carrier": demand.carrier,
            "customer": demand.customer,
            "product": demand.product,
            "priority": demand.priority,
            "unserved": entry and _reason(entry),
        }
        given = {name: value for name, value in optional.items() if value}
        if demand.windows is not None:
            given["windows"] = [(window.start, window.end) for window in demand.windows]
        return self._site(demand.id, demand.location) | {"size": demand.size} | given

    def _vehicle(self, vehicle: Vehicle, tier: str) -> dict[str, Any]:
        return {
            "id": vehicle.id,
            "kind": tier,
            "type": vehicle.type,
            "capacity": self.types[vehicle.type].capacity,
            "stops": [_stop(stop) for stop in vehicle.stops],
            "shapes": self.shapes.get(vehicle.id, []),
        }

    def _journeys(self) -> list[tuple[Any, ...]]:
        vehicles = [*self.plan.trucks, *self.plan.freighters]
        rows = {vehicle.id: row for row, vehicle in enumerate(vehicles)}

        def address(visit: Visit | None) -> tuple[int, int] | None:
            return visit and (rows[visit.vehicle.id], visit.position)

        return [
            (item.id, item.demand.id, item.share)
            + tuple(map(address, (item.pickup, item.drop, item.loading, item.delivery)))
            for item in items_of(self.problem, self.plan).values()
        ]


def _reason(entry: Unserved) -> dict[str, str]:
    title = "Did not fit in this plan" if entry.reason == DID_NOT_FIT else "Cannot be served at all"
    return {"title": title, "detail": entry.detail, "remedy": entry.remedy}


def _stop(stop: Stop) -> tuple[str, str, float, float, float]:
    return stop.kind, stop.place, round(stop.arrive, 3), round(stop.start, 3), round(stop.depart, 3)
