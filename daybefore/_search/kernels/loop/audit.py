"""The debug mode: recompute times, loads and cost from nothing, and raise where they differ."""

from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import is_idle
from daybefore._search.kernels.editing.stops import holds_bay
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    EARLIEST,
    END,
    LATEST,
    LIFTED,
    LOADING,
    STOPS,
    VEHICLES,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import lower_bound, upper_bound
from daybefore._search.kernels.timetable.bays import crowded_at

_SLACK = 1e-4


@kernel
def _audit_times(state: State, stop: Stop) -> None:
    if stop.wait_limit == LIFTED:
        raise AssertionError("a gap was left open")
    if stop.at[EARLIEST] > stop.at[LATEST] + _SLACK:
        raise AssertionError("an earliest time is after the latest")
    keeps_timetable = state.shape.has_bays or state.settings.exact_timing
    for label in range(3 if keeps_timetable else 2):
        if label != LATEST and lower_bound(state, stop, label, True)[0] > stop.at[label] + _SLACK:
            raise AssertionError("a time is below its bound")
        if label != EARLIEST and upper_bound(state, stop, label, True)[0] < stop.at[label] - _SLACK:
            raise AssertionError("a time is above its bound")
    if state.shape.has_bays and holds_bay(state, stop) and crowded_at(state, stop) < NEVER:
        raise AssertionError("a satellite has more vehicles than bays")


@kernel
def _audit_load(state: State, loading: Stop) -> None:
    shape, trip = state.shape, loading.trip
    for unit in range(shape.units):
        load, items = 0.0, 0
        for index in range(state.pools[STOPS].used):
            stop = state.stops[index]
            if stop.kind != CUSTOMER:
                continue
            if stop.trip == trip or (stop.feed != NONE and state.stops[stop.feed].trip == trip):
                load += stop.pieces * state.piece_sizes[stop.demand * shape.units + unit]
                items += 1
        stated = state.loads[trip * (shape.units + shape.products) + unit].amount
        if abs(load - stated) > 1e-9 * (1 + load) or items != state.trips[trip].items:
            raise AssertionError("a trip's load is not the sum of its items")


@kernel
def _audit_vehicle(state: State, index: int) -> float:
    """Audit a day, and return its cost."""
    vehicle = state.vehicles[index]
    kind, stop = state.types[vehicle.type], state.stops[vehicle.start]
    cost, metres = kind.fixed + vehicle.timed_cost, 0.0
    _audit_times(state, stop)
    while stop.kind != END:
        place, stop = stop.place, state.stops[stop.next]
        metres += distant_leg(state, kind, place, stop.place)[0]
        _audit_times(state, stop)
        if stop.kind == LOADING:
            cost += kind.per_trip
            _audit_load(state, stop)
        elif stop.kind == ARRIVAL and is_idle(state, stop):
            cost += state.settings.idle_price
        elif stop.kind == ARRIVAL and stop.first_handover == NONE:
            raise AssertionError("a truck's stop brings nothing")
    if abs(metres - vehicle.metres) > 1e-6 * (1 + metres):
        raise AssertionError("a vehicle's distance is not the sum of its drives")
    return cost + metres * kind.per_metre


@kernel
def audit(state: State) -> None:
    """Raise AssertionError if anything that the search keeps up to date is wrong."""
    cost, missing = 0.0, 0
    for index in range(state.pools[VEHICLES].used):
        if state.vehicles[index].used:
            cost += _audit_vehicle(state, index)
    if abs(cost - state.totals.cost) > 1e-3 + 1e-7 * abs(cost):
        raise AssertionError("the cost is not the sum of the vehicles' costs")
    for demand in range(state.shape.demands):
        missing += state.stops[demand].kind != CUSTOMER
    if missing != state.totals.missing:
        raise AssertionError("the number of missing demands is wrong")
