"""The changes to a plan's routes that events force. Times are left to `timetable`."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from daybefore._format.plan import Plan, Stop, Vehicle
from daybefore._format.problem import Problem, Satellite
from daybefore._from_now.calls import Call, at_satellites, calls_of
from daybefore._from_now.situation import Situation, copy_of, demand_of, vehicles_of


def without(problem: Problem, plan: Plan, situation: Situation, demands: Collection[str]) -> Plan:
    """The plan less some demands that are not on their way, and the stops made only for them."""
    plan, whole = copy_of(plan), demand_of(plan)
    ends_at = {kind.id: kind.ends_at for kind in [*problem.truck_types, *problem.freighter_types]}
    for vehicle in vehicles_of(plan):
        worked = [bool(stop.load or stop.unload) for stop in vehicle.stops]
        for stop in vehicle.stops:
            stop.load = [item for item in stop.load if whole.get(item, item) not in demands]
            stop.unload = [item for item in stop.unload if whole.get(item, item) not in demands]
        if any(stop.load for stop in vehicle.stops):
            _drop_idle_stops(vehicle, worked, situation.begun.get(vehicle.id, 0))
    plan.trucks, plan.freighters = _in_use(plan.trucks), _in_use(plan.freighters)
    plan.parts = [part for part in plan.parts if part.demand not in demands]
    _mend_ends(plan, ends_at, situation)
    return plan


def _in_use(vehicles: list[Vehicle]) -> list[Vehicle]:
    return [vehicle for vehicle in vehicles if any(stop.load for stop in vehicle.stops)]


def _drop_idle_stops(vehicle: Vehicle, worked: list[bool], begun: int) -> None:
    """A vehicle that loses a whole trip waits at a depot or at its zone instead."""
    home, kept = vehicle.stops[0], vehicle.stops[: max(begun, 1)]
    for stop, had_work in list(zip(vehicle.stops, worked, strict=True))[len(kept) :]:
        is_idle = had_work and not (stop.load or stop.unload) and stop is not vehicle.stops[-1]
        if is_idle and home.kind == "depot" and stop.kind != "customer":
            stop = stop.model_copy(update={"kind": home.kind, "place": home.place})
        elif is_idle and stop.kind != "zone":
            continue
        kept.append(stop)
    vehicle.stops = kept
    _merge_repeats(vehicle, begun)


def _merge_repeats(vehicle: Vehicle, begun: int) -> None:
    """Join two stops in a row where one will do. Those that have begun stay."""
    base, merged = vehicle.stops[0].kind, vehicle.stops[: max(begun, 1)]
    for stop in vehicle.stops[len(merged) :]:
        last, is_open = merged[-1], len(merged) > begun
        is_rest = last.kind == stop.kind == base and not (last.load or last.unload)
        if is_rest and is_open and (len(merged) > 1 or base == "zone" or last.place == stop.place):
            merged[-1] = stop
        elif last.kind == stop.kind == "depot" and last.place == stop.place and not stop.unload:
            if stop is vehicle.stops[-1] and not is_open:
                merged.append(stop)
        elif is_open and base == "zone" and stop.kind == "satellite" and stop.place == last.place:
            last.load, last.unload = last.load + stop.load, last.unload + stop.unload
        else:
            merged.append(stop)
    vehicle.stops = merged


def _mend_ends(plan: Plan, ends_at: Mapping[str, str], situation: Situation) -> None:
    """Vehicles end where their types say, although some have gone or start elsewhere."""
    lacking: Counter[tuple[str, str]] = Counter()
    for vehicle in vehicles_of(plan):
        lacking[vehicle.type, vehicle.stops[0].place] += 1
        lacking[vehicle.type, vehicle.stops[-1].place] -= 1
    for vehicle in vehicles_of(plan):
        kind, last = vehicle.type, vehicle.stops[-1]
        if situation.committed(vehicle.id) >= len(vehicle.stops):
            continue
        place = vehicle.stops[0].place if ends_at[kind] == "start" else last.place
        if ends_at[kind] == "balanced" and lacking[kind, place] < 0:
            place = next(site for (of, site), count in lacking.items() if of == kind and count > 0)
            lacking.update({(kind, place): -1, (kind, last.place): 1})
        if place != last.place and last.kind == "zone" and last.unload:
            vehicle.stops.append(last.model_copy(update={"place": place, "unload": []}))
        else:
            last.place = place


def with_stand_ins(plan: Plan, situation: Situation) -> tuple[Plan, set[str]]:
    """Send each vehicle that is out home after its present trip. A stand-in gets its later trips.

    Returns the plan, and the ids of the stand-ins.
    """
    plan, stand_ins = copy_of(plan), set()
    taken = {vehicle.id for vehicle in vehicles_of(plan)} | set(situation.out)
    for fleet in (plan.trucks, plan.freighters):
        for vehicle in [each for each in fleet if each.id in situation.out]:
            name = next(name for name in _stand_in_names(vehicle.id) if name not in taken)
            if not situation.has_loaded(vehicle):
                vehicle.id = name
            elif later := _cut_after_present_trip(vehicle, situation.begun[vehicle.id]):
                rests = [rest.model_copy() for rest in vehicle.breaks]
                fleet.append(Vehicle(id=name, type=vehicle.type, stops=later, breaks=rests))
            else:
                continue
            stand_ins.add(name)
    return plan, stand_ins


def _stand_in_names(name: str) -> Iterator[str]:
    yield f"{name}-stand-in"
    yield from (f"{name}-stand-in-{number}" for number in itertools.count(2))


def _cut_after_present_trip(vehicle: Vehicle, begun: int) -> list[Stop]:
    """End a vehicle's day once it is empty. Returns the route of a vehicle that does the rest."""
    stops, home = vehicle.stops, vehicle.stops[0]
    calling = "customer" if home.kind == "depot" else "satellite"
    end = begun
    if stops[begun - 1].kind == calling or stops[begun - 1].load:
        while stops[end].kind == calling:
            end += 1
    rest = [stop.model_copy() for stop in stops[end:]]
    if not any(stop.load for stop in rest):
        return []
    kept = stops[:end]
    if rest[0].unload and stops[end - 1].kind == calling:
        kept.append(stops[end].model_copy(update={"load": []}))
        rest[0].unload = []
    vehicle.stops = [*kept, stops[-1].model_copy(update={"unload": []})]
    _merge_repeats(vehicle, begun)
    rest = list(itertools.dropwhile(lambda stop: not stop.load, rest))
    if rest[0].kind != home.kind:
        rest.insert(0, Stop(kind=home.kind, place=home.place, arrive=0, start=0, depart=0))
    if rest[-1].place != rest[0].place:
        rest.append(rest[-1].model_copy(update={"place": rest[0].place, "unload": []}))
    stand_in = Vehicle(id="", type=vehicle.type, stops=rest)
    _merge_repeats(stand_in, 0)
    return stand_in.stops


