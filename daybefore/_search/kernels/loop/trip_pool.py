"""Collecting the freighter trips of accepted plans, for `auto` to recombine."""

from daybefore._search.kernels.basics.travel import arrival_at, departure_for, distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.records.day import ZONE
from daybefore._search.kernels.records.plan import CUSTOMER, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import SeenTrip
from daybefore._search.kernels.timetable.overruns import overrun_cost

_PROBES = 8


@kernel
def _scatter(number: int) -> int:
    mixed = (number + 1) * 6364136223846793005
    return (mixed ^ (mixed >> 29)) * 1442695040888963407


@kernel
def _key_and_cost(state: State, loading: Stop) -> tuple[int, float]:
    """A hash of a trip's type, site and set of demands, and its cost.

    The hash is 0 if the trip has only a part of a demand, or its day runs over. A vehicle's only
    possible trip bears its whole cost. Any other drives back to its site.
    """
    vehicle = state.vehicles[loading.vehicle]
    kind, stop = state.types[vehicle.type], loading
    if overrun_cost(state, vehicle, vehicle.seconds) > 0:
        return 0, 0.0
    key, metres = _scatter(-2 - loading.place * len(state.types) - vehicle.type), 0.0
    while state.stops[stop.next].kind == CUSTOMER:
        stop = state.stops[stop.next]
        if stop.pieces < state.demands[stop.demand].pieces:
            return 0, 0.0
        key, metres = key + _scatter(stop.demand), metres + stop.metres
    if kind.max_trips == 1:
        return (
            key,
            kind.fixed + kind.per_trip + vehicle.metres * kind.per_metre + vehicle.timed_cost,
        )
    metres += distant_leg(state, kind, stop.place, loading.place)[0]
    return key, kind.per_trip + metres * kind.per_metre


@kernel
def _describe(state: State, seen: SeenTrip, loading: Stop) -> None:
    """Write down a trip's demands, and the times that they alone allow."""
    vehicle, stop = state.vehicles[loading.vehicle], loading
    seen.type, seen.site, seen.depot = vehicle.type, loading.place, state.stops[vehicle.start].place
    release = state.trips[loading.trip].release if state.sites[loading.place].kind == ZONE else 0.0
    seen.earliest = time = max(loading.opens, release)
    seen.duration = loading.work
    for position in range(seen.count):
        ready, stop = time + stop.work, state.stops[stop.next]
        time = max(arrival_at(state, stop, ready) + stop.parking, stop.opens)
        seen.duration += stop.drive + stop.parking + stop.work
        state.seen_demands[seen.first + position] = stop.demand
    back = distant_leg(state, state.types[vehicle.type], stop.place, loading.place)[1]
    seen.duration, seen.done = seen.duration + back, time + stop.work + back
    time = stop.closes
    while stop.kind == CUSTOMER:
        leave, stop = departure_for(state, stop, time - stop.parking), state.stops[stop.prev]
        time = min(leave - stop.work, stop.closes)
    seen.latest = time


@kernel
def _collect(state: State, trip: int) -> None:
    control, loading = state.control, state.stops[state.trips[trip].loading]
    key, cost = _key_and_cost(state, loading)
    for probe in range(_PROBES if key != 0 else 0):
        seen = state.seen_trips[((key >> 20) + probe) & (len(state.seen_trips) - 1)]
        if seen.key == 0 and control.seen_count + state.trips[trip].items <= len(
            state.seen_demands
        ):
            seen.key, seen.first, seen.count = key, control.seen_count, state.trips[trip].items
            seen.cost, seen.plan_cost = cost + 1, state.totals.cost
            control.seen_count += seen.count
        if seen.key == key and seen.count == state.trips[trip].items:
            seen.plan_cost = min(seen.plan_cost, state.totals.cost)
            if cost < seen.cost - 1e-9:
                seen.cost = cost
                _describe(state, seen, loading)
            return


@kernel
def collect_trips(state: State) -> None:
    """Note each freighter trip that this change touched, until the tables are full."""
    state.control.scan += 1
    for position in range(state.control.touched_count):
        stop = state.stops[state.touched[position]]
        if stop.kind == CUSTOMER and state.trip_marks[stop.trip] != state.control.scan:
            state.trip_marks[stop.trip] = state.control.scan
            _collect(state, stop.trip)
