"""Rule 7: the limits on each trip, on each vehicle's day, and on the fleets."""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile

from daybefore._checker.day import Day, VehicleDay, Visit, total_size
from daybefore._checker.verdict import SIZE_TOLERANCE, TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Depot, FreighterType, Satellite, TruckType, Zone

_RULE = Rule.LIMITS


def check_limits(day: Day) -> Iterator[Finding]:
    """Every capacity, count, product, place, trip, stop, load, duration and range limit holds."""
    for vehicle in day.vehicles:
        for loading in vehicle.loadings:
            yield from _check_capacity(loading)
            yield from _check_products(loading, day.problem.incompatible)
            if isinstance(vehicle.type, TruckType):
                yield from _check_truck_trip(vehicle, vehicle.type, loading)
        for visit in vehicle.visits:
            yield from _check_place(visit)
        yield from _check_whole_day(vehicle)
    yield from _check_counts(day)
    yield from _check_balance(day)
    yield from _check_depots(day)


def _check_capacity(loading: Visit) -> Iterator[Finding]:
    size = total_size(loading.load)
    for unit, capacity in loading.type.capacity.items():
        if size.get(unit, 0.0) > capacity + SIZE_TOLERANCE:
            message = f"It loads {size[unit]:.10g} {unit}, and its capacity is {capacity:.10g}."
            yield loading.breaks(_RULE, message)


def _check_products(loading: Visit, incompatible: list[tuple[str, str]]) -> Iterator[Finding]:
    carried = {item.demand.product: item.id for item in loading.load}
    allowed = loading.type.products
    for product, name in carried.items():
        if product is not None and allowed is not None and product not in allowed:
            yield loading.breaks(_RULE, f"Its type may not carry {product}, such as {name}.")
    for one, other in incompatible:
        if one in carried and other in carried:
            pair = f"{one} ({carried[one]}) and {other} ({carried[other]})"
            yield loading.breaks(_RULE, f"It loads {pair}, which are incompatible.")


def _check_truck_trip(truck: VehicleDay, limits: TruckType, loading: Visit) -> Iterator[Finding]:
    later = truck.visits[loading.index + 1 :]
    stops = list(takewhile(lambda visit: isinstance(visit.place, Satellite), later))
    if limits.max_stops is not None and len(stops) > limits.max_stops:
        message = f"This trip has {len(stops)} stops, and `max_stops` is {limits.max_stops}."
        yield stops[limits.max_stops].breaks(_RULE, message)
    size = total_size(loading.load)
    if limits.capacity and all(
        size.get(unit, 0.0) < limits.min_load * capacity - SIZE_TOLERANCE
        for unit, capacity in limits.capacity.items()
    ):
        message = f"In no unit does it fill its `min_load`, {limits.min_load:g} of its capacity."
        yield loading.breaks(_RULE, message)


def _check_place(visit: Visit) -> Iterator[Finding]:
    place, allowed = visit.place, None
    if isinstance(place, Zone):
        allowed = visit.type.zones
    elif isinstance(place, Depot) and isinstance(visit.type, FreighterType):
        allowed = visit.type.depots
    elif isinstance(place, Satellite):
        allowed = visit.type.satellites
        for item in visit.load:
            if item.demand.satellites is not None and place.id not in item.demand.satellites:
                yield visit.breaks(_RULE, f"{item.id} may not pass through this satellite.")
    if allowed is not None and place.id not in allowed:
        yield visit.breaks(_RULE, f"Its type may not stop at this {visit.stop.kind}.")


def _check_whole_day(vehicle: VehicleDay) -> Iterator[Finding]:
    limits, first, last = vehicle.type, vehicle.visits[0], vehicle.visits[-1]
    loadings, duration_s = vehicle.loadings, vehicle.end - vehicle.start
    if limits.max_trips is not None and len(loadings) > limits.max_trips:
        message = f"It makes {len(loadings)} trips, and `max_trips` is {limits.max_trips}."
        yield loadings[limits.max_trips].breaks(_RULE, message)
    longest_s = limits.max_duration_s
    if longest_s is not None and duration_s > longest_s + TIME_TOLERANCE_S:
        message = f"Its day lasts {duration_s:.10g} s, and `max_duration_s` is {longest_s:g}."
        yield last.breaks(_RULE, message)
    if limits.range_m is not None and vehicle.metres > limits.range_m + SIZE_TOLERANCE:
        message = f"It drives {vehicle.metres:.10g} m, and `range_m` is {limits.range_m:.10g}."
        yield last.breaks(_RULE, message)
    if limits.ends_at == "start" and last.place is not first.place:
        yield last.breaks(_RULE, f"It must end where it started, at {first.place.id}.")


def _check_counts(day: Day) -> Iterator[Finding]:
    used: Counter[str] = Counter()
    for vehicle in day.vehicles:
        name, count = vehicle.type.id, vehicle.type.count
        used[name] += 1
        if count is not None and used[name] > count:
            message = f"It is vehicle number {used[name]} of type {name}, whose `count` is {count}."
            yield vehicle.visits[0].breaks(_RULE, message)


def _check_balance(day: Day) -> Iterator[Finding]:
    balanced = [vehicle for vehicle in day.vehicles if vehicle.type.ends_at == "balanced"]
    starts = Counter((vehicle.type.id, vehicle.visits[0].place.id) for vehicle in balanced)
    ends: Counter[tuple[str, str]] = Counter()
    for vehicle in balanced:
        key = (vehicle.type.id, vehicle.visits[-1].place.id)
        ends[key] += 1
        if ends[key] > starts[key]:
            message = f"Type {key[0]} is balanced, but more end here than the {starts[key]} begun."
            yield vehicle.visits[-1].breaks(_RULE, message)


def _check_depots(day: Day) -> Iterator[Finding]:
    for verb, position in (("start", 0), ("end", -1)):
        seen: Counter[str] = Counter()
        for visit in (freighter.visits[position] for freighter in day.freighters):
            if isinstance(depot := visit.place, Depot) and depot.capacity is not None:
                seen[depot.id] += 1
                if seen[depot.id] > depot.capacity:
                    message = f"More freighters {verb} here than the `capacity`, {depot.capacity}."
                    yield visit.breaks(_RULE, message)
    started: Counter[tuple[str, str]] = Counter()
    for visit in (freighter.visits[0] for freighter in day.freighters):
        if isinstance(depot := visit.place, Depot) and depot.fleet is not None:
            name = visit.type.id
            started[depot.id, name] += 1
            if started[depot.id, name] > (fleet := depot.fleet.get(name, 0)):
                message = f"More of type {name} start here than the depot's `fleet` has, {fleet}."
                yield visit.breaks(_RULE, message)
