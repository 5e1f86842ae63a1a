"""A plan with its ids looked up in the problem: what every rule reads."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from daybefore._checker.travel import Drive
from daybefore._checker.verdict import Finding, Rule
from daybefore._format.plan import Break, Plan, Stop
from daybefore._format.problem import (
    Demand,
    Depot,
    FreighterType,
    Problem,
    Satellite,
    TruckType,
    Zone,
)

Place = Zone | Satellite | Depot | Demand


@dataclass(frozen=True, slots=True)
class Item:
    """What is loaded and unloaded: a whole demand, or a part of one."""

    id: str
    demand: Demand
    share: float = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Visit:
    """A stop. `drive` leads to it, and is None where there is no way."""

    vehicle: str
    type: TruckType | FreighterType
    index: int
    stop: Stop
    place: Place
    load: list[Item]
    unload: list[Item]
    drive: Drive | None
    parking_s: float

    @property
    def work_s(self) -> float:
        """The time from `start` until the vehicle is free. It covers both directions."""
        if isinstance(self.place, Demand):
            return self.place.service_s
        at_satellite = isinstance(self.place, Satellite)
        if at_satellite and isinstance(self.type, TruckType):
            return self.type.unload_s
        return self.type.load_s if self.stop.load or (at_satellite and self.stop.unload) else 0.0

    @property
    def work_end(self) -> float:
        """When its work is done."""
        return self.stop.start + self.work_s

    @property
    def metres(self) -> float:
        """The length of the drive to this stop."""
        return self.drive.metres if self.drive else 0.0

    def finding(self, rule: Rule, message: str) -> Finding:
        """A finding at this stop."""
        return Finding(rule.value, message, self.vehicle, self.index, self.stop.place)


@dataclass(frozen=True, slots=True)
class Trip:
    """An unbroken run of customer stops, or of a truck's satellite stops, and the stop before."""

    origin: Visit
    visits: list[Visit]

    @property
    def items(self) -> list[Item]:
        """All that it carries."""
        return [item for visit in [self.origin, *self.visits] for item in visit.load]


@dataclass(frozen=True, slots=True)
class VehicleDay:
    """One vehicle's stops, of which there is at least one."""

    id: str
    type: TruckType | FreighterType
    visits: list[Visit]
    breaks: list[Break]

    @property
    def start(self) -> float:
        """When the day begins."""
        return self.visits[0].stop.start

    @property
    def end(self) -> float:
        """When the day is over."""
        return self.visits[-1].stop.arrive

    @property
    def metres(self) -> float:
        """The length of all its drives."""
        return sum(visit.metres for visit in self.visits)

    @property
    def loadings(self) -> list[Visit]:
        """The stops at which it takes something aboard."""
        return [visit for visit in self.visits if visit.stop.load]

    @property
    def trips(self) -> list[Trip]:
        """Its trips, in order."""
        kind = "satellite" if isinstance(self.type, TruckType) else "customer"
        runs = groupby(self.visits[1:], key=lambda visit: visit.stop.kind == kind)
        visits = [list(run) for is_trip, run in runs if is_trip]
        return [Trip(self.visits[run[0].index - 1], run) for run in visits]


@dataclass
class Day:
    """The whole plan. A vehicle whose type or places are unknown cannot be followed."""

    problem: Problem
    plan: Plan
    items: dict[str, Item]
    trucks: list[VehicleDay] = field(default_factory=list)
    freighters: list[VehicleDay] = field(default_factory=list)
    untraced: set[str] = field(default_factory=set)
    """The items on vehicles that cannot be followed. Nothing more is said of them."""

    @property
    def vehicles(self) -> list[VehicleDay]:
        """Trucks, then freighters."""
        return self.trucks + self.freighters


def visits_of(vehicles: Iterable[VehicleDay]) -> Iterator[Visit]:
    """Every stop of some vehicles."""
    return (visit for vehicle in vehicles for visit in vehicle.visits)


def total_size(items: Iterable[Item]) -> dict[str, float]:
    """The size of some items together."""
    total: dict[str, float] = {}
    for item in items:
        for unit, amount in item.demand.size.items():
            total[unit] = total.get(unit, 0.0) + amount * item.share
    return total


def repeated(names: Iterable[str]) -> list[str]:
    """The names that occur more than once."""
    return [name for name, uses in Counter(names).items() if uses > 1]


def listing(names: Iterable[str]) -> str:
    """Some names, for a sentence."""
    every = list(names)
    more = f" and {len(every) - 5} more" if len(every) > 5 else ""
    return ", ".join(every[:5]) + more
