"""Leaving out of a district all that it has no use for, so that it is a small, sound problem."""

from collections.abc import Sequence
from typing import Any, TypeVar

from daybefore._format.problem import Problem
from daybefore._format.profiles import Drives, Matrix, Profile
from daybefore._format.values import Record

Thing = TypeVar("Thing", bound=Record)

_PLACED = ("zones", "satellites", "depots", "demands")


def narrowed(district: Problem) -> Problem:
    """The district with only the zones that its freight needs, and only its own travel times."""
    named = {demand.zone for demand in district.demands}
    if None not in named:
        named |= {entry.home for entry in district.roster}
        district = district.model_copy(
            update={"zones": [z for z in district.zones if z.id in named]}
        )
    sites = {zone.id for zone in district.zones} | {one.id for one in district.satellites}
    lists = {
        name: [_naming_only(sites, thing) for thing in getattr(district, name)]
        for name in ("truck_types", "freighter_types", "demands")
    }
    district = district.model_copy(update=lists)
    by_speed = all(profile.speed_kmh for profile in district.profiles.values())
    return district if by_speed else _renumbered(district)


def _naming_only(sites: set[str], thing: Thing) -> Thing:
    lists = {
        name: [site for site in listed if site in sites]
        for name in ("zones", "satellites")
        if (listed := vars(thing).get(name))
    }
    return thing.model_copy(update=lists) if lists else thing


def _renumbered(district: Problem) -> Problem:
    """The indices in use become 0, 1, 2 and so on. One that lay past a matrix still does."""
    things: dict[str, list[Any]] = {name: getattr(district, name) for name in _PLACED}
    used = sorted({one.location.index for some in things.values() for one in some} - {None})
    numbers = {index: number for number, index in enumerate(used)}

    def moved(thing: Any) -> Any:
        location = thing.location.model_copy(update={"index": numbers.get(thing.location.index)})
        return thing.model_copy(update={"location": location})

    profiles = {name: _profile_for(one, numbers) for name, one in district.profiles.items()}
    fields = {name: [moved(thing) for thing in some] for name, some in things.items()}
    return district.model_copy(update={**fields, "profiles": profiles})


def _profile_for(profile: Profile, numbers: dict[int, int]) -> Profile:
    used, drives = list(numbers), profile.drives
    fields = {
        "durations_s": _cells(profile.durations_s, used),
        "distances_m": _cells(profile.distances_m, used),
        "drives": drives and [_drives(drives[i], numbers) for i in used if i < len(drives)],
        "congestion": [
            entry.model_copy(update={"durations_s": _cells(entry.durations_s, used)})
            for entry in profile.congestion
        ],
    }
    return profile.model_copy(update=fields)


def _cells(matrix: Matrix | None, used: Sequence[int]) -> Matrix | None:
    if matrix is None:
        return None
    inside = [index for index in used if index < len(matrix)]
    return [[row[column] for column in inside] for row in map(matrix.__getitem__, inside)]


def _drives(row: Drives, numbers: dict[int, int]) -> Drives:
    kept = [position for position, index in enumerate(row.to) if index in numbers]
    return Drives.model_construct(
        to=[numbers[row.to[position]] for position in kept],
        durations_s=[row.durations_s[position] for position in kept],
        distances_m=[row.distances_m[position] for position in kept],
    )
