"""The legs of many days as one sample, with an unknown factor for each kind of drive and work."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from app.learning.fitting import Sample
from app.learning.legs import Leg
from app.network.schemas import Profile as NetworkProfile
from daybefore._for_service.formats import Demand, Profile

TIMES_OF_A_TYPE = {"parking": "parking_s", "loading": "load_s", "unloading": "unload_s"}
"""The kinds of work whose time is a field of a vehicle type."""
_PARKING_GUESS_S = 120


class Unknown(NamedTuple):
    """What a factor applies to. `name` is that of a profile, or of a vehicle type."""

    kind: Literal["speed", "times", "service", "parking", "loading", "unloading"]
    name: str = ""


class Timed(NamedTuple):
    """A leg in numbers, so that its day's plan need not stay in memory."""

    vehicle_day: int
    type: str
    drive: Unknown
    level: float
    """The `level_of` its profile on that day."""
    work: Unknown
    took_s: float
    drive_s: float
    parking_s: float
    opens_s: float
    work_s: float
    sent_s: float
    """Its work's time before any `service_factor`."""


@dataclass
class Uses:
    """The legs that bear on one unknown."""

    legs: list[int] = field(default_factory=list)
    planned_s: float = 0
    """What their plans allowed for it, in all."""
    unit_s: float = 0
    """What they would take with a factor of 1, in all."""


def level_of(profile: Profile | NetworkProfile) -> tuple[Literal["speed", "times"], float]:
    """What sets a profile's times, and how slow it makes them.

    Days that were planned at different levels are all brought to one. So what was learned and
    applied is not learned a second time.
    """
    if profile.speed_kmh is not None and getattr(profile, "osrm", None) is None:
        return "speed", 1 / profile.speed_kmh
    first = profile.congestion[0] if profile.congestion else None
    return "times", (first.factor or 1) if first and starts_at_midnight(first.start) else 1


def starts_at_midnight(start: float | str) -> bool:
    """Whether a time, in seconds or as it was typed, is the day's very first."""
    return not str(start).strip("0:.")


def timed(
    leg: Leg, vehicle_day: int, profiles: Mapping[str, Profile], sent_s: Mapping[str, float]
) -> Timed:
    """`sent_s` has the service times that the carriers gave, by the ids of the day's problem."""
    fleet, visit = leg.route.type, leg.visit
    kind, level = level_of(profiles[fleet.profile])
    is_unloading = leg.route.tier == "truck" and visit.stop.kind == "satellite"
    work = Unknown("unloading" if is_unloading else "loading", fleet.id)
    own_s = visit.work_s
    if isinstance(visit.place, Demand):
        work, own_s = Unknown("service"), sent_s.get(visit.place.id, visit.work_s)
    times = leg.took_s, leg.drive_s, visit.parking_s, leg.opens_s, visit.work_s, own_s
    return Timed(vehicle_day, fleet.id, Unknown(kind, fleet.profile), level, work, *times)


def sample_of(legs: list[Timed]) -> tuple[Sample, dict[Unknown, Uses], dict[Unknown, float]]:
    """The sample, its unknowns in the order of their factors, and the levels that those scale."""
    levels = {leg.drive: leg.level for leg in legs}
    unknowns: dict[Unknown, Uses] = {}
    rows = []
    for number, (leg, planned_s) in enumerate(_with_work_to_learn(legs)):
        drive_s = leg.drive_s * levels[leg.drive] / leg.level
        for unknown, was_s, unit_s in (
            (leg.drive, leg.drive_s, drive_s),
            (leg.work, planned_s, leg.sent_s),
        ):
            uses = unknowns.setdefault(unknown, Uses())
            uses.legs += [number] if unit_s else []
            uses.planned_s += was_s
            uses.unit_s += unit_s
        drive, work = map(list(unknowns).index, (leg.drive, leg.work))
        times = drive_s, drive, leg.parking_s, leg.opens_s, leg.sent_s, work
        rows.append((leg.vehicle_day, leg.took_s, *times))
    return Sample(*map(np.array, zip(*rows, strict=True))), unknowns, levels


def _with_work_to_learn(legs: list[Timed]) -> Iterator[tuple[Timed, float]]:
    """Each leg, and the planned time of the work whose factor it bears on.

    Where most orders come with no service time, no factor on it can help. The time at the door is
    then learned as parking, and what service there is counts as known. Loading times are all
    brought to the newest plan's, so that one that has been changed is not learned a second time.
    """
    at_doors = [leg.sent_s for leg in legs if leg.work.kind == "service"]
    has_service_times = 2 * np.count_nonzero(at_doors) >= len(at_doors)
    newest_s = {leg.work: leg.sent_s for leg in legs if leg.sent_s}
    for leg in legs:
        if leg.work.kind != "service":
            yield leg._replace(sent_s=leg.sent_s and newest_s[leg.work]), leg.work_s
        elif has_service_times:
            yield leg, leg.work_s
        else:
            door_s = _PARKING_GUESS_S if leg.drive_s else 0
            known = leg._replace(took_s=leg.took_s - leg.work_s, parking_s=0, sent_s=door_s)
            yield known._replace(work=Unknown("parking", leg.type)), leg.parking_s
