"""No plan from now is used unless it has left the past alone."""

from itertools import pairwise

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._from_now.situation import Situation, copy_of, freight_of, vehicles_of

_SAME_S = 0.001


def with_the_past(start: Plan, plan: Plan, situation: Situation) -> Plan | None:
    """The plan with its begun stops exactly as they were. None if it changes what it may not."""
    if not situation.on_its_way(start) <= freight_of(plan):
        return None
    plan = copy_of(plan)
    older = {vehicle.id: vehicle for vehicle in vehicles_of(start)}
    newer = {vehicle.id: vehicle for vehicle in vehicles_of(plan)}
    if any(situation.has_loaded(old) and name not in newer for name, old in older.items()):
        return None
    for name, vehicle in newer.items():
        begun = situation.begun.get(name, 0) if name in older else 0
        if begun and not _restore_begun(older[name], vehicle, begun, situation):
            return None
        if not _starts_from_now(vehicle, begun, situation):
            return None
    return plan


def _restore_begun(old: Vehicle, new: Vehicle, begun: int, situation: Situation) -> bool:
    for position, was in enumerate(old.stops[:begun]):
        if new.type != old.type or position == len(new.stops):
            return False
        stop, has_left = new.stops[position], position + 1 < situation.committed(old.id)
        goes_on = was is old.stops[-1] and stop is not new.stops[-1]
        is_reused = goes_on or stop.load or (was.unload and stop.start > was.start + _SAME_S)
        if was.kind == old.stops[0].kind and not was.load and is_reused:
            # It had finished here. What it goes on to do is a stop of its own.
            further = {"arrive": was.depart, "start": max(stop.start, was.depart), "unload": []}
            new.stops.insert(position + 1, stop.model_copy(update=further))
            stop = stop.model_copy(update={"start": was.start, "depart": was.depart, "load": []})
        if not _is_same(was, stop, has_left):
            return False
        depart = was.depart if has_left or was is old.stops[-1] else max(stop.depart, was.start)
        new.stops[position] = was.model_copy(update={"depart": depart})
    return True


def _is_same(was: Stop, stop: Stop, has_left: bool) -> bool:
    times = ["start"] if was.load or was.unload else []
    return (
        (was.kind, was.place) == (stop.kind, stop.place)
        and (set(was.load), set(was.unload)) == (set(stop.load), set(stop.unload))
        and all(
            abs(getattr(was, time) - getattr(stop, time)) <= _SAME_S
            for time in times + ["depart"] * has_left
        )
    )


def _starts_from_now(vehicle: Vehicle, begun: int, situation: Situation) -> bool:
    """Whether all else waits until the vehicle is ready. A stop with no work is made to."""
    ready, stops = situation.ready(vehicle.id), vehicle.stops
    for stop in stops[begun:]:
        if stop is stops[-1]:
            stop.start = stop.depart = max(stop.start, ready)
        elif stop.kind in ("zone", "depot") and not stop.load:
            stop.start = min(max(stop.start, ready), stop.depart)
    first = max(0, situation.committed(vehicle.id) - 1) if begun else 0
    drives = (one.depart for one, other in pairwise(stops[first:]) if _is_elsewhere(one, other))
    return all(time >= ready - _SAME_S for time in (*(s.start for s in stops[begun:]), *drives))


def _is_elsewhere(one: Stop, other: Stop) -> bool:
    return (one.kind, one.place) != (other.kind, other.place)
