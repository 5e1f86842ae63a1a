"""Rule 5: freight passes between a truck and a freighter at one satellite, when both can."""

from collections.abc import Callable, Iterator

from daybefore._checker.day import Day, VehicleDay, Visit, listing, visits_of
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Satellite
from daybefore._format.values import clock

Timing = Callable[[Visit, Visit, Satellite], Iterator[str]]

_RULE = Rule.HAND_OVER


def check_handovers(day: Day) -> Iterator[Finding]:
    """Each item that is left at a satellite is taken once, there and in time, and no other is."""
    yield from _check_direction(day, "truck", "freighter", _delivery_faults)
    yield from _check_direction(day, "freighter", "truck", _pickup_faults)


def _check_direction(day: Day, giver: str, taker: str, timing_faults: Timing) -> Iterator[Finding]:
    tiers = {"truck": day.trucks, "freighter": day.freighters}
    waiting: dict[str, Visit] = {}
    for visit, _ in _at_satellites(tiers[giver]):
        for item in visit.unload:
            if waiting.setdefault(item.id, visit) is not visit:
                yield visit.finding(_RULE, f"{item.id} is unloaded by {giver}s more than once.")
    for loading, satellite in _at_satellites(tiers[taker]):
        drawn: dict[Visit, list[str]] = {}
        for item in loading.load:
            if item.id in waiting and waiting[item.id].place is satellite:
                drawn.setdefault(waiting.pop(item.id), []).append(item.id)
            elif item.id not in day.untraced:
                message = f"It loads {item.id}, which no {giver} leaves here for it."
                yield loading.finding(_RULE, message)
        for unloading, names in drawn.items():
            for fault in timing_faults(loading, unloading, satellite):
                message = f"It takes {listing(names)} from {unloading.vehicle}, but {fault}."
                yield loading.finding(_RULE, message)
    for name, visit in waiting.items():
        if name not in day.untraced:
            yield visit.finding(_RULE, f"It unloads {name}, which no {taker} takes here.")


def _at_satellites(vehicles: list[VehicleDay]) -> Iterator[tuple[Visit, Satellite]]:
    for visit in visits_of(vehicles):
        if isinstance(visit.place, Satellite):
            yield visit, visit.place


def _delivery_faults(loading: Visit, unloading: Visit, satellite: Satellite) -> Iterator[str]:
    start, truck = loading.stop.start, unloading.stop
    ready = truck.start + satellite.sorting_s
    if start < ready - TIME_TOLERANCE_S:
        yield f"starts at {clock(start)}, before the freight is ready at {clock(ready)}"
    if satellite.storage_s > 0:
        latest = truck.depart + satellite.storage_s
        if start > latest + TIME_TOLERANCE_S:
            yield f"starts at {clock(start)}, after storage ends at {clock(latest)}"
    elif (end := start + loading.type.load_s) > truck.depart + TIME_TOLERANCE_S:
        yield f"loads until {clock(end)}, after the truck leaves at {clock(truck.depart)}"


def _pickup_faults(loading: Visit, unloading: Visit, satellite: Satellite) -> Iterator[str]:
    truck, freighter = loading.stop, unloading.stop
    if (end := unloading.work_end) > truck.depart + TIME_TOLERANCE_S:
        yield f"leaves at {clock(truck.depart)}, before unloading ends at {clock(end)}"
    if satellite.storage_s > 0:
        latest = freighter.depart + satellite.storage_s
        if truck.start > latest + TIME_TOLERANCE_S:
            yield f"starts at {clock(truck.start)}, after storage ends at {clock(latest)}"
    elif truck.start > freighter.start + TIME_TOLERANCE_S:
        yield f"starts at {clock(truck.start)}, after unloading begins at {clock(freighter.start)}"
