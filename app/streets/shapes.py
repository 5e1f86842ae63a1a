"""The roads that a plan's vehicles take, for the map. A plan is whole without them."""

import logging
import time
from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy.orm import Session

from app.core.database import Database
from app.streets.osrm import Osrm, Point
from app.streets.server import StreetsError, StreetServer
from app.streets.tables import RoadShapes
from daybefore import Plan, Problem
from daybefore._for_service.formats import Vehicle
from daybefore._for_service.planning import StopLocations

BUDGET_S = 10
# OSRM's default limit is 500; this many also keeps the address short enough for a proxy.
POINTS_PER_REQUEST = 100

Shapes = dict[str, list[list[tuple[float, float]] | None]]
"""For each vehicle, the road from each stop to the next as (lat, lon), or None if unknown."""

log = logging.getLogger(__name__)


def fetch_shapes(
    database: Database, run_id: int, problem: Problem, plan: Plan, streets: Mapping[str, Any]
) -> None:
    """Store the shapes that the servers give in time. The map draws other drives straight."""
    deadline = time.monotonic() + BUDGET_S
    locations = StopLocations(problem)
    shapes: Shapes = {}
    for profile, document in streets.items():
        with Osrm(StreetServer.model_validate(document).url, patient=False) as osrm:
            for vehicle in _vehicles(problem, plan, profile):
                points = [point for stop in vehicle.stops if (point := Point.of(locations[stop]))]
                if len(points) < len(vehicle.stops) or time.monotonic() > deadline:
                    continue
                try:
                    shapes[vehicle.id] = list(_roads(osrm, points))
                except StreetsError as error:
                    log.warning("Run %d has no road shapes for %s. %s", run_id, vehicle.id, error)
    with database.write() as session:
        session.merge(RoadShapes(run_id=run_id, by_vehicle=shapes))


def read_shapes(session: Session, run_id: int) -> Shapes:
    """The shapes of a run. It has none where no profile names a street server."""
    stored = session.get(RoadShapes, run_id)
    return stored.by_vehicle if stored else {}


def _vehicles(problem: Problem, plan: Plan, profile: str) -> list[Vehicle]:
    kinds = (*problem.truck_types, *problem.freighter_types)
    wanted = {kind.id for kind in kinds if kind.profile == profile}
    return [vehicle for vehicle in (*plan.trucks, *plan.freighters) if vehicle.type in wanted]


def _roads(osrm: Osrm, points: list[Point]) -> Iterator[list[tuple[float, float]] | None]:
    for first in range(0, len(points) - 1, POINTS_PER_REQUEST - 1):
        stops = points[first : first + POINTS_PER_REQUEST]
        # Each road is joined to its stops, which lie beside the street.
        for origin, road, destination in zip(stops, osrm.route(stops), stops[1:], strict=False):
            yield None if origin == destination else [origin, *road, destination]
