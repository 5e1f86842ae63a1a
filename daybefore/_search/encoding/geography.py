"""The tables of places and travel."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from daybefore._format.profiles import Matrix, Profile
from daybefore._format.values import Location
from daybefore._plans.drive_arrays import drive_arrays
from daybefore._search.encoding.tables import Array, Tables, blank, filled, flat
from daybefore._search.kernels.records.day import EARTH_RADIUS_M, NEVER, NONE

_CURVE_BITS = 12
_ARC_OVER_CHORD = 1.6  # At most, on a sphere.


def is_spherical(locations: Sequence[Location]) -> bool:
    """Whether distances are great circles."""
    located = [place for place in locations if place.lat is not None or place.x is not None]
    return all(place.lat is not None for place in located)


def place_table(locations: Sequence[Location]) -> Array:
    """The places, as points in space. Coordinates that a location lacks are NaN."""
    places = blank("places", len(locations))
    places["index"] = [NONE if place.index is None else place.index for place in locations]
    lat, lon = np.radians(np.array([(p.lat, p.lon) for p in locations], float).reshape(-1, 2)).T
    x, y = np.array([(p.x, p.y) for p in locations], float).reshape(-1, 2).T
    on_plane = np.isfinite(x) & (not is_spherical(locations))
    places["x"] = np.where(on_plane, x, EARTH_RADIUS_M * np.cos(lat) * np.cos(lon))
    places["y"] = np.where(on_plane, y, EARTH_RADIUS_M * np.cos(lat) * np.sin(lon))
    places["z"] = np.where(on_plane, 0.0, EARTH_RADIUS_M * np.sin(lat))
    return places


def curve_order(places: Array) -> list[int]:
    """The places' numbers along a Z-order curve, on which near places mostly stand together."""
    points = np.nan_to_num(np.stack([places[axis] for axis in "xyz"], axis=1))
    points -= points.min(axis=0)
    cells = (points / (points.max() or 1) * (2**_CURVE_BITS - 1)).astype(np.int64)
    digits = [cells[:, axis] >> bit & 1 for bit in range(_CURVE_BITS) for axis in range(3)]
    return [int(number) for number in np.lexsort(digits)]


def block_radii(places: Array) -> Array:
    """From each place, how far the farthest of its block is. See `kernels.basics.neighbours`."""
    points = np.stack([places[axis] for axis in "xyz"], axis=1)
    numbers, radii = np.arange(len(places)), np.zeros(len(places))
    for level in range(1, len(places).bit_length() + 1):
        metres = np.linalg.norm(points - points[numbers >> level << level], axis=1)
        radii[:: 1 << level] = np.maximum.reduceat(metres, numbers[:: 1 << level])
    return radii * _ARC_OVER_CHORD


def _legs(durations: Matrix, distances: Matrix | None) -> Array:
    seconds = np.array(durations, float).reshape(len(durations), len(durations))
    metres = np.zeros_like(seconds) if distances is None else np.array(distances, float)
    no_way = np.isnan(seconds + metres.reshape(seconds.shape)) | (seconds >= NEVER)
    legs = blank("legs", seconds.size).reshape(seconds.shape)
    legs["seconds"] = np.where(no_way, NEVER, seconds)
    legs["metres"] = np.where(no_way, 0.0, metres.reshape(seconds.shape))
    np.fill_diagonal(legs["seconds"], 0.0)
    np.fill_diagonal(legs["metres"], 0.0)
    return legs


def _quickest(base: Array | None, period: Array) -> float:
    """The least ratio of a congested drive's time to its base time."""
    if base is None or base.shape != period.shape:
        return 0.0
    drives = base["seconds"] > 0
    return float((period["seconds"][drives] / base["seconds"][drives]).min(initial=1.0))


def _listed_drives(profiles: Sequence[Profile]) -> tuple[Array, Tables]:
    """The legs of all profiles' listed drives, and the tables by which one is found."""
    rows = [row for profile in profiles for row in profile.drives or []]
    drives = drive_arrays(rows)
    legs = blank("legs", len(drives.targets))
    legs["seconds"] = np.minimum(drives.seconds, NEVER)
    legs["metres"] = np.where(drives.seconds < NEVER, drives.metres, 0.0)
    return legs, {
        "drive_rows": flat("drive_rows", np.cumsum([0, *(len(row.to) for row in rows)])),
        "drive_targets": flat("drive_targets", drives.targets),
    }


