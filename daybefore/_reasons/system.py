"""What a day's places and fleets allow any one demand, as if it had the whole system to itself.

Deliveries and pickups are followed through it at times that no plan can beat. So where every way
meets an obstacle, no plan serves the demand. Where one does not, a plan may or may not exist.
"""

import math
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple, TypeVar

from daybefore._format.problem import (
    Depot,
    FreighterType,
    Problem,
    RosterEntry,
    Satellite,
    TruckType,
    VehicleType,
    Zone,
)
from daybefore._format.values import Window
from daybefore._plans.hours import Span, Tier, earliest_slot, periods, spans, working_hours
from daybefore._reasons.bounds import NO_WAY, Bounds, Way

# More than the checker's tolerances add up to along one journey.
SLACK = 0.05

Place = TypeVar("Place", Zone, Satellite, Depot)


class Obstacle(IntEnum):
    """What stops a journey. A later one is nearer to success, and so is the one to report."""

    NO_ALLOWED_PLACE = 0
    NO_WAY_TO_HAND_OVER = 1
    NO_WAY_TO_CUSTOMER = 2
    SHORT_STAY = 3
    CLOSED = 4
    RANGE = 5
    DURATION = 6
    WINDOWS = 7
    SHIFT = 8


class Blocked(NamedTuple):
    """An obstacle, the place or type that it is about, and the least figure that would do."""

    obstacle: Obstacle
    subject: str = ""
    least: float = 0.0


class System:
    """The most that one day's places and fleets allow."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._tier_bounds = cache(self._make_bounds)
        fleets: list[VehicleType] = [*problem.truck_types, *problem.freighter_types]
        crews = {fleet.id: self._crew(fleet) for fleet in fleets}
        self._homes = {name: {home for home, _ in crew} for name, crew in crews.items()}
        self._shifts = {name: _hull(hours for _, hours in crew) for name, crew in crews.items()}

    def bounds(self, fleet: VehicleType) -> Bounds:
        """The least that its drives take."""
        return self._tier_bounds(fleet.profile, isinstance(fleet, TruckType))

    def shift(self, fleet: VehicleType) -> Span:
        """From when its first vehicle may set out, until its last must be back."""
        return self._shifts[fleet.id]

    def starting_depots(self, freighter: FreighterType) -> list[Depot]:
        """The depots from which a freighter of this type can start."""
        return [
            depot
            for depot in self._at_home(freighter, allowed(self.problem.depots, freighter.depots))
            if depot.capacity != 0 and (depot.fleet is None or depot.fleet.get(freighter.id))
        ]

    def starting_zones(self, truck: TruckType) -> list[Zone]:
        """The zones from which a truck of this type can start."""
        return self._at_home(truck, allowed(self.problem.zones, truck.zones))

    def slot(self, windows: Sequence[Window] | None, ready: float, work_s: float = 0.0) -> float:
        """The first time from `ready` at which work fits into windows; or infinity.

        Absent windows never close here, so that the horizon's end is reported as a shift's.
        """
        if windows is None:
            return ready
        return earliest_slot(spans(windows, self.problem.horizon), ready, work_s, SLACK)

    def bay(self, satellite: Satellite, tier: Tier, ready: float, work_s: float) -> float:
        """The same at a satellite, where a stay of any length needs a bay."""
        calendar = periods(satellite, self.problem.horizon)
        usable = [span for span, bays in calendar if bays[tier] or work_s <= SLACK]
        if usable and satellite.open is None:
            return ready
        return earliest_slot(usable, ready, work_s, SLACK)

    def is_no_way(self, fleet: VehicleType, *ways: Way) -> bool:
        """A way that outlasts the horizon is none: some matrices mark a gap by a huge number."""
        horizon, bounds = self.problem.horizon, self.bounds(fleet)
        return any(bounds.quickest_s(way) > horizon.end - horizon.start + SLACK for way in ways)

    def over_limit(self, fleet: VehicleType, ways: list[Way], work_s: float) -> Blocked | None:
        """Whether a day of these drives and this work passes the type's range or length."""
        metres = sum(way.metres for way in ways)
        if fleet.range_m is not None and metres > fleet.range_m + SLACK:
            return Blocked(Obstacle.RANGE, fleet.id, metres)
        seconds = self._day_s(fleet, ways, work_s)
        if fleet.max_duration_s is not None and seconds > fleet.max_duration_s + SLACK:
            return Blocked(Obstacle.DURATION, fleet.id, seconds)
        return None

    def over_shift(
        self, fleet: VehicleType, ways: list[Way], work_s: float, back: float
    ) -> Blocked | None:
        """Whether such a day, which cannot end before `back`, passes the end of every shift."""
        begins, ends = self.shift(fleet)
        back = max(back, begins + self._day_s(fleet, ways, work_s))
        return Blocked(Obstacle.SHIFT, fleet.id, back) if back > ends + SLACK else None

    def _day_s(self, fleet: VehicleType, ways: list[Way], work_s: float) -> float:
        """The least length of a day, with the breaks that so much driving and work call for."""
        busy_s = work_s + sum(map(self.bounds(fleet).quickest_s, ways))
        resting_s = (
            (math.ceil(busy_s / (rule.every_s + SLACK)) - 1) * (rule.duration_s - SLACK)
            for rule in fleet.breaks
            if rule.every_s is not None
        )
        return busy_s + max([0.0, *resting_s])

    def _crew(self, fleet: VehicleType) -> list[tuple[str | None, Span]]:
        """The home and the hours of each vehicle. A type with no roster has one for them all."""
        entries = [entry for entry in self.problem.roster if entry.type == fleet.id]
        crew = [
            (entry.home, working_hours(self.problem.horizon, fleet.shift, entry.shift))
            for entry in entries or [RosterEntry(id=fleet.id, type=fleet.id)]
        ]
        return [(home, hours) for home, hours in crew if hours.start <= hours.end + SLACK] or crew

    def _at_home(self, fleet: VehicleType, places: list[Place]) -> list[Place]:
        homes = self._homes[fleet.id]
        return [place for place in places if None in homes or place.id in homes]

    def _make_bounds(self, profile: str, for_trucks: bool) -> Bounds:
        problem = self.problem
        places: list[Zone | Satellite | Depot] = [*problem.zones, *problem.satellites]
        if not for_trucks:
            places += problem.depots
        doors = [] if for_trucks else [demand.location for demand in problem.demands]
        return Bounds(problem.profiles[profile], [place.location for place in places], doors)


def allowed(places: Sequence[Place], *lists: list[str] | None) -> list[Place]:
    """The places that are on every list. An absent list allows all."""
    return [one for one in places if all(names is None or one.id in names for names in lists)]


def nearest_to_success(endings: Iterable[Blocked | None]) -> Blocked | None:
    """None if any way gets through, and else the obstacle of the way that gets furthest."""
    found = [Blocked(Obstacle.NO_ALLOWED_PLACE)]
    for blocked in endings:
        if blocked is None:
            return None
        found.append(blocked)
    return max(found, key=lambda blocked: (blocked.obstacle, -blocked.least))


def least(ways: Iterable[Way]) -> Way:
    """No way of these is shorter, and none is quicker."""
    return Way(*map(min, zip(NO_WAY, *ways, strict=True)))


def _hull(hours: Iterable[Span]) -> Span:
    starts, ends = zip(*hours, strict=True)
    return Span(min(starts), max(ends))
