"""Which drives a day too large for a matrix needs, and in which blocks to ask for them.

A vehicle goes from a hub (a zone, satellite or depot) to any door, and between doors that are
near. The search also takes stops out of a trip, which joins the doors on either side, so each
door gets many more neighbours than a plan uses.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.streets.legs import Indexes
from app.streets.osrm import Point
from app.streets.places import Place, Sites
from daybefore import Plan
from daybefore._for_service.formats import Demand

USUAL_DRIVES = 3_500_000
"""About what the largest full matrix weighs. The fewer doors share it, the more each one gets."""
FEWEST_NEIGHBOURS = 250
_NEAR_IN_SPACE, _NEAR_IN_TIME = 0.24, 0.64
"""The shares of a door's neighbours that it chooses. The rest are doors that chose it."""
BLOCK_DOORS = 50
_METRES_PER_SECOND_APART = 0.5
"""Two doors whose windows are an hour apart count as 1.8 km further from each other."""
_TRIP_MATES = 12
_METRES_PER_DEGREE = 111_195


class Block(NamedTuple):
    """A table to fetch, by the numbers of its sites, and the cells of it to keep."""

    origins: Indexes
    targets: Indexes
    kept: NDArray[np.bool_]


def whole_block(origins: Indexes, targets: Indexes) -> Block:
    """A table of which every cell is kept."""
    return Block(origins, targets, np.ones((len(origins), len(targets)), bool))


def expected_drives(sites: Sites) -> int:
    """About how many drives the blocks keep."""
    return len(sites.points) * (2 * int(sites.is_hub.sum()) + _neighbours(sites))


def trip_mates(plan: Plan | None, places: list[Place], sites: Sites) -> Iterator[tuple[int, int]]:
    """Sites that follow one another in a trip of an earlier plan, even with some left out."""
    numbers = {row: site for site, row in enumerate(sites.rows.tolist())}
    doors = {p.id: numbers.get(p.location.index) for p in places if isinstance(p, Demand)}
    for vehicle in plan.freighters if plan else []:
        for kind, stops in groupby(vehicle.stops, lambda stop: stop.kind):
            found = [doors.get(stop.place) for stop in stops if kind == "customer"]
            trip = [site for site in found if site is not None]
            for after, site in enumerate(trip, start=1):
                yield from ((site, later) for later in trip[after : after + _TRIP_MATES])


def neighbour_blocks(sites: Sites, also: Iterable[tuple[int, int]]) -> list[Block]:
    """Blocks that have each site once as an origin. `also` names pairs to keep in any case."""
    hubs, doors = np.flatnonzero(sites.is_hub), np.flatnonzero(~sites.is_hub)
    count, plane = len(sites.points), _on_a_plane(sites.points)
    groups = _compact_groups(plane, doors)
    pairs = [_nearest(sites, plane, group, doors) for group in groups]
    starts, ends = np.concatenate([*pairs, np.array(list(also), np.intp).reshape(-1, 2)]).T
    # As one number, `origin * count + target`, the pairs of one origin lie together once sorted.
    wanted = np.sort(np.concatenate([starts * count + ends, ends * count + starts]))
    first = np.searchsorted(wanted, np.arange(count + 1) * count)
    blocks = [whole_block(hubs, np.arange(count))]
    for group in groups:
        kept = np.tile(sites.is_hub, (len(group), 1))
        for row, door in zip(kept, group, strict=True):
            row[wanted[first[door] : first[door + 1]] % count] = True
        targets = np.flatnonzero(kept.any(axis=0))
        blocks.append(Block(group, targets, kept[:, targets]))
    return blocks


def _neighbours(sites: Sites) -> int:
    return max(FEWEST_NEIGHBOURS, USUAL_DRIVES // len(sites.points) - 2 * int(sites.is_hub.sum()))


def _on_a_plane(points: list[Point]) -> NDArray[np.float64]:
    """Metres east and north, which within a city are right enough to rank by."""
    lat, lon = np.array(points).T
    east = lon * np.cos(np.radians(np.median(lat)))
    return np.column_stack([east * _METRES_PER_DEGREE, lat * _METRES_PER_DEGREE])


def _compact_groups(plane: NDArray[np.float64], doors: Indexes) -> list[Indexes]:
    """Halve the map until each part is small. Doors in one part share most of their neighbours."""
    if len(doors) <= BLOCK_DOORS:
        return [doors] if len(doors) else []
    longer_side = np.ptp(plane[doors], axis=0).argmax()
    halves = np.array_split(doors[np.argsort(plane[doors, longer_side], kind="stable")], 2)
    return [group for half in halves for group in _compact_groups(plane, half)]


def _nearest(sites: Sites, plane: NDArray[np.float64], group: Indexes, doors: Indexes) -> Indexes:
    """Pairs of each door of the group and its nearest: in space, and counting the windows too."""
    here = group[:, None]
    metres = np.hypot(plane[here, 0] - plane[doors, 0], plane[here, 1] - plane[doors, 1])
    apart_s = np.maximum(
        sites.opens[doors] - sites.closes[here], sites.opens[here] - sites.closes[doors]
    )
    in_time = metres + _METRES_PER_SECOND_APART * apart_s.clip(min=0)
    nearest = []
    for measure, share in ((metres, _NEAR_IN_SPACE), (in_time, _NEAR_IN_TIME)):
        most = round(share * _neighbours(sites))
        nearest.append(np.argpartition(measure, min(most, len(doors) - 1))[:, :most])
    pairs = np.broadcast_arrays(here, doors[np.concatenate(nearest, axis=1)])
    return np.stack(pairs, axis=2).reshape(-1, 2)
