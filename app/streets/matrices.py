"""Replaces the speed of each profile that names a street server by that server's matrices."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.core.database import Database
from app.streets.legs import fetch_legs
from app.streets.osrm import Point, Table
from app.streets.places import Place, places_of, with_indexes
from app.streets.server import StreetsError, StreetServer
from daybefore import Problem
from daybefore._for_service.formats import Demand, Matrix, Profile
from daybefore._for_service.planning import travel_by_profile

MAX_PLACES = 2000
_NAMES_IN_A_NOTE = 10


def fetch_matrices(
    database: Database,
    problem: Problem,
    streets: Mapping[str, Any],
    report: Callable[[int, int], None],
) -> tuple[Problem, list[str]]:
    """The problem on real streets, and what the dispatcher should know about them.

    `report` hears how many cells are known, and how many there are.
    """
    problem = with_indexes(problem)
    fetches = [
        _Fetch(problem, name, StreetServer.model_validate(server))
        for name, server in streets.items()
    ]
    done, total = 0, sum(fetch.cells for fetch in fetches)
    profiles, notes = dict(problem.profiles), []

    def on_cells(known: int) -> None:
        report(done + known, total)

    for fetch in fetches:
        if not fetch.places:
            continue
        try:
            profiles[fetch.name], remarks = fetch.profile(database, on_cells)
            notes += remarks
        except StreetsError as error:
            if not fetch.server.allow_estimates:
                raise StreetsError(f"Profile {fetch.name!r} has no street times. {error}") from None
            notes.append(f"The times of profile {fetch.name!r} are estimates by speed. {error}")
        done += fetch.cells
    return problem.model_copy(update={"profiles": profiles}), notes


class _Fetch:
    """The matrices of one profile."""

    def __init__(self, problem: Problem, name: str, server: StreetServer) -> None:
        self.problem = problem
        self.name = name
        self.server = server
        self.places = places_of(problem, name)
        self.by_row = {
            place.location.index: (place, point)
            for place in reversed(self.places)
            if place.location.index is not None and (point := Point.of(place.location))
        }
        self.cells = len({point for _, point in self.by_row.values()}) ** 2

    def profile(
        self, database: Database, on_cells: Callable[[int], None]
    ) -> tuple[Profile, list[str]]:
        size = max(self.by_row, default=0) + 1
        if size > MAX_PLACES:
            raise StreetsError(
                f"The day has {size:,} distinct places, and a matrix serves {MAX_PLACES:,}."
            )
        table = self._table(database, size, on_cells)
        notes = self._settle_places_off_the_map(table)
        profile = Profile.model_construct(
            durations_s=_matrix(table.durations_s),
            distances_m=_matrix(table.distances_m),
            congestion=self.problem.profiles[self.name].congestion,
        )
        return profile, notes

    def _table(self, database: Database, size: int, on_cells: Callable[[int], None]) -> Table:
        """The server's answers by matrix row. Rows that the profile does not need have no way."""
        points = sorted({point for _, point in self.by_row.values()})
        legs = fetch_legs(database, self.server.url, points, on_cells)
        position = {point: number for number, point in enumerate(points)}
        rows = np.array(list(self.by_row), dtype=np.intp)
        taken = np.array([position[point] for _, point in self.by_row.values()], dtype=np.intp)
        table = Table(np.full((size, size), np.inf), np.full((size, size), np.inf), np.zeros(size))
        table.durations_s[np.ix_(rows, rows)] = legs.durations_s[np.ix_(taken, taken)]
        table.distances_m[np.ix_(rows, rows)] = legs.distances_m[np.ix_(taken, taken)]
        table.snaps_m[rows] = legs.snaps_m[taken]
        return table

    def _settle_places_off_the_map(self, table: Table) -> list[str]:
        """By default OSRM moves a place to its nearest street, however far, and says nothing."""
        far = np.flatnonzero(table.snaps_m > self.server.max_snap_m).tolist()
        if not far:
            return []
        off_map = [place for place in self.places if place.location.index in set(far)]
        cause = f"more than {self.server.max_snap_m:g} m from any street at {self.server.url}"
        if self.server.allow_estimates:
            self._estimate(table, far)
            outcome = "The drives to and from them are estimates by speed."
        elif network := [place for place in off_map if not isinstance(place, Demand)]:
            raise StreetsError(
                f"These places are {cause}: {_names(network, table)}. See that the server's map"
                " covers them, and that `lat` and `lon` are not swapped."
            )
        else:
            for matrix in (table.durations_s, table.distances_m):
                matrix[far, :] = matrix[:, far] = np.inf
            outcome = "Its vehicles cannot reach them."
        return [
            f"For profile {self.name!r}, these places are {cause}: {_names(off_map, table)}."
            f" {outcome}"
        ]

    def _estimate(self, table: Table, far: list[int]) -> None:
        travel = travel_by_profile(self.problem)[self.name]
        for row in far:
            here = self.by_row[row][0].location
            for column, (place, _) in self.by_row.items():
                both_ways = ([row, column], [column, row])
                table.durations_s[both_ways] = travel.durations(here, place.location)[0]
                table.distances_m[both_ways] = travel.metres(here, place.location)


def _names(places: Sequence[Place], table: Table) -> str:
    names = []
    for place in places[:_NAMES_IN_A_NOTE]:
        snap_m = table.snaps_m[place.location.index]
        how_far = f"{snap_m:,.0f} m" if np.isfinite(snap_m) else "beyond the server's own radius"
        names.append(f"{place.id} ({how_far})")
    more = len(places) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")


def _matrix(values: NDArray[np.float64]) -> Matrix:
    np.fill_diagonal(values, 0)
    return [
        [None if value == np.inf else value for value in row.round(1).tolist()] for row in values
    ]
