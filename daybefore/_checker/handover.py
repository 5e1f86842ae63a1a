"""Rule 5: freight passes from a truck to a freighter at one satellite, at a time that fits both."""

from collections.abc import Iterator

from daybefore._checker.day import Day, Visit, listing, visits_of
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Satellite
from daybefore._format.values import clock

_RULE = Rule.HAND_OVER


def check_handovers(day: Day) -> Iterator[Finding]:
    """Each item that a truck unloads is taken once, there and in time, and no other is."""
    waiting: dict[str, Visit] = {}
    for visit in visits_of(day.trucks):
        for item in visit.unload:
            if waiting.setdefault(item.id, visit) is not visit:
                yield visit.breaks(_RULE, f"{item.id} is unloaded by trucks more than once.")
    for visit in visits_of(day.freighters):
        if isinstance(visit.place, Satellite):
            yield from _check_loading(visit, visit.place, waiting, day.untraced)
    for name, visit in waiting.items():
        if name not in day.untraced:
            yield visit.breaks(_RULE, f"It unloads {name}, which no freighter takes here.")


def _check_loading(
    loading: Visit, satellite: Satellite, waiting: dict[str, Visit], untraced: set[str]
) -> Iterator[Finding]:
    drawn: dict[Visit, list[str]] = {}
    for item in loading.load:
        if item.id in waiting and waiting[item.id].place is satellite:
            drawn.setdefault(waiting.pop(item.id), []).append(item.id)
        elif item.id not in untraced:
            yield loading.breaks(_RULE, f"It loads {item.id}, which no truck leaves here for it.")
    for unloading, names in drawn.items():
        for fault in _timing_faults(loading, unloading, satellite):
            message = f"It takes {listing(names)} from {unloading.vehicle}, but {fault}."
            yield loading.breaks(_RULE, message)


def _timing_faults(loading: Visit, unloading: Visit, satellite: Satellite) -> Iterator[str]:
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