def travel_tables(profiles: Sequence[Profile]) -> Tables:
    """The profiles, their congestion periods, and all their drives and matrices end to end."""
    listed, lists = _listed_drives(profiles)
    matrices: list[Array] = [listed]
    rows: list[dict[str, Any]] = []
    periods: list[dict[str, Any]] = []

    def store(legs: Array | None) -> dict[str, int]:
        if legs is None:
            return {"first_leg": NONE}
        matrices.append(legs.reshape(-1))
        return {"first_leg": sum(map(len, matrices[:-1])), "size": len(legs)}

    for profile in profiles:
        base = (
            None if profile.durations_s is None else _legs(profile.durations_s, profile.distances_m)
        )
        # Of two entries from one time, the later one holds.
        congestion = {entry.start: entry for entry in profile.congestion}.values()
        row = {
            **(store(base) if profile.drives is None else {"first_leg": 0}),
            "first_row": sum(earlier["row_count"] for earlier in rows),
            "row_count": len(profile.drives or []),
            "symmetric": base is not None and bool((base == base.T).all()),
            "seconds_per_metre": 3.6 / profile.speed_kmh if profile.speed_kmh else 0.0,
            "detour": profile.detour,
            "first_period": len(periods),
            "period_count": len(congestion),
        }
        quickest = 1.0
        for entry in congestion:
            legs = None if entry.durations_s is None else _legs(entry.durations_s, None)
            periods.append({"start": entry.start, "factor": entry.factor or 1, **store(legs)})
            quickest = min(quickest, (entry.factor or 1) if legs is None else _quickest(base, legs))
        is_straight = (
            base is None and profile.speed_kmh and not any(e.durations_s for e in congestion)
        )
        rows.append(row | {"quickest": quickest, "least_share": quickest if is_straight else 0})
    return {
        "profiles": filled("profiles", rows),
        "periods": filled("periods", periods),
        "legs": np.concatenate(matrices),
        **lists,
    }


def renumber_matrices(tables: Tables) -> None:
    """Put the matrices' rows and columns in the order of the places, so that near cells are near.

    Matrices of several sizes, or beside listed drives, stay as they are.
    """
    matrices = [row for name in ("profiles", "periods") for row in tables[name] if row["size"]]
    sizes, indices = {int(row["size"]) for row in matrices}, tables["places"]["index"]
    if len(sizes) != 1 or tables["profiles"]["row_count"].any():
        return
    size = sizes.pop()
    inside = (indices >= 0) & (indices < size)
    order = np.array([*dict.fromkeys([*indices[inside].tolist(), *range(size)])])
    indices[inside] = np.argsort(order)[indices[inside]]
    for row in matrices:
        cells = tables["legs"][row["first_leg"] :][: size * size].reshape(size, size)
        cells[:] = cells[np.ix_(order, order)]


def metres_between(tables: Tables, profile_index: int, origins: Array, targets: Array) -> Array:
    """Roughly how far each target is from each origin, for ranking only. NEVER is no way."""
    profile, one, other = tables["profiles"][profile_index], origins[:, None], targets[None, :]
    if profile["first_leg"] == NONE:
        chord = np.sqrt(sum((one[axis] - other[axis]) ** 2 for axis in "xyz"))
        return np.nan_to_num(chord * profile["detour"], nan=NEVER)  # type: ignore[no-any-return]
    size = int(profile["size"] or profile["row_count"])
    known = (
        (one["index"] >= 0)
        & (one["index"] < size)
        & (other["index"] >= 0)
        & (other["index"] < size)
    )
    if not known.any():
        return np.full(known.shape, NEVER)
    cells = np.where(known, one["index"].astype(np.int64) * size + other["index"], 0)
    if profile["row_count"]:
        return np.where(known, _listed_metres(tables, profile, cells), NEVER)
    legs = tables["legs"][profile["first_leg"] + cells]
    return np.where(known & (legs["seconds"] < NEVER), legs["metres"], NEVER)


def _listed_metres(tables: Tables, profile: Array, cells: Array) -> Array:
    """The length of each drive, named by the cell that it would have in a full matrix."""
    size = int(profile["row_count"])
    starts = tables["drive_rows"][profile["first_row"] :][: size + 1]
    own = slice(starts[0], starts[-1])
    listed = np.repeat(np.arange(size) * size, np.diff(starts)) + tables["drive_targets"][own]
    legs, found = tables["legs"][own], np.searchsorted(listed, cells)
    # One more entry stands for all that lies past the last drive.
    metres = np.append(np.where(legs["seconds"] < NEVER, legs["metres"], NEVER), NEVER)
    metres = np.where(np.append(listed, -1)[found] == cells, metres[found], NEVER)
    return np.where(cells // size == cells % size, 0.0, metres)
