"""Lower bounds on travel, from which it can be proved that a demand cannot be served.

No triangle inequality holds, so the bound between two places is not the drive between them, but
the shortest way through any other places at which the vehicle might stop.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daybefore._format.profiles import Matrix, Profile
from daybefore._format.values import Location
from daybefore._plans.drive_arrays import drive_arrays
from daybefore._plans.travel import Travel, same_place

Array = NDArray[np.float64]
Onward = Callable[[int], tuple[NDArray[np.int32] | slice, Array]]
"""From a row, the rows that one drive reaches, and what each of those drives takes."""

_MOST_HUBS_TIMES_PLACES = 20_000
"""Past this, listed drives get one search from all hubs at once: a weaker bound, but a bound."""


class Way(NamedTuple):
    """No way between two places is shorter, and none is quicker at the base pace."""

    metres: float
    seconds: float


NO_WAY = Way(math.inf, math.inf)


class Bounds:
    """The bounds for one profile among the places of one tier."""

    def __init__(
        self, profile: Profile, hubs: Sequence[Location], doors: Sequence[Location]
    ) -> None:
        places = [*hubs, *doors]
        self._hubs = tuple(sorted({hub.index for hub in hubs if hub.index is not None}))
        self._profile = profile
        self._travel = Travel(profile)
        self._rows = sorted({place.index for place in places if place.index is not None})
        self._is_known = not _has_short_cuts(profile, places)
        self._by_factor = all(entry.factor is not None for entry in profile.congestion)
        paces = [(entry.start, entry.factor or 1.0) for entry in profile.congestion]
        self._changes, self._factors, self._base_clock = [0.0], [1.0], [0.0]
        for start, factor in paces if self._by_factor else []:
            elapsed_s = (start - self._changes[-1]) / self._factors[-1]
            self._base_clock.append(self._base_clock[-1] + elapsed_s)
            self._changes.append(start)
            self._factors.append(factor)
        self._matrices = cache(self._read_matrices)
        self._drives = cache(lambda: drive_arrays(profile.drives or []))
        self._tree = cache(self._shortest_ways)

    def outward(self, hub: Location, place: Location) -> Way:
        """From one of the few zones, satellites and depots, to any place."""
        return self._way(hub, place, homeward=False)

    def homeward(self, place: Location, hub: Location) -> Way:
        """From any place, to one of the few zones, satellites and depots."""
        return self._way(hub, place, homeward=True)

    def quickest_s(self, way: Way) -> float:
        """The least time that a way takes, at the best time of day."""
        return way.seconds * min(self._factors)

    def arrival(self, way: Way, depart: float) -> float:
        """The earliest end of a way, found on a clock that congestion slows down."""
        if math.isinf(depart + way.seconds):
            return math.inf
        pace = bisect_right(self._changes, depart) - 1
        driven = self._base_clock[pace] + (depart - self._changes[pace]) / self._factors[pace]
        pace = bisect_right(self._base_clock, driven + way.seconds) - 1
        beyond_s = driven + way.seconds - self._base_clock[pace]
        return self._changes[pace] + beyond_s * self._factors[pace]

    def _way(self, hub: Location, place: Location, homeward: bool) -> Way:
        if not self._is_known or same_place(hub, place):
            return Way(0.0, 0.0)
        if self._profile.speed_kmh is not None:
            metres = self._travel.metres(hub, place)
            if math.isinf(metres):
                return NO_WAY
            return Way(metres, metres * 3.6 / self._profile.speed_kmh if self._by_factor else 0.0)
        if hub.index is None or place.index is None:
            return NO_WAY
        is_large = len(self._hubs) * len(self._rows) > _MOST_HUBS_TIMES_PLACES
        hubs = self._hubs if self._profile.drives and is_large else (hub.index,)
        return self._tree(hubs, homeward).get(place.index, NO_WAY)

    def _shortest_ways(self, hubs: tuple[int, ...], homeward: bool) -> dict[int, Way]:
        read = self._by_matrix if self._profile.drives is None else self._by_list
        rows, measures = read(homeward)
        sources = [rows.index(hub) for hub in hubs if hub in rows]
        least = (_dijkstra(len(rows), sources, onward) for onward in measures)
        return dict(zip(rows, map(Way, *least), strict=True))

    def _by_matrix(self, homeward: bool) -> tuple[list[int], list[Onward]]:
        def onward(cells: Array) -> Onward:
            return lambda row: (slice(None), cells[:, row] if homeward else cells[row])

        rows, metres, seconds = self._matrices()
        return rows, [onward(metres), onward(seconds)]

    def _by_list(self, homeward: bool) -> tuple[list[int], list[Onward]]:
        drives, size = self._drives(), len(self._profile.drives or [])
        rows = [row for row in self._rows if row < size]
        renumbered = np.full(size, -1, np.int32)
        renumbered[rows] = np.arange(len(rows))
        origins, targets = renumbered[drives.origins], renumbered[drives.targets]
        if homeward:
            origins, targets = targets, origins
        kept = np.flatnonzero((origins >= 0) & (targets >= 0))
        kept = kept[np.argsort(origins[kept], kind="stable")]
        by_row = np.split(kept, np.searchsorted(origins[kept], np.arange(1, len(rows))))

        def onward(costs: Array) -> Onward:
            return lambda row: (targets[by_row[row]], costs[by_row[row]])

        return rows, [onward(drives.metres), onward(drives.seconds)]

    def _read_matrices(self) -> tuple[list[int], Array, Array]:
        profile = self._profile
        rows = [row for row in self._rows if row < len(profile.durations_s or [])]
        metres, base = _among(rows, profile.distances_m), _among(rows, profile.durations_s)
        seconds = base
        for entry in [] if self._by_factor else profile.congestion:
            paced = base * entry.factor if entry.factor else _among(rows, entry.durations_s)
            seconds = np.fmin(seconds, paced)
        closed = np.isnan(metres + base)
        return rows, np.where(closed, np.inf, metres), np.where(closed, np.inf, seconds)


def _among(rows: list[int], matrix: Matrix | None) -> Array:
    """The cells between some rows, with NaN where there is no way."""
    return np.array(matrix or [[]], float)[np.ix_(rows, rows)]


def _has_short_cuts(profile: Profile, places: Sequence[Location]) -> bool:
    """Whether free travel between equal locations may join places that the profile keeps apart."""
    points = [(place.index, (place.lat, place.lon, place.x, place.y)) for place in places]
    indexed = {(index, point) for index, point in points if index is not None}
    if profile.speed_kmh is not None:
        return len(indexed) > len({index for index, _ in indexed})
    unindexed = {point for index, point in points if index is None}
    return any(point in unindexed for _, point in indexed)


def _dijkstra(size: int, sources: list[int], onward: Onward) -> list[float]:
    least = np.full(size, np.inf)
    least[sources] = 0.0
    settled = np.zeros(size)
    for _ in range(size):
        nearest = int(np.argmin(least + settled))
        if np.isinf(least[nearest] + settled[nearest]):
            break
        settled[nearest] = np.inf
        reached, costs = onward(nearest)
        least[reached] = np.minimum(least[reached], least[nearest] + costs)
    return [float(value) for value in least]
