"""Rules 3 and 4: what trucks and freighters may do at each kind of stop."""

from collections.abc import Iterator
from itertools import pairwise

from daybefore._checker.day import Day, VehicleDay, Visit, listing
from daybefore._checker.hours import is_within, span, spans
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Demand, Depot, FreighterType, Satellite, Zone
from daybefore._format.values import clock


def check_trucks(day: Day) -> Iterator[Finding]:
    """Rule 3: trucks load at zones, and unload at satellites."""
    rule = Rule.TRUCKS
    for truck in day.trucks:
        yield from _check_ends(truck, "zone", rule)
        yield from _check_cargo(truck, "satellite", rule)
        for visit in truck.visits:
            if isinstance(visit.place, Zone):
                yield from _check_zone_loading(visit, visit.place, rule)
            elif not isinstance(visit.place, Satellite):
                yield visit.breaks(rule, f"A truck cannot stop at a {visit.stop.kind}.")
            elif visit.stop.load:
                yield visit.breaks(rule, "A truck cannot load at a satellite.")
        for previous, visit in pairwise(truck.visits):
            if isinstance(visit.place, Satellite) and visit.place is previous.place:
                yield visit.breaks(rule, "It stops twice in a row at this satellite.")


def check_freighters(day: Day) -> Iterator[Finding]:
    """Rule 4: freighters load at satellites and direct zones, and unload at customers."""
    rule = Rule.FREIGHTERS
    for freighter in day.freighters:
        yield from _check_ends(freighter, "depot", rule)
        yield from _check_cargo(freighter, "customer", rule)
        for visit in freighter.visits:
            place = visit.place
            if isinstance(place, Depot | Demand):
                if visit.stop.load:
                    yield visit.breaks(rule, f"A freighter cannot load at a {visit.stop.kind}.")
            elif not visit.stop.load:
                yield visit.breaks(rule, f"It stops at this {visit.stop.kind} without loading.")
            if isinstance(place, Demand):
                yield from _check_service(visit, place)
            elif isinstance(place, Zone):
                if not place.direct:
                    yield visit.breaks(rule, "A freighter cannot use a zone that is not direct.")
                yield from _check_zone_loading(visit, place, rule)


def _check_ends(vehicle: VehicleDay, kind: str, rule: Rule) -> Iterator[Finding]:
    for verb, visit in (("start", vehicle.visits[0]), ("end", vehicle.visits[-1])):
        if visit.stop.kind != kind:
            yield visit.breaks(rule, f"Its day must {verb} at a {kind}.")


def _check_cargo(vehicle: VehicleDay, unloads_at: str, rule: Rule) -> Iterator[Finding]:
    """It unloads what it has at every stop of one kind, and is empty at every other."""
    aboard: dict[str, None] = {}
    for visit in vehicle.visits:
        stop = visit.stop
        if stop.kind != unloads_at:
            if stop.unload:
                yield visit.breaks(rule, f"It cannot unload at a {stop.kind}.")
            if aboard:
                yield visit.breaks(rule, f"It must arrive empty, but still has {listing(aboard)}.")
        elif not stop.unload:
            yield visit.breaks(rule, f"It stops at this {stop.kind} without unloading.")
        for name in stop.unload:
            if name not in aboard:
                yield visit.breaks(rule, f"It unloads {name}, which is not aboard.")
            aboard.pop(name, None)
        for name in stop.load:
            if name in aboard:
                yield visit.breaks(rule, f"It loads {name}, which is already aboard.")
            aboard[name] = None
    if aboard:
        yield vehicle.visits[-1].breaks(rule, f"Its day ends with {listing(aboard)} aboard.")


def _check_zone_loading(visit: Visit, zone: Zone, rule: Rule) -> Iterator[Finding]:
    start, end = visit.stop.start, visit.stop.start + visit.type.load_s
    hours = zone.open
    if visit.stop.load and hours is not None and not is_within(hours, start, end):
        message = f"It loads from {span(start, end)}, outside the zone's hours ({spans(hours)})."
        yield visit.breaks(rule, message)
    for item in visit.load:
        source, ready = item.demand.zone, item.demand.available_from
        if source not in (None, zone.id):
            yield visit.breaks(rule, f"It loads {item.id}, which lies at the zone {source}.")
        if ready is not None and start < ready - TIME_TOLERANCE_S:
            message = f"It loads {item.id} at {clock(start)}, but that is ready at {clock(ready)}."
            yield visit.breaks(rule, message)


def _check_service(visit: Visit, demand: Demand) -> Iterator[Finding]:
    rule, stop = Rule.FREIGHTERS, visit.stop
    for item in visit.unload:
        if item.demand is not demand:
            yield visit.breaks(rule, f"It unloads {item.id} at another demand's stop.")
    if demand.windows is not None and not is_within(demand.windows, stop.start, stop.start):
        yield visit.breaks(
            rule,
            f"Service starts at {clock(stop.start)}, "
            f"outside the demand's windows ({spans(demand.windows)}).",
        )
    limit_s = visit.type.max_linger_s if isinstance(visit.type, FreighterType) else None
    linger_s = stop.depart - stop.start - demand.service_s
    if limit_s is not None and linger_s > limit_s + TIME_TOLERANCE_S:
        message = f"It stays {linger_s:g} s after service, and `max_linger_s` is {limit_s:g}."
        yield visit.breaks(rule, message)
