"""Whether a problem's records agree with each other.

These checks take raw JSON as readily as a model, and pass over whatever has the wrong shape.
So a file's faults all come at once, even where some of its records cannot be read.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from daybefore._format.faults import FieldPath, fields_of, quoted, sentence, suggestion
from daybefore._format.values import Window

Fields = Mapping[str, Any]
Faults = Iterator[tuple[FieldPath, str]]

_PLACES = ("zones", "satellites", "depots")
_FLEETS = ("truck_types", "freighter_types")
_NAME_SPACES = (_PLACES, _FLEETS, ("demands",), ("roster",))
# The sections that refer to others, the field in which they do, and the section referred to.
_REFERENCES = (
    (_FLEETS, "profile", "profiles"),
    (_FLEETS, "zones", "zones"),
    (_FLEETS, "satellites", "satellites"),
    (("freighter_types",), "depots", "depots"),
    (("depots",), "fleet", "freighter_types"),
    (("demands",), "zone", "zones"),
    (("demands",), "satellites", "satellites"),
)


def inconsistencies(problem: object) -> list[str]:
    """A sentence for each way in which the records of a problem contradict each other."""
    day = fields_of(problem)
    checks = (
        _repeated_ids,
        _unknown_names,
        _unknown_units,
        _mixed_coordinates,
        _unusable_places,
        _available_pickups,
        _unknown_crew,
        _overlong_breaks,
    )
    return [sentence(day, path, fault) for check in checks for path, fault in check(day)]


def _records(day: Fields, *sections: str) -> Iterator[tuple[FieldPath, Fields]]:
    for section in sections:
        if isinstance(records := day.get(section), list | tuple):
            for position, record in enumerate(records):
                yield (section, position), fields_of(record)


def _names(value: object) -> list[str]:
    """The names in a field that holds one, or lists them, or has them as keys."""
    if isinstance(value, str):
        return [value]
    if isinstance(value, list | tuple | dict):
        return [name for name in value if isinstance(name, str)]
    return []


def _ids(day: Fields, *sections: str) -> set[str]:
    return {name for _, record in _records(day, *sections) for name in _names(record.get("id"))}


def _repeated_ids(day: Fields) -> Faults:
    for sections in _NAME_SPACES:
        first_use: dict[str, FieldPath] = {}
        for path, record in _records(day, *sections):
            if isinstance(name := record.get("id"), str):
                first = first_use.setdefault(name, path)
                if first != path:
                    yield (*path, "id"), f"is a duplicate: {first[0]}[{first[1]}] has this id too"


def _unknown_names(day: Fields) -> Faults:
    for sections, field, target in _REFERENCES:
        known = set(fields_of(day.get(target))) | _ids(day, target)
        hints: dict[str, str] = {}
        for path, record in _records(day, *sections):
            for name in _names(record.get(field)):
                if name not in known:
                    if name not in hints:
                        hints[name] = suggestion(name, map(str, known))
                    yield (*path, field), f"{quoted(name)} is not one of the {target}{hints[name]}"


def _unknown_units(day: Fields) -> Faults:
    known = {
        str(unit)
        for _, record in _records(day, *_FLEETS)
        for unit in fields_of(record.get("capacity"))
    }
    for path, demand in _records(day, "demands"):
        for unit in fields_of(demand.get("size")):
            if unit not in known:
                fault = f"no vehicle type has the unit {quoted(unit)} in its `capacity`"
                yield (*path, "size"), fault + suggestion(str(unit), known)


def _available_pickups(day: Fields) -> Faults:
    for path, demand in _records(day, "demands"):
        if demand.get("kind") == "pickup" and demand.get("available_from") is not None:
            fault = "is for deliveries only; say when a pickup is ready with its `windows`"
            yield (*path, "available_from"), fault


def _unknown_crew(day: Fields) -> Faults:
    """Roster entries whose type does not exist, or cannot start at their home."""
    homes = {
        name: (section, _ids(day, section))
        for fleet, section in zip(_FLEETS, ("zones", "depots"), strict=True)
        for name in _ids(day, fleet)
    }
    for path, entry in _records(day, "roster"):
        name, home = entry.get("type"), entry.get("home")
        if not isinstance(name, str):
            continue
        if name not in homes:
            fault = f"{quoted(name)} is not one of the truck_types or freighter_types"
            yield (*path, "type"), fault + suggestion(name, homes)
            continue
        section, known = homes[name]
        if isinstance(home, str) and home not in known:
            fault = f"{quoted(home)} is not one of the {section}, where a {quoted(name)} starts"
            yield (*path, "home"), fault + suggestion(home, known)


def _overlong_breaks(day: Fields) -> Faults:
    """Breaks that no shift can hold. Only records whose times have been read are judged."""
    for path, fleet in _records(day, *_FLEETS):
        hours = fleet.get("shift") or day.get("horizon")
        if not isinstance(hours, Window) or not isinstance(fleet.get("breaks"), list):
            continue
        name = "its shift" if fleet.get("shift") else "the horizon"
        for position, rule in enumerate(fleet["breaks"]):
            duration_s, most_s = fields_of(rule).get("duration_s"), hours.end - hours.start
            if isinstance(duration_s, int | float) and duration_s > most_s:
                fault = f"a break of {duration_s:g} s is longer than {name}, of {most_s:g} s"
                yield (*path, "breaks", position, "duration_s"), fault


def _profiles(day: Fields, *fleets: str) -> list[Fields]:
    """The profiles on which the vehicles of some fleets travel."""
    profiles = fields_of(day.get("profiles"))
    names = (name for _, record in _records(day, *fleets) for name in _names(record.get("profile")))
    return [fields_of(profiles[name]) for name in names if name in profiles]


def _goes_by_speed(profile: Fields) -> bool:
    return profile.get("speed_kmh") is not None and profile.get("durations_s") is None


def _goes_by_matrix(profile: Fields) -> bool:
    has_table = profile.get("distances_m") is not None or profile.get("drives") is not None
    return profile.get("speed_kmh") is None and has_table


def _coordinates(record: Fields) -> str | None:
    location = fields_of(record.get("location"))
    given = [f"`{name}`" for name in ("lat", "lon", "x", "y") if location.get(name) is not None]
    return " and ".join(given) if given in (["`lat`", "`lon`"], ["`x`", "`y`"]) else None


def _mixed_coordinates(day: Fields) -> Faults:
    if not any(map(_goes_by_speed, _profiles(day, *_FLEETS))):
        return
    kinds = [(path, _coordinates(record)) for path, record in _records(day, *_PLACES, "demands")]
    for usual, _ in Counter(kind for _, kind in kinds if kind).most_common(1):
        for path, kind in kinds:
            if kind not in (None, usual):
                fault = f"has {kind} where others have {usual}, so no straight line joins them"
                yield (*path, "location"), fault


def _unusable_places(day: Fields) -> Faults:
    """Places that a whole tier cannot find. Such a demand is left unserved instead."""
    trucks, freighters = _profiles(day, "truck_types"), _profiles(day, "freighter_types")
    for path, place in _records(day, *_PLACES):
        tiers = {
            "zones": [trucks + freighters if place.get("direct") else trucks],
            "satellites": [trucks, freighters],
            "depots": [freighters],
        }[str(path[0])]
        location = fields_of(place.get("location"))
        has_index, has_point = location.get("index") is not None, _coordinates(place) is not None
        for profiles in filter(None, tiers):
            if has_index and not has_point and all(map(_goes_by_speed, profiles)):
                yield (*path, "location"), "needs coordinates, since travel there is by speed"
                break
            if has_point and not has_index and all(map(_goes_by_matrix, profiles)):
                yield (*path, "location"), "needs an `index`, since travel there is by matrix"
                break
