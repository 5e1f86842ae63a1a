"""All drives between a set of places: from the cache where it has them, else tile by tile."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from app.core.database import Database
from app.streets import cache
from app.streets.osrm import Osrm, Point, Table, TooBigError

# An OSRM server takes 100 by 100 cells unless it was started with another limit.
TILE_SIDE = 100


def fetch_legs(
    database: Database, url: str, points: list[Point], on_cells: Callable[[int], None]
) -> Table:
    """The square table of `points`. `on_cells` hears how many of its cells are known so far."""
    with database.read() as session:
        table = cache.load(session, url, points)
    missing = np.isnan(table.durations_s)
    known = missing.size - int(missing.sum())
    on_cells(known)
    with Osrm(url) as osrm:
        tiler = _Tiler(osrm, points, table)
        for rows in _bands(missing):
            for columns in _chunks(np.flatnonzero(missing[rows].any(axis=0))):
                tiler.fill(rows, columns)
                known += int(missing[np.ix_(rows, columns)].sum())
                on_cells(known)
            # Stored band by band, so that a fetch that breaks off goes on from there.
            with database.write() as session:
                cache.store(session, url, points, table, rows.tolist())
    return table


def _bands(missing: NDArray[np.bool_]) -> list[NDArray[np.intp]]:
    """Rows to fetch together. New places go apart, as they lack columns that the others have."""
    new = missing.all(axis=1)
    partly_known = missing.any(axis=1) & ~new
    return _chunks(np.flatnonzero(new)) + _chunks(np.flatnonzero(partly_known))


def _chunks(indexes: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    return [indexes[first : first + TILE_SIDE] for first in range(0, len(indexes), TILE_SIDE)]


class _Tiler:
    """Fills parts of a table, and learns the server's limit from what it refuses."""

    def __init__(self, osrm: Osrm, points: list[Point], table: Table) -> None:
        self._osrm = osrm
        self._points = points
        self._table = table
        self._refused_cells = TILE_SIDE**2 + 1

    def fill(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> None:
        cells = len(rows) * len(columns)
        if cells < self._refused_cells:
            try:
                self._fetch(rows, columns)
                return
            except TooBigError:
                if cells == 1:
                    raise
                self._refused_cells = cells
        if len(rows) > len(columns):
            for half in np.array_split(rows, 2):
                self.fill(half, columns)
        else:
            for half in np.array_split(columns, 2):
                self.fill(rows, half)

    def _fetch(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> None:
        tile = self._osrm.table(
            [self._points[row] for row in rows], [self._points[column] for column in columns]
        )
        self._table.durations_s[np.ix_(rows, columns)] = tile.durations_s
        self._table.distances_m[np.ix_(rows, columns)] = tile.distances_m
        self._table.snaps_m[rows] = tile.snaps_m
