"""Gives each distinct place of a day a matrix row, and says which places a profile must reach."""

import itertools
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from app.streets.osrm import Point
from daybefore import Problem
from daybefore._for_service.formats import Demand, Depot, Matrix, Satellite, Zone

Place = Zone | Satellite | Depot | Demand
_Kind = TypeVar("_Kind", Zone, Satellite, Depot, Demand)


class Sites(NamedTuple):
    """The distinct places on the globe that one profile must reach, in order of matrix row."""

    rows: NDArray[np.intp]
    points: list[Point]
    is_hub: NDArray[np.bool_]
    """Whether a zone, satellite or depot is there. Any other site is a door."""
    opens: NDArray[np.float64]
    """When the first window of a door's demands opens."""
    closes: NDArray[np.float64]


def with_indexes(problem: Problem) -> Problem:
    """A copy in which every location has an `index`, shared at one address.

    Zones and satellites come first, so that the trucks' matrix stays small. Where the network
    has matrices of its own, their indexes stand, and the new ones follow them.
    """
    places: list[Place] = [*problem.zones, *problem.satellites, *problem.depots, *problem.demands]
    own_rows = max(map(len, time_matrices(problem)), default=0)
    given = [place.location.index for place in places] if own_rows else []
    first_free = max([own_rows, *(index + 1 for index in given if index is not None)])
    rows: dict[Point, int] = {}
    past_the_end = itertools.count(len(places))

    def numbered(place: _Kind) -> _Kind:
        if own_rows and place.location.index is not None:
            return place
        point = Point.of(place.location)
        # A place that is not on the globe gets a row past the matrix, to which there is no way.
        index = first_free + (rows.setdefault(point, len(rows)) if point else next(past_the_end))
        location = place.location.model_copy(update={"index": index})
        return place.model_copy(update={"location": location})

    return problem.model_copy(
        update={
            "zones": [numbered(zone) for zone in problem.zones],
            "satellites": [numbered(satellite) for satellite in problem.satellites],
            "depots": [numbered(depot) for depot in problem.depots],
            "demands": [numbered(demand) for demand in problem.demands],
        }
    )


def places_of(problem: Problem, profile: str) -> list[Place]:
    """Where vehicles of a profile may stop. A bike's map need not reach the trucks' zones."""
    trucks = [kind for kind in problem.truck_types if kind.profile == profile]
    freighters = [kind for kind in problem.freighter_types if kind.profile == profile]
    places: list[Place] = [
        zone
        for zone in problem.zones
        if _allowed(zone, [kind.zones for kind in [*trucks, *(freighters if zone.direct else [])]])
    ]
    places += [
        satellite
        for satellite in problem.satellites
        if _allowed(satellite, [kind.satellites for kind in [*trucks, *freighters]])
    ]
    places += [
        depot for depot in problem.depots if _allowed(depot, [kind.depots for kind in freighters])
    ]
    return [*places, *problem.demands] if freighters else places


def sites_of(places: list[Place]) -> Sites:
    """Gather the places that share a matrix row."""
    points: dict[int, Point] = {}
    for place in places:
        if place.location.index is not None and (point := Point.of(place.location)):
            points.setdefault(place.location.index, point)
    rows, count = sorted(points), len(points)
    sites = Sites(
        np.array(rows, np.intp),
        [points[row] for row in rows],
        is_hub=np.zeros(count, bool),
        opens=np.full(count, np.inf),
        closes=np.full(count, -np.inf),
    )
    numbers: dict[int | None, int] = {row: site for site, row in enumerate(rows)}
    for place in places:
        if (site := numbers.get(place.location.index)) is None:
            continue
        if not isinstance(place, Demand):
            sites.is_hub[site] = True
            continue
        spans = [(window.start, window.end) for window in place.windows or []] or [(0, np.inf)]
        sites.opens[site] = min(sites.opens[site], *(start for start, _ in spans))
        sites.closes[site] = max(sites.closes[site], *(end for _, end in spans))
    return sites


def time_matrices(problem: Problem) -> list[Matrix]:
    """Every matrix of durations that the problem holds."""
    profiles = problem.profiles.values()
    matrices = [profile.durations_s for profile in profiles]
    matrices += [entry.durations_s for profile in profiles for entry in profile.congestion]
    return [matrix for matrix in matrices if matrix]


def _allowed(place: Place, lists: list[list[str] | None]) -> bool:
    return any(allowed is None or place.id in allowed for allowed in lists)
