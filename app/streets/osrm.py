"""A client for the table and route services of one OSRM server."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import sleep
from typing import Any, NamedTuple, Self

import httpx
import numpy as np
from numpy.typing import NDArray

from app.core.tls import trusted_authorities
from app.streets.server import StreetsError
from daybefore._for_service.formats import Location

RETRY_WAITS_S = (0.5, 1.0, 2.0, 4.0)
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}


class Point(NamedTuple):
    """A place on the globe, in degrees."""

    lat: float
    lon: float

    @classmethod
    def of(cls, location: Location) -> Self | None:
        """A location to the six decimals that OSRM keeps, if it is on the globe."""
        if location.lat is None or location.lon is None:
            return None
        return cls(round(location.lat, 6), round(location.lon, 6))


@dataclass(frozen=True)
class Table:
    """Drives from some origins to some destinations. Infinity means that there is no way."""

    durations_s: NDArray[np.float64]
    distances_m: NDArray[np.float64]
    snaps_m: NDArray[np.float64]
    """How far each origin is from the street that the server put it on: infinite if on none."""


class TooBigError(StreetsError):
    """The request has more places than the server takes at once."""


class _NoStreetError(StreetsError):
    """A server that was started with `--default-radius` finds no street so near some place."""


class Osrm:
    """Asks one server, and asks again with back-off when it fails in a way that may pass."""

    def __init__(self, url: str, *, patient: bool = True) -> None:
        self.url = url
        self._waits_s = (0, *RETRY_WAITS_S) if patient else (0,)
        timeout = httpx.Timeout(30 if patient else 5, connect=5)
        self._client = httpx.Client(timeout=timeout, trust_env=False, verify=trusted_authorities())
        self._off_the_map: set[Point] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._client.close()

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """The duration and distance from each origin to each destination."""
        try:
            return self._table_on_the_map(origins, destinations)
        except _NoStreetError:
            self._find_off_the_map(list({*origins, *destinations} - self._off_the_map))
            return self._table_on_the_map(origins, destinations)

    def _table_on_the_map(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """Ask only for the places that are not known to be off the map. The rest have no way."""
        rows, columns = (
            [number for number, point in enumerate(points) if point not in self._off_the_map]
            for points in (origins, destinations)
        )
        shape = (len(origins), len(destinations))
        table = Table(np.full(shape, np.inf), np.full(shape, np.inf), np.full(shape[0], np.inf))
        if rows:
            starts = [origins[row] for row in rows]
            # With no destination left, the origins' own distances from the street are still wanted.
            part = self._table(starts, [destinations[column] for column in columns] or starts[:1])
            table.durations_s[np.ix_(rows, columns)] = part.durations_s[:, : len(columns)]
            table.distances_m[np.ix_(rows, columns)] = part.distances_m[:, : len(columns)]
            table.snaps_m[rows] = part.snaps_m
        return table

    def _find_off_the_map(self, points: list[Point]) -> None:
        """One such place fails a whole request, so halve the request until each stands alone."""
        try:
            self._table(points, points[:1])
        except (_NoStreetError, TooBigError):
            if len(points) == 1:
                self._off_the_map.update(points)
            else:
                self._find_off_the_map(points[::2])
                self._find_off_the_map(points[1::2])

    def _table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        points = [*origins, *destinations]
        answer = self._ask(
            "table",
            points,
            sources=";".join(map(str, range(len(origins)))),
            destinations=";".join(map(str, range(len(origins), len(points)))),
            annotations="duration,distance",
        )
        shape = (len(origins), len(destinations))
        try:
            durations = np.array(answer["durations"], dtype=float).reshape(shape)
            distances = np.array(answer["distances"], dtype=float).reshape(shape)
            snaps = np.array([source["distance"] for source in answer["sources"]], dtype=float)
            snaps = snaps.reshape(len(origins))
        except (KeyError, TypeError, ValueError) as error:
            raise self._error("sent a table that is not whole") from error
        no_way = np.isnan(durations) | np.isnan(distances)
        # OSRM gives slightly negative values between some places on one street segment.
        return Table(
            np.where(no_way, np.inf, durations.clip(min=0)),
            np.where(no_way, np.inf, distances.clip(min=0)),
            snaps,
        )

    def route(self, points: Sequence[Point]) -> list[list[Point]]:
        """The road from each point to the next."""
        # A table lets a vehicle turn round at each stop, so the drawn road must too.
        answer = self._ask(
            "route",
            points,
            steps="true",
            overview="false",
            geometries="geojson",
            continue_straight="false",
        )
        try:
            return [_road(leg) for leg in answer["routes"][0]["legs"]]
        except (LookupError, TypeError, ValueError) as error:
            raise self._error("sent a route that is not whole") from error

    def _ask(self, service: str, points: Sequence[Point], **options: str) -> dict[str, Any]:
        path = ";".join(f"{point.lon:.6f},{point.lat:.6f}" for point in points)
        query = "&".join(f"{name}={value}" for name, value in options.items())
        # A server has one profile, and ignores the name of the profile in the path.
        response = self._get(f"{self.url}/{service}/v1/driving/{path}?{query}&generate_hints=false")
        try:
            answer = dict(response.json())
        except (TypeError, ValueError):
            answer = {}
        if answer.get("code") == "Ok":
            return answer
        if answer.get("code") == "TooBig" or response.status_code in (413, 414):
            raise TooBigError(f"The street server at {self.url} refuses {len(points)} places.")
        if answer.get("code") == "NoSegment":
            raise _NoStreetError(f"The street server at {self.url} has no street near a place.")
        if "code" in answer:
            raise self._error(f"refused a request ({str(answer['code'])[:40]})")
        raise self._error(f"does not answer as OSRM does (HTTP {response.status_code})")

    def _get(self, url: str) -> httpx.Response:
        for wait_s in self._waits_s:
            sleep(wait_s)
            try:
                response = self._client.get(url)
            except httpx.HTTPError as error:
                cause = str(error) or type(error).__name__
                continue
            if response.status_code not in _PASSING_STATUSES:
                return response
            cause = f"HTTP {response.status_code}"
        raise self._error(f"is down: {len(self._waits_s)} tries failed ({cause})")

    def _error(self, what: str) -> StreetsError:
        return StreetsError(f"The street server at {self.url} {what}.")


def _road(leg: dict[str, Any]) -> list[Point]:
    road: list[Point] = []
    for step in leg["steps"]:
        for lon, lat in step["geometry"]["coordinates"]:
            if not road or road[-1] != (lat, lon):
                road.append(Point(float(lat), float(lon)))
    return road
