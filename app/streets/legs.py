"""Drives from some places to others: from the cache where it has them, else tile by tile."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from app.core.database import Database
from app.streets import cache
from app.streets.osrm import Osrm, Point, Table, TooBigError

# An OSRM server takes 100 by 100 cells unless it was started with another limit.
TILE_SIDE = 100

Indexes = NDArray[np.intp]


class Legs:
    """Fetches tables from one server, and learns its limit from what it refuses."""

    def __init__(self, database: Database, osrm: Osrm, on_cells: Callable[[int], None]) -> None:
        """`on_cells` hears of each further number of cells that are known."""
        self._database = database
        self._osrm = osrm
        self._on_cells = on_cells
        self._refused_cells = TILE_SIDE**2 + 1

    def table(self, origins: list[Point], targets: list[Point]) -> Table:
        """The drive from each origin to each target. Neither list may have a point twice."""
        with self._database.read() as session:
            table = cache.load(session, self._osrm.url, origins, targets)
        missing = np.isnan(table.durations_s)
        self._on_cells(missing.size - int(missing.sum()))
        for rows in _bands(missing):
            band = [origins[row] for row in rows]
            for columns in _chunks(np.flatnonzero(missing[rows].any(axis=0))):
                tile = self._tile(band, [targets[column] for column in columns])
                table.durations_s[np.ix_(rows, columns)] = tile.durations_s
                table.distances_m[np.ix_(rows, columns)] = tile.distances_m
                table.snaps_m[rows] = tile.snaps_m
                self._on_cells(int(missing[np.ix_(rows, columns)].sum()))
            # Stored band by band, so that a fetch that breaks off goes on from there.
            fetched = Table(table.durations_s[rows], table.distances_m[rows], table.snaps_m[rows])
            with self._database.write() as session:
                cache.store(session, self._osrm.url, band, targets, fetched)
        return table

    def _tile(self, origins: list[Point], targets: list[Point]) -> Table:
        cells = len(origins) * len(targets)
        if cells < self._refused_cells:
            try:
                return self._osrm.table(origins, targets)
            except TooBigError:
                if cells == 1:
                    raise
                self._refused_cells = cells
        if len(origins) > len(targets):
            axis, parts = 0, [self._tile(half, targets) for half in _halves(origins)]
        else:
            axis, parts = 1, [self._tile(origins, half) for half in _halves(targets)]
        return Table(
            np.concatenate([part.durations_s for part in parts], axis),
            np.concatenate([part.distances_m for part in parts], axis),
            parts[0].snaps_m if axis else np.concatenate([part.snaps_m for part in parts]),
        )


def _bands(missing: NDArray[np.bool_]) -> list[Indexes]:
    """Rows to fetch together. New places go apart, as they lack columns that the others have."""
    new = missing.all(axis=1)
    partly_known = missing.any(axis=1) & ~new
    return _chunks(np.flatnonzero(new)) + _chunks(np.flatnonzero(partly_known))


def _chunks(indexes: Indexes) -> list[Indexes]:
    return [indexes[first : first + TILE_SIDE] for first in range(0, len(indexes), TILE_SIDE)]


def _halves(points: list[Point]) -> tuple[list[Point], list[Point]]:
    return points[: len(points) // 2], points[len(points) // 2 :]