def diverted(problem: Problem, plan: Plan, situation: Situation) -> Plan:
    """Move each hand-over at a closed satellite to the nearest open one that will take it."""
    plan = copy_of(plan)
    days, seen = calls_of(problem, plan), set[Call]()
    for call in at_satellites(days):
        if call in seen or not isinstance(call.place, Satellite) or _is_open(call.place, call.stop):
            continue
        meeting = [call]
        for member in meeting:
            meeting += [other for other in member.partners if other not in meeting]
        seen.update(meeting)
        if any(each.position < situation.begun.get(each.vehicle.id, 0) for each in meeting):
            continue
        metres = {
            position: _metres_via(problem, plan, satellite, meeting, days, situation)
            for position, satellite in enumerate(problem.satellites)
        }
        if metres[nearest := min(metres, key=metres.__getitem__)] < math.inf:
            for member in meeting:
                member.place = problem.satellites[nearest]
                member.stop.place = member.place.id
    for truck in plan.trucks:
        _merge_repeats(truck, situation.begun.get(truck.id, 0))
    return plan


def _is_open(satellite: Satellite, stop: Stop) -> bool:
    """Whether it is open for any part of a stay."""
    return satellite.open is None or any(
        each.start <= stop.depart and stop.arrive < each.end for each in satellite.open
    )


def _metres_via(
    problem: Problem,
    plan: Plan,
    satellite: Satellite,
    meeting: list[Call],
    days: dict[str, list[Call]],
    situation: Situation,
) -> float:
    """The drives to and from a meeting, were it held at a satellite. Infinite if it cannot be."""
    whole = demand_of(plan)
    moved = {whole.get(item, item) for call in meeting for item in call.stop.load}
    allowed = [demand.satellites for demand in problem.demands if demand.id in moved]
    allowed += [call.type.satellites for call in meeting]
    if any(names is not None and satellite.id not in names for names in allowed):
        return math.inf
    metres = 0.0
    for call in meeting:
        day, way = days[call.vehicle.id], call.travel
        before, after = day[call.position - 1], day[call.position + 1]
        has_been = call.position == situation.begun.get(call.vehicle.id, 0)
        if not _is_open(satellite, call.stop) or (has_been and before.place is satellite):
            return math.inf
        metres += way.metres(before.place.location, satellite.location)
        metres += way.metres(satellite.location, after.place.location)
    return metres
