"""Rule 7: the limits on each trip, on each vehicle's day, and on the fleets."""

from collections import Counter
from collections.abc import Iterator

from daybefore._checker.day import Day, Item, Trip, VehicleDay, Visit, total_size
from daybefore._checker.verdict import SIZE_TOLERANCE, TIME_TOLERANCE_S, Finding, Rule
from daybefore._format.problem import Depot, FreighterType, Satellite, TruckType, Zone

_RULE = Rule.LIMITS


def check_limits(day: Day) -> Iterator[Finding]:
    """Every capacity, count, product, place, trip, stop, load, duration and range limit holds."""
    for vehicle in day.vehicles:
        yield from _check_capacity(vehicle)
        for trip in vehicle.trips:
            yield from _check_products(trip, day.problem.incompatible)
            if isinstance(vehicle.type, TruckType):
                yield from _check_truck_trip(trip, vehicle.type)
        for visit in vehicle.visits:
            yield from _check_place(visit)
        yield from _check_whole_day(vehicle)
    yield from _check_counts(day)
    yield from _check_roster(day)
    yield from _check_balance(day)
    yield from _check_depots(day)


def _check_capacity(vehicle: VehicleDay) -> Iterator[Finding]:
    aboard: dict[str, Item] = {}
    for visit in vehicle.visits:
        for item in visit.unload:
            aboard.pop(item.id, None)
        aboard |= {item.id: item for item in visit.load}
        size = total_size(aboard.values()) if visit.load else {}
        for unit, capacity in vehicle.type.capacity.items():
            if size.get(unit, 0.0) > capacity + SIZE_TOLERANCE:
                message = (
                    f"It leaves with {size[unit]:.10g} {unit}, and its capacity is {capacity:.10g}."
                )
                yield visit.finding(_RULE, message)


def _check_products(trip: Trip, incompatible: list[tuple[str, str]]) -> Iterator[Finding]:
    loading, carried = trip.origin, {item.demand.product: item.id for item in trip.items}
    allowed = loading.type.products
    for product, name in carried.items():
        if product is not None and allowed is not None and product not in allowed:
            yield loading.finding(_RULE, f"Its type may not carry {product}, such as {name}.")
    for one, other in incompatible:
        if one in carried and other in carried:
            pair = f"{one} ({carried[one]}) and {other} ({carried[other]})"
            yield loading.finding(_RULE, f"This trip carries {pair}, which are incompatible.")


def _check_truck_trip(trip: Trip, limits: TruckType) -> Iterator[Finding]:
    loading, stops = trip.origin, trip.visits
    if limits.max_stops is not None and len(stops) > limits.max_stops:
        message = f"This trip has {len(stops)} stops, and `max_stops` is {limits.max_stops}."
        yield stops[limits.max_stops].finding(_RULE, message)
    size = total_size(loading.load)
    if (
        loading.load
        and limits.capacity
        and all(
            size.get(unit, 0.0) < limits.min_load * capacity - SIZE_TOLERANCE
            for unit, capacity in limits.capacity.items()
        )
    ):
        message = f"In no unit does it fill its `min_load`, {limits.min_load:g} of its capacity."
        yield loading.finding(_RULE, message)


def _check_place(visit: Visit) -> Iterator[Finding]:
    place, allowed = visit.place, None
    if isinstance(place, Zone):
        allowed = visit.type.zones
    elif isinstance(place, Depot) and isinstance(visit.type, FreighterType):
        allowed = visit.type.depots
    elif isinstance(place, Satellite):
        allowed = visit.type.satellites
        for item in visit.load + visit.unload if isinstance(visit.type, FreighterType) else []:
            if item.demand.satellites is not None and place.id not in item.demand.satellites:
                yield visit.finding(_RULE, f"{item.id} may not pass through this satellite.")
    if allowed is not None and place.id not in allowed:
        yield visit.finding(_RULE, f"Its type may not stop at this {visit.stop.kind}.")


