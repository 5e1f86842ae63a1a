"""Travel as the rules define it. Solvers have their own, so that no fault is on both sides."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from daybefore._format.profiles import Congestion, Drives, Matrix, Profile
from daybefore._format.values import Location

EARTH_RADIUS_M = 6_371_008.8


@dataclass(frozen=True, slots=True)
class Drive:
    """The length of one drive, and when it ends."""

    metres: float
    arrival: float


def are_equal(one: Location, other: Location) -> bool:
    """Equal by index where both have one, and otherwise by coordinates."""
    if one.index is not None and other.index is not None:
        return one.index == other.index
    return (one.lat, one.lon, one.x, one.y) == (other.lat, other.lon, other.x, other.y)


def drive(profile: Profile, origin: Location, target: Location, depart: float) -> Drive | None:
    """The drive that leaves at `depart`, or None where there is no way."""
    if are_equal(origin, target):
        return Drive(0.0, depart)
    if profile.drives is not None:
        metres, base_s = _listed(profile.drives, origin, target)
    elif profile.speed_kmh is None:
        metres = _cell(profile.distances_m, origin, target)
        base_s = _cell(profile.durations_s, origin, target)
    elif (line_m := _straight_line_m(origin, target)) is None:
        return None
    else:
        metres = line_m * profile.detour
        base_s = metres * 3.6 / profile.speed_kmh
    if metres is None or base_s is None:
        return None
    paces = [(entry.start, _pace(entry, base_s, origin, target)) for entry in profile.congestion]
    return Drive(metres, _arrival(depart, base_s, paces))


def _pace(entry: Congestion, base_s: float, origin: Location, target: Location) -> float:
    """How long the whole drive would take under one entry."""
    if entry.factor is not None:
        return base_s * entry.factor
    # An entry has a way wherever the base has one, even for a place that its matrix leaves out.
    duration_s = _cell(entry.durations_s, origin, target)
    return base_s if duration_s is None else duration_s


def _arrival(depart: float, base_s: float, paces: list[tuple[float, float]]) -> float:
    now, share_left, whole_s = depart, 1.0, base_s
    for change, next_whole_s in paces:
        if change > now:
            if now + share_left * whole_s <= change:
                break
            share_left -= (change - now) / whole_s
            now = change
        whole_s = next_whole_s
    return now + share_left * whole_s


def _cell(matrix: Matrix | None, origin: Location, target: Location) -> float | None:
    if matrix is None or origin.index is None or target.index is None:
        return None
    if max(origin.index, target.index) >= len(matrix):
        return None
    return matrix[origin.index][target.index]


def _listed(
    drives: list[Drives], origin: Location, target: Location
) -> tuple[float, float] | tuple[None, None]:
    if origin.index is None or target.index is None or origin.index >= len(drives):
        return None, None
    row = drives[origin.index]
    position = bisect_left(row.to, target.index)
    if row.to[position : position + 1] != [target.index]:
        return None, None
    return row.distances_m[position], row.durations_s[position]


def _straight_line_m(one: Location, other: Location) -> float | None:
    if not (one.x is None or one.y is None or other.x is None or other.y is None):
        return math.hypot(other.x - one.x, other.y - one.y)
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    north, east = math.radians(other.lat - one.lat), math.radians(other.lon - one.lon)
    narrowing = math.cos(math.radians(one.lat)) * math.cos(math.radians(other.lat))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_M * math.asin(min(1.0, math.sqrt(haversine)))
