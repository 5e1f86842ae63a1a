"""Points for the maps. The small ones are drawn by `static/js/small-map.js`."""

from collections.abc import Iterable, Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import Any, NamedTuple, Protocol

from daybefore import Plan, Problem
from daybefore._for_service.formats import Location
from daybefore._for_service.planning import PlannedDay

TINTS = 10
Point = tuple[float, float]


class Site(Protocol):
    """A zone, satellite, depot or demand."""

    @property
    def id(self) -> str: ...
    @property
    def location(self) -> Location: ...


class Marker(NamedTuple):
    """A site of which nothing more is known."""

    id: str
    location: Location


class Places(Protocol):
    """A problem or a network."""

    @property
    def zones(self) -> Sequence[Site]: ...
    @property
    def satellites(self) -> Sequence[Site]: ...
    @property
    def depots(self) -> Sequence[Site]: ...


def is_geographic(sites: Iterable[Site]) -> bool:
    """Whether to draw on the globe. Only sites that all lie on a plane are drawn on one."""
    locations = [site.location for site in sites]
    return any(at.lat is not None for at in locations) or all(at.x is None for at in locations)


def point_of(location: Location, geographic: bool) -> Point | None:
    """A location as Leaflet takes it, north first. None if it lacks that kind of coordinates."""
    north, east = (location.lat, location.lon) if geographic else (location.y, location.x)
    return None if north is None or east is None else (north, east)


def mark(position: int) -> dict[str, Any]:
    """A loading place's colour, and the letter that stands for it where colour is not seen."""
    lap, letter = divmod(position, len(ascii_uppercase))
    second = ascii_lowercase[(lap - 1) % len(ascii_lowercase)] if lap else ""
    return {"letter": ascii_uppercase[letter] + second, "tint": position % TINTS}


def site_map(network: Places, demands: Sequence[Site] = ()) -> dict[str, Any]:
    """A map of a network's places, with some demands. Satellites come first."""
    kinds = {"satellite": network.satellites, "zone": network.zones, "depot": network.depots}
    geographic = is_geographic([*(site for sites in kinds.values() for site in sites), *demands])

    def located(site: Site) -> dict[str, Any]:
        return {"id": site.id, "point": point_of(site.location, geographic)}

    places = [
        located(site) | {"kind": kind} | (mark(position) if kind == "satellite" else {})
        for kind, sites in kinds.items()
        for position, site in enumerate(sites)
    ]
    return {"geographic": geographic, "places": places, "demands": list(map(located, demands))}


def route_map(problem: Problem, plan: Plan) -> dict[str, Any]:
    """A map of a day with its freighters' trips: where each sets out, and then its demands."""
    trips = [
        [visit.stop.place for visit in (trip.origin, *trip.visits)]
        for route in PlannedDay(problem, plan).freighters
        for trip in route.trips
    ]
    return site_map(problem, problem.demands) | {"trips": trips}
