"""What a driver, or whoever minds a satellite, needs to know of a plan."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from app.errors import NotFound
from app.pages.freight import Item, Visit, items_of, total_size
from app.pages.words import PlanClock
from daybefore import Plan, Problem
from daybefore._format.plan import Stop, Vehicle
from daybefore._format.values import Location
from daybefore._solving.pricing import StopLocations

SheetKind = Literal["vehicle", "satellite"]


@dataclass(frozen=True)
class Batch:
    """Items that pass together to or from one other vehicle, or from a zone's dock."""

    partner: Visit | None
    items: list[Item]

    @property
    def size(self) -> dict[str, float]:
        """What they add up to."""
        return total_size(self.items)


@dataclass(frozen=True)
class Entry:
    """One stop on a sheet. At a customer, `delivered` holds the items."""

    vehicle: Vehicle
    stop: Stop
    location: Location
    takes: list[Batch]
    gives: list[Batch]
    delivered: list[Item]


@dataclass(frozen=True)
class Sheet:
    """One vehicle's stops, or the stops at one satellite, in order of time."""

    kind: SheetKind
    name: str
    entries: list[Entry]


class Sheets:
    """All the sheets of one plan."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.clock = PlanClock(problem)
        self._vehicles = [*plan.trucks, *plan.freighters]
        self._items = items_of(problem, plan)
        self._locations = StopLocations(problem)

    def names(self) -> list[tuple[SheetKind, str]]:
        """Every vehicle, and every satellite that is used."""
        stops = (stop for truck in self.plan.trucks for stop in truck.stops)
        satellites = sorted({stop.place for stop in stops if stop.kind == "satellite"})
        names: list[tuple[SheetKind, str]] = [("vehicle", each.id) for each in self._vehicles]
        return names + [("satellite", name) for name in satellites]

    def sheet(self, kind: SheetKind, name: str) -> Sheet:
        """One sheet. That of an unused satellite is empty."""
        stays = [(vehicle, stop) for vehicle in self._vehicles for stop in vehicle.stops]
        if kind == "vehicle":
            stays = [(vehicle, stop) for vehicle, stop in stays if vehicle.id == name]
        else:
            stays = [stay for stay in stays if (stay[1].kind, stay[1].place) == (kind, name)]
            stays.sort(key=lambda stay: stay[1].arrive)
        is_satellite = kind == "satellite" and name in {at.id for at in self.problem.satellites}
        if not stays and not is_satellite:
            raise NotFound(f"This plan has no work for a {kind} {name!r}.")
        return Sheet(kind, name, [self._entry(vehicle, stop) for vehicle, stop in stays])

    def _entry(self, vehicle: Vehicle, stop: Stop) -> Entry:
        loaded, unloaded = ([self._items[name] for name in of] for of in (stop.load, stop.unload))
        at_satellite = stop.kind == "satellite"
        return Entry(
            vehicle,
            stop,
            self._locations[stop],
            takes=_batches(loaded, lambda item: item.drop if at_satellite else None),
            gives=_batches(unloaded if at_satellite else [], lambda item: item.loading),
            delivered=[] if at_satellite else unloaded,
        )


def _batches(items: Iterable[Item], partner_of: Callable[[Item], Visit | None]) -> list[Batch]:
    """Items by the vehicle that is met, each batch in the order in which it is delivered."""
    groups: dict[Visit | None, list[Item]] = defaultdict(list)
    for item in sorted(items, key=lambda item: item.delivery.stop.start):
        groups[partner_of(item)].append(item)
    batches = [Batch(partner, members) for partner, members in groups.items()]
    return sorted(batches, key=lambda batch: batch.partner.stop.start if batch.partner else 0)
