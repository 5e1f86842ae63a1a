"""What a driver, or whoever minds a satellite, needs to know of a plan."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from app.core.errors import NotFound
from app.pages.content.doorsteps import Doorsteps
from app.pages.content.freight import Item, Visit, items_of, total_size
from app.pages.words import PlanClock
from daybefore import Plan, Problem
from daybefore._for_service.formats import Location, Stop, Vehicle
from daybefore._for_service.planning import StopLocations

SheetKind = Literal["vehicle", "satellite"]


@dataclass(frozen=True)
class Batch:
    """Items that pass together to or from one other vehicle, or straight from a zone's dock."""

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

    @property
    def span(self) -> tuple[float, float]:
        """From the first work to the last."""
        stops = [entry.stop for entry in self.entries]
        if self.kind == "vehicle":
            return stops[0].start, stops[-1].arrive
        return stops[0].arrive, max(stop.depart for stop in stops)

    @property
    def items(self) -> list[Item]:
        """All that is loaded."""
        return [item for entry in self.entries for batch in entry.takes for item in batch.items]


class Sheets:
    """All the sheets of one plan."""

    def __init__(self, problem: Problem, plan: Plan, doorsteps: Doorsteps) -> None:
        self.problem = problem
        self.doorsteps = doorsteps
        self._riders = {freighter.id for freighter in plan.freighters}
        self.clock = PlanClock(problem)
        self._items = items_of(problem, plan)
        self._locations = StopLocations(problem)
        self._stays: dict[tuple[SheetKind, str], list[tuple[Vehicle, Stop]]] = {
            ("vehicle", vehicle.id): [(vehicle, stop) for stop in vehicle.stops]
            for vehicle in (*plan.trucks, *plan.freighters)
        }
        stays = [stay for of_one in self._stays.values() for stay in of_one]
        self._stays |= {("satellite", satellite.id): [] for satellite in problem.satellites}
        for vehicle, stop in sorted(stays, key=lambda stay: stay[1].arrive):
            if stop.kind == "satellite":
                self._stays["satellite", stop.place].append((vehicle, stop))

    def names(self) -> list[tuple[SheetKind, str]]:
        """Every vehicle, and every satellite that is used."""
        return [name for name, stays in self._stays.items() if stays]

    def is_rider(self, vehicle: Vehicle) -> bool:
        """Whether it goes to customers. No other vehicle's sheet shows personal data."""
        return vehicle.id in self._riders

    def sheet(self, kind: SheetKind, name: str) -> Sheet:
        """One sheet. That of an unused satellite is empty."""
        stays = self._stays.get((kind, name))
        if stays is None:
            raise NotFound(f"This plan has no work for a {kind} {name!r}.")
        return Sheet(kind, name, [self._entry(vehicle, stop) for vehicle, stop in stays])

    def _entry(self, vehicle: Vehicle, stop: Stop) -> Entry:
        loaded, unloaded = ([self._items[name] for name in of] for of in (stop.load, stop.unload))
        at_satellite = stop.kind == "satellite"
        takes = _batches(loaded, lambda item: item.drop if at_satellite else _taker(item))
        return Entry(
            vehicle,
            stop,
            self._locations[stop],
            takes=takes if at_satellite else sorted(takes, key=_handed_over_at, reverse=True),
            gives=_batches(unloaded if at_satellite else [], lambda item: item.loading),
            delivered=[] if at_satellite else unloaded,
        )


def _taker(item: Item) -> Visit | None:
    """The loading of the freighter that a truck brings an item to, so that the dock can sort."""
    return item.loading if item.drop else None


def _handed_over_at(batch: Batch) -> tuple[float, float]:
    """When a truck parts with a batch. What it unloads last goes in first."""
    item = batch.items[0]
    return (item.drop or item.loading).stop.start, item.loading.stop.start


def _batches(items: Iterable[Item], partner_of: Callable[[Item], Visit | None]) -> list[Batch]:
    """Items by the vehicle that is met, each batch in the order of loading: the last stop first."""
    groups: dict[Visit | None, list[Item]] = defaultdict(list)
    for item in sorted(items, key=lambda item: item.delivery.position, reverse=True):
        groups[partner_of(item)].append(item)
    batches = [Batch(partner, members) for partner, members in groups.items()]
    return sorted(batches, key=lambda batch: batch.partner.stop.start if batch.partner else 0)
