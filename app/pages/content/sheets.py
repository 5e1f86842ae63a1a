"""What a rider, a driver, or whoever minds a satellite needs to know of a plan."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from app.core.errors import NotFound
from app.pages.content.doorsteps import Doorsteps
from app.pages.words import PlanClock
from app.runs.excerpt_tables import SheetKind
from daybefore import Plan, Problem
from daybefore._for_service.formats import Stop, Vehicle
from daybefore._for_service.planning import Journey, PlannedDay, Visit, total_size


@dataclass(frozen=True)
class Batch:
    """Items that pass together to or from one other vehicle, or straight over a dock."""

    partner: Visit | None
    items: list[Journey]

    @property
    def size(self) -> dict[str, float]:
        """What they add up to."""
        return total_size(self.items)

    @property
    def is_pickup(self) -> bool:
        """Whether they are on their way back. A batch holds one kind only."""
        return self.items[0].demand.is_pickup


@dataclass(frozen=True)
class Entry:
    """One stop on a sheet. At a customer, `served` holds the items, and there are no batches."""

    visit: Visit
    takes: list[Batch]
    gives: list[Batch]
    served: list[Journey]

    @property
    def stop(self) -> Stop:
        """The stop, as the plan has it."""
        return self.visit.stop

    @property
    def vehicle(self) -> Vehicle:
        """The vehicle that stops."""
        return self.visit.vehicle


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
    def items(self) -> list[Journey]:
        """All that is loaded, at customers too."""
        batches = [batch.items for entry in self.entries for batch in entry.takes]
        batches += [entry.served for entry in self.entries if entry.stop.load]
        return [item for items in batches for item in items]


class Sheets:
    """All the sheets of one plan."""

    def __init__(self, problem: Problem, plan: Plan, doorsteps: Doorsteps) -> None:
        self.problem = problem
        self.doorsteps = doorsteps
        self.clock = PlanClock(problem)
        self.bring_back = set(getattr(plan, "bring_back", ()))
        """The orders aboard that were cancelled or have failed."""
        day = PlannedDay(problem, plan)
        self._items = day.journeys
        self._visits: dict[tuple[SheetKind, str], list[Visit]] = {
            ("vehicle", name): route.visits for name, route in day.routes.items()
        }
        self._visits |= {("satellite", name): visits for name, visits in day.stays.items()}

    def names(self) -> list[tuple[SheetKind, str]]:
        """Every vehicle, and every satellite that is used."""
        return [name for name, visits in self._visits.items() if visits]

    def sheet(self, kind: SheetKind, name: str) -> Sheet:
        """One sheet. That of an unused satellite is empty."""
        visits = self._visits.get((kind, name))
        if visits is None:
            raise NotFound(f"This plan has no work for a {kind} {name!r}.")
        return Sheet(kind, name, list(map(self._entry, visits)))

    def _entry(self, visit: Visit) -> Entry:
        stop = visit.stop
        loaded, unloaded = ([self._items[name] for name in of] for of in (stop.load, stop.unload))
        if stop.kind == "customer":
            return Entry(visit, [], [], loaded + unloaded)
        takes = _batches(loaded, visit)
        if stop.kind == "zone":
            takes.sort(key=_handed_over_at, reverse=True)
        return Entry(visit, takes, _batches(unloaded, visit), [])


def _partner(item: Journey, visit: Visit) -> Visit | None:
    """The other vehicle's stop at the hand-over. A zone's dock sorts a truck's load by it too."""
    if visit.tier == "freighter":
        return item.truck_at_satellite
    return None if item.demand.is_pickup and visit is item.truck_at_zone else item.freighter_at_site


def _handed_over_at(batch: Batch) -> tuple[float, float]:
    """When a truck parts with a batch. What it unloads last goes in first."""
    item = batch.items[0]
    site = item.freighter_at_site
    return (item.truck_at_satellite or site).stop.start, site.stop.start


def _served_at(item: Journey) -> tuple[float, str, int]:
    return item.eta_s, item.freighter, item.at_customer.position


def _batches(items: Iterable[Journey], visit: Visit) -> list[Batch]:
    """Items by the vehicle that is met, each batch in the order of loading: the last stop first."""
    groups: dict[Visit | None, list[Journey]] = defaultdict(list)
    for item in sorted(items, key=_served_at, reverse=True):
        groups[_partner(item, visit)].append(item)
    batches = [Batch(partner, members) for partner, members in groups.items()]
    return sorted(batches, key=lambda batch: batch.partner.stop.start if batch.partner else 0)
