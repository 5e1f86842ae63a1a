"""Rules 3 and 4: what trucks and freighters may do at each kind of stop."""

from collections.abc import Iterator
from itertools import pairwise

from daybefore._checker.day import Day, VehicleDay, Visit, listing
from daybefore._checker.hours import is_within, span, spans
from daybefore._checker.verdict import TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Demand, Depot, FreighterType, Satellite, Zone
from daybefore._format.values import clock


def check_trucks(day: Day) -> Iterator[Finding]:
    """Rule 3: trucks take deliveries from zones to satellites, and pickups back."""
    rule = Rule.TRUCKS
    for truck in day.trucks:
        yield from _check_ends(truck, "zone", rule)
        yield from _check_cargo(truck, "satellite", rule)
        for visit in truck.visits:
            if isinstance(visit.place, Zone):
                yield from _check_zone_loading(visit, visit.place, rule)
                yield from _check_zone_unloading(visit, visit.place, rule)
            elif not isinstance(visit.place, Satellite):
                yield visit.finding(rule, f"A truck cannot stop at a {visit.stop.kind}.")
        for previous, visit in pairwise(truck.visits):
            if isinstance(visit.place, Satellite) and visit.place is previous.place:
                yield visit.finding(rule, "It stops twice in a row at this satellite.")


def check_freighters(day: Day) -> Iterator[Finding]:
    """Rule 4: freighters take deliveries from satellites and direct zones, and pickups back."""
    rule = Rule.FREIGHTERS
    for freighter in day.freighters:
        yield from _check_ends(freighter, "depot", rule)
        yield from _check_cargo(freighter, "customer", rule)
        for visit in freighter.visits:
            place, stop = visit.place, visit.stop
            if isinstance(place, Demand):
                yield from _check_service(visit, place)
                yield from _check_lingering(freighter, visit)
            elif isinstance(place, Depot):
                yield from _check_depot(visit)
            elif not (stop.load or stop.unload):
                yield visit.finding(
                    rule, f"It stops at this {stop.kind} without loading or unloading."
                )
            if isinstance(place, Zone):
                if not place.direct:
                    yield visit.finding(rule, "A freighter cannot use a zone that is not direct.")
                yield from _check_zone_loading(visit, place, rule)
                yield from _check_zone_unloading(visit, place, rule)


def _check_ends(vehicle: VehicleDay, kind: str, rule: Rule) -> Iterator[Finding]:
    for verb, visit in (("start", vehicle.visits[0]), ("end", vehicle.visits[-1])):
        if visit.stop.kind != kind:
            yield visit.finding(rule, f"Its day must {verb} at a {kind}.")


def _check_cargo(vehicle: VehicleDay, trips_to: str, rule: Rule) -> Iterator[Finding]:
    """At stops of one kind it unloads deliveries and loads pickups. Any other stop empties it."""
    aboard: dict[str, None] = {}
    for visit in vehicle.visits:
        stop, on_trip = visit.stop, visit.stop.kind == trips_to
        for verb, items, of_pickups in (
            ("load", visit.load, on_trip),
            ("unload", visit.unload, not on_trip),
        ):
            if wrong := [item.id for item in items if item.demand.is_pickup != of_pickups]:
                what = "delivery" if of_pickups else "pickup"
                yield visit.finding(
                    rule, f"It cannot {verb} a {what} at a {stop.kind}: {listing(wrong)}."
                )
        if on_trip and not (stop.load or stop.unload):
            yield visit.finding(rule, f"It stops at this {stop.kind} without unloading or loading.")
        for name in stop.unload:
            if name not in aboard:
                yield visit.finding(rule, f"It unloads {name}, which is not aboard.")
            aboard.pop(name, None)
        if aboard and not on_trip:
            yield visit.finding(rule, f"It must be empty here, but still has {listing(aboard)}.")
        for name in stop.load:
            if name in aboard:
                yield visit.finding(rule, f"It loads {name}, which is already aboard.")
            aboard[name] = None
    if aboard:
        yield vehicle.visits[-1].finding(rule, f"Its day ends with {listing(aboard)} aboard.")


def _check_zone_loading(visit: Visit, zone: Zone, rule: Rule) -> Iterator[Finding]:
    start, end = visit.stop.start, visit.stop.start + visit.type.load_s
    hours = zone.open
    if visit.stop.load and hours is not None and not is_within(hours, start, end):
        message = f"It loads from {span(start, end)}, outside the zone's hours ({spans(hours)})."
        yield visit.finding(rule, message)
    for item in visit.load:
        source, ready = item.demand.zone, item.demand.available_from
        if source not in (None, zone.id):
            yield visit.finding(rule, f"It loads {item.id}, which lies at the zone {source}.")
        if ready is not None and start < ready - TIME_TOLERANCE_S:
            message = f"It loads {item.id} at {clock(start)}, but that is ready at {clock(ready)}."
            yield visit.finding(rule, message)


def _check_zone_unloading(visit: Visit, zone: Zone, rule: Rule) -> Iterator[Finding]:
    arrive, hours = visit.stop.arrive, zone.open
    if visit.stop.unload and hours is not None and not is_within(hours, arrive, arrive):
        message = (
            f"It arrives to unload at {clock(arrive)}, outside the zone's hours ({spans(hours)})."
        )
        yield visit.finding(rule, message)
    for item in visit.unload:
        if item.demand.zone not in (None, zone.id):
            yield visit.finding(
                rule, f"It unloads {item.id}, which goes to the zone {item.demand.zone}."
            )


def _check_depot(visit: Visit) -> Iterator[Finding]:
    if visit.stop.load:
        yield visit.finding(Rule.FREIGHTERS, "A freighter cannot load at a depot.")
    for item in visit.unload:
        if item.demand.is_pickup and item.demand.zone is not None:
            message = f"It unloads {item.id}, which goes to the zone {item.demand.zone}."
            yield visit.finding(Rule.FREIGHTERS, message)


def _check_service(visit: Visit, demand: Demand) -> Iterator[Finding]:
    rule, stop = Rule.FREIGHTERS, visit.stop
    for verb, items in (("loads", visit.load), ("unloads", visit.unload)):
        for item in items:
            if item.demand is not demand:
                yield visit.finding(rule, f"It {verb} {item.id} at another demand's stop.")
    if demand.windows is not None and not is_within(demand.windows, stop.start, stop.start):
        yield visit.finding(
            rule,
            f"Service starts at {clock(stop.start)}, "
            f"outside the demand's windows ({spans(demand.windows)}).",
        )


def _check_lingering(freighter: VehicleDay, visit: Visit) -> Iterator[Finding]:
    limit_s = visit.type.max_linger_s if isinstance(visit.type, FreighterType) else None
    if limit_s is None:
        return
    done, depart = visit.work_end, visit.stop.depart
    resting_s = sum(
        max(0.0, min(rest.end, depart) - max(rest.start, done)) for rest in freighter.breaks
    )
    if (linger_s := depart - done - resting_s) > limit_s + TIME_TOLERANCE_S:
        message = f"It stays {linger_s:g} s after service, and `max_linger_s` is {limit_s:g}."
        yield visit.finding(Rule.FREIGHTERS, message)
