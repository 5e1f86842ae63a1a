"""Replaces the speed of each profile that names a street server by that server's drives."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.core.database import Database
from app.streets.forms import DRIVE, Drives, as_lists, as_matrices
from app.streets.legs import Indexes, Legs
from app.streets.neighbours import Block, expected_drives, neighbour_blocks, trip_mates, whole_block
from app.streets.osrm import Osrm, Point
from app.streets.places import Place, places_of, sites_of, with_indexes
from app.streets.server import StreetsError, StreetServer
from daybefore import Plan, Problem
from daybefore._for_service.formats import Demand, Location, Profile
from daybefore._for_service.planning import travel_by_profile

MAX_PLACES = 2000
"""The largest full matrix. A larger day gets the drives that a plan may need."""
MAX_DRIVES = 6_000_000
_NAMES_IN_A_NOTE = 10


def fetch_matrices(
    database: Database,
    problem: Problem,
    streets: Mapping[str, Any],
    report: Callable[[int, int], None],
    start: Plan | None = None,
) -> tuple[Problem, list[str]]:
    """The problem on real streets, and what the dispatcher should know about them.

    `report` hears how many cells are known, and how many there are. The trips of `start`, a plan
    to begin from, stay possible.
    """
    problem = with_indexes(problem)
    fetches = [
        _Fetch(problem, name, StreetServer.model_validate(server), start)
        for name, server in streets.items()
    ]
    done, total = 0, sum(fetch.cells for fetch in fetches)
    profiles, notes = dict(problem.profiles), []

    def on_cells(more: int) -> None:
        nonlocal done
        done += more
        report(done, total)

    for fetch in fetches:
        if not fetch.places:
            continue
        done_after = done + fetch.cells
        try:
            profiles[fetch.name], remarks = fetch.profile(database, on_cells)
            notes += remarks
        except StreetsError as error:
            if not fetch.server.allow_estimates:
                raise StreetsError(f"Profile {fetch.name!r} has no street times. {error}") from None
            notes.append(f"The times of profile {fetch.name!r} are estimates by speed. {error}")
        done = done_after
    return problem.model_copy(update={"profiles": profiles}), notes


class _Fetch:
    """The drives of one profile. Its sites are its distinct places, in order of matrix row."""

    def __init__(
        self, problem: Problem, name: str, server: StreetServer, start: Plan | None
    ) -> None:
        self.problem = problem
        self.name = name
        self.server = server
        self.places = places_of(problem, name)
        self.sites = sites_of(self.places)
        self.size = int(self.sites.rows.max(initial=0)) + 1
        self.blocks = self._blocks(start) if self.sites.points else []
        self.cells = sum(
            len(self._distinct(block.origins)[0]) * len(self._distinct(block.targets)[0])
            for block in self.blocks
        )

    def profile(
        self, database: Database, on_cells: Callable[[int], None]
    ) -> tuple[Profile, list[str]]:
        if self._is_too_large():
            raise StreetsError(
                f"The day has {len(self.sites.points):,} distinct places, of which"
                f" {self.sites.is_hub.sum():,} are zones, satellites or depots. That takes about"
                f" {expected_drives(self.sites):,} drives, and the most is {MAX_DRIVES:,}."
            )
        with Osrm(self.server.url) as osrm:
            drives, snaps_m = self._drives(Legs(database, osrm, on_cells))
        notes = self._settle_places_off_the_map(drives, snaps_m)
        drives["origin"], drives["target"] = (
            self.sites.rows[drives[end]] for end in ("origin", "target")
        )
        form = as_matrices if self.size <= MAX_PLACES else as_lists
        profile = form(drives, self.size)
        profile.congestion = self.problem.profiles[self.name].congestion
        return profile, notes

    def _is_too_large(self) -> bool:
        return self.size > MAX_PLACES and expected_drives(self.sites) > MAX_DRIVES

    def _blocks(self, start: Plan | None) -> list[Block]:
        if self.size <= MAX_PLACES:
            every_site = np.arange(len(self.sites.points))
            return [whole_block(every_site, every_site)]
        if self._is_too_large():
            return []
        return neighbour_blocks(self.sites, trip_mates(start, self.places, self.sites))

    def _distinct(self, sites: Indexes) -> tuple[list[Point], list[int]]:
        """The sites' points, and each site's place among them. Own indexes may share a point."""
        points = [self.sites.points[site] for site in sites]
        distinct = sorted(set(points))
        position = {point: number for number, point in enumerate(distinct)}
        return distinct, [position[point] for point in points]

    def _drives(self, legs: Legs) -> tuple[Drives, NDArray[np.float64]]:
        """The drives between sites, and how far each site is from a street."""
        parts, snaps_m = [np.empty(0, DRIVE)], np.zeros(len(self.sites.points))
        for block in self.blocks:
            (origins, rows), (targets, columns) = map(self._distinct, block[:2])
            table = legs.table(origins, targets)
            snaps_m[block.origins] = table.snaps_m[rows]
            down, across = np.nonzero(block.kept)
            part = np.empty(len(down), DRIVE)
            part["origin"], part["target"] = block.origins[down], block.targets[across]
            part["duration_s"] = table.durations_s[np.ix_(rows, columns)][block.kept]
            part["distance_m"] = table.distances_m[np.ix_(rows, columns)][block.kept]
            parts.append(part)
        return np.concatenate(parts), snaps_m

    def _settle_places_off_the_map(self, drives: Drives, snaps_m: NDArray[np.float64]) -> list[str]:
        """By default OSRM moves a place to its nearest street, however far, and says nothing."""
        is_far = snaps_m > self.server.max_snap_m
        if not is_far.any():
            return []
        far_m = dict(zip(self.sites.rows[is_far].tolist(), snaps_m[is_far].tolist(), strict=True))
        off_map = [place for place in self.places if place.location.index in far_m]
        affected = np.flatnonzero(is_far[drives["origin"]] | is_far[drives["target"]])
        cause = f"more than {self.server.max_snap_m:g} m from any street at {self.server.url}"
        if self.server.allow_estimates:
            self._estimate(drives, affected)
            outcome = "The drives to and from them are estimates by speed."
        elif network := [place for place in off_map if not isinstance(place, Demand)]:
            raise StreetsError(
                f"These places are {cause}: {_names(network, far_m)}. See that the server's map"
                " covers them, and that `lat` and `lon` are not swapped."
            )
        else:
            drives["duration_s"][affected] = drives["distance_m"][affected] = np.inf
            outcome = "Its vehicles cannot reach them."
        return [
            f"For profile {self.name!r}, these places are {cause}: {_names(off_map, far_m)}."
            f" {outcome}"
        ]

    def _estimate(self, drives: Drives, affected: Indexes) -> None:
        travel = travel_by_profile(self.problem)[self.name]
        locations = [Location(lat=point.lat, lon=point.lon) for point in self.sites.points]
        for number in affected:
            origin, target, *_ = drives[number].item()
            ends = locations[origin], locations[target]
            drives[number] = (origin, target, travel.durations(*ends)[0], travel.metres(*ends))


def _names(places: Sequence[Place], far_m: Mapping[int | None, float]) -> str:
    names = []
    for place in places[:_NAMES_IN_A_NOTE]:
        snap_m = far_m[place.location.index]
        how_far = f"{snap_m:,.0f} m" if np.isfinite(snap_m) else "beyond the server's own radius"
        names.append(f"{place.id} ({how_far})")
    more = len(places) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")
