"""Distances and driving times. Travel by speed is computed when it is needed, never tabulated."""

import math

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import (
    EARTH_RADIUS_M,
    NEVER,
    NONE,
    Period,
    Place,
    Profile,
    VehicleType,
)
from daybefore._search.kernels.records.plan import Stop
from daybefore._search.kernels.records.state import State

MOMENT_S = 1e-4
"""A drive that takes no time must leave this long before its pace ends, to have that pace."""
_ROUNDING_S = 1e-9


@inlined
def same_place(one: Place, other: Place) -> bool:
    """Whether two locations are equal. Absent coordinates are NaN, which equals nothing."""
    if one.index >= 0 and other.index >= 0:
        return one.index == other.index
    return one.x == other.x and one.y == other.y and one.z == other.z


@inlined
def _straight_line(state: State, one: Place, other: Place) -> float:
    square = (one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2
    chord = math.sqrt(square)
    if not state.shape.spherical:
        return chord
    if chord < 50_000:  # Two terms of the arcsine's series are then right to a micrometre.
        return chord * (1 + square * (1 / (24 * EARTH_RADIUS_M**2)))
    return 2 * EARTH_RADIUS_M * math.asin(min(1.0, chord / (2 * EARTH_RADIUS_M)))


@kernel
def _listed_leg(state: State, profile: Profile, one: Place, other: Place) -> tuple[float, float]:
    """A drive that no matrix has: one of the profile's list, if it has one, or else no way."""
    if same_place(one, other):
        return 0.0, 0.0
    if not 0 <= one.index < profile.row_count or other.index < 0:
        return 0.0, NEVER
    found = state.drive_rows[profile.first_row + one.index]
    count = state.drive_rows[profile.first_row + one.index + 1] - found
    while count > 1:  # A binary search whose steps need no branch, which could not be predicted.
        half = count >> 1
        found += half if state.drive_targets[found + half] <= other.index else 0
        count -= half
    if count == 0 or state.drive_targets[found] != other.index:
        return 0.0, NEVER
    return state.legs[found].metres, state.legs[found].seconds


@inlined
def leg(state: State, kind: VehicleType, origin: int, target: int) -> tuple[float, float]:
    """Metres, and seconds without congestion. With no way, it is 0 m and takes for ever."""
    profile = state.profiles[kind.profile]
    one, other = state.places[origin], state.places[target]
    if profile.first_leg == NONE:
        metres = _straight_line(state, one, other) * profile.detour
        if one.index >= 0 and one.index == other.index:
            return 0.0, 0.0
        return (metres, metres * profile.seconds_per_metre) if metres >= 0 else (0.0, NEVER)
    if 0 <= one.index < profile.size and 0 <= other.index < profile.size:
        cell = state.legs[profile.first_leg + one.index * profile.size + other.index]
        return cell.metres, cell.seconds
    return _listed_leg(state, profile, one, other)


@inlined
def leg_towards(state: State, kind: VehicleType, origin: int, target: int) -> tuple[float, float]:
    """`leg`, for many origins and one target. A symmetric matrix is read along its row."""
    if state.profiles[kind.profile].symmetric:
        origin, target = target, origin
    return leg(state, kind, origin, target)


@kernel
def distant_leg(state: State, kind: VehicleType, origin: int, target: int) -> tuple[float, float]:
    """`leg`, for callers outside the innermost loop, where a copy would only bloat the code."""
    return leg(state, kind, origin, target)


@inlined
def _duration(state: State, period: Period, ends: tuple[int, int], base: float) -> float:
    if period.first_leg == NONE:
        return base * period.factor
    one, other = state.places[ends[0]], state.places[ends[1]]
    if 0 <= one.index < period.size and 0 <= other.index < period.size:
        return state.legs[period.first_leg + one.index * period.size + other.index].seconds
    return base


@kernel
def _congested_arrival(
    state: State, profile: Profile, ends: tuple[int, int], base: float, time: float
) -> float:
    if base >= NEVER:
        return NEVER
    share_left, duration = 1.0, base
    for index in range(profile.first_period, profile.first_period + profile.period_count):
        period = state.periods[index]
        if time < period.start:
            if time + share_left * duration <= period.start:
                break
            share_left -= (period.start - time) / duration
            time = period.start
        duration = _duration(state, period, ends, base)
    return time + share_left * duration


@kernel
def _congested_departure(
    state: State, profile: Profile, ends: tuple[int, int], base: float, time: float
) -> float:
    if base >= NEVER:
        return -NEVER
    share_left, margin = 1.0, 0.0
    for step in range(profile.period_count):
        period = state.periods[profile.first_period + profile.period_count - 1 - step]
        if time >= period.start:
            duration = _duration(state, period, ends, base)
            if time - share_left * duration >= period.start - _ROUNDING_S:
                return time - max(min(share_left * duration, time - period.start), margin)
            share_left -= (time - period.start) / duration
            time, margin = period.start, MOMENT_S
    return time - max(share_left * base, margin)


@inlined
def arrival(
    state: State, kind: VehicleType, ends: tuple[int, int], base: float, depart: float
) -> float:
    """When a drive between two places ends, if it takes `base` seconds on empty roads."""
    profile = state.profiles[kind.profile]
    if profile.period_count == 0:
        return depart + base
    return _congested_arrival(state, profile, ends, base, depart)


@inlined
def departure(
    state: State, kind: VehicleType, ends: tuple[int, int], base: float, arrive: float
) -> float:
    """The latest start of a drive that must end by `arrive`."""
    profile = state.profiles[kind.profile]
    if profile.period_count == 0:
        return arrive - base
    return _congested_departure(state, profile, ends, base, arrive)


@inlined
def arrival_at(state: State, stop: Stop, depart: float) -> float:
    """`arrival`, for the drive that leads to a stop."""
    if stop.congestion == NONE:
        return depart + stop.drive
    ends = (state.stops[stop.prev].place, stop.place)
    return _congested_arrival(state, state.profiles[stop.congestion], ends, stop.drive, depart)


@inlined
def departure_for(state: State, stop: Stop, arrive: float) -> float:
    """`departure`, for the drive that leads to a stop."""
    if stop.congestion == NONE:
        return arrive - stop.drive
    ends = (state.stops[stop.prev].place, stop.place)
    return _congested_departure(state, state.profiles[stop.congestion], ends, stop.drive, arrive)