def _check_whole_day(vehicle: VehicleDay) -> Iterator[Finding]:
    limits, first, last = vehicle.type, vehicle.visits[0], vehicle.visits[-1]
    trips, duration_s = vehicle.trips, vehicle.end - vehicle.start
    if limits.max_trips is not None and len(trips) > limits.max_trips:
        message = f"It makes {len(trips)} trips, and `max_trips` is {limits.max_trips}."
        yield trips[limits.max_trips].origin.finding(_RULE, message)
    longest_s = limits.max_duration_s
    if longest_s is not None and duration_s > longest_s + TIME_TOLERANCE_S:
        message = f"Its day lasts {duration_s:.10g} s, and `max_duration_s` is {longest_s:g}."
        yield last.finding(_RULE, message)
    if limits.range_m is not None and vehicle.metres > limits.range_m + SIZE_TOLERANCE:
        message = f"It drives {vehicle.metres:.10g} m, and `range_m` is {limits.range_m:.10g}."
        yield last.finding(_RULE, message)
    if limits.ends_at == "start" and last.place is not first.place:
        yield last.finding(_RULE, f"It must end where it started, at {first.place.id}.")


def _check_counts(day: Day) -> Iterator[Finding]:
    used: Counter[str] = Counter()
    for vehicle in day.vehicles:
        name, count = vehicle.type.id, vehicle.type.count
        used[name] += 1
        if count is not None and used[name] > count:
            message = f"It is vehicle number {used[name]} of type {name}, whose `count` is {count}."
            yield vehicle.visits[0].finding(_RULE, message)


def _check_roster(day: Day) -> Iterator[Finding]:
    entries = {entry.id: entry for entry in day.problem.roster}
    rostered = {entry.type for entry in day.problem.roster}
    for vehicle in day.vehicles:
        entry, name, first = entries.get(vehicle.id), vehicle.type.id, vehicle.visits[0]
        if entry is None:
            if name in rostered:
                yield first.finding(_RULE, f"It is not in the roster, which lists every {name}.")
        elif entry.type != name:
            yield first.finding(
                _RULE, f"Its type is {name}, but the roster gives its id to a {entry.type}."
            )
        elif entry.home not in (None, first.place.id):
            yield first.finding(_RULE, f"It must start at its home, {entry.home}.")


def _check_balance(day: Day) -> Iterator[Finding]:
    balanced = [vehicle for vehicle in day.vehicles if vehicle.type.ends_at == "balanced"]
    starts = Counter((vehicle.type.id, vehicle.visits[0].place.id) for vehicle in balanced)
    ends: Counter[tuple[str, str]] = Counter()
    for vehicle in balanced:
        key = (vehicle.type.id, vehicle.visits[-1].place.id)
        ends[key] += 1
        if ends[key] > starts[key]:
            message = f"Type {key[0]} is balanced, but more end here than the {starts[key]} begun."
            yield vehicle.visits[-1].finding(_RULE, message)


def _check_depots(day: Day) -> Iterator[Finding]:
    for verb, position in (("start", 0), ("end", -1)):
        seen: Counter[str] = Counter()
        for visit in (freighter.visits[position] for freighter in day.freighters):
            if isinstance(depot := visit.place, Depot) and depot.capacity is not None:
                seen[depot.id] += 1
                if seen[depot.id] > depot.capacity:
                    message = f"More freighters {verb} here than the `capacity`, {depot.capacity}."
                    yield visit.finding(_RULE, message)
    started: Counter[tuple[str, str]] = Counter()
    for visit in (freighter.visits[0] for freighter in day.freighters):
        if isinstance(depot := visit.place, Depot) and depot.fleet is not None:
            name = visit.type.id
            started[depot.id, name] += 1
            if started[depot.id, name] > (fleet := depot.fleet.get(name, 0)):
                message = f"More of type {name} start here than the depot's `fleet` has, {fleet}."
                yield visit.finding(_RULE, message)
