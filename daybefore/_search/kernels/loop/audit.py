"""The debug mode: recompute times, loads and cost from nothing, and raise where they differ."""

from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import is_idle
from daybefore._search.kernels.editing.loads import load_of, within_capacity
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
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import lower_bound, upper_bound
from daybefore._search.kernels.timetable.bays import crowded_at
from daybefore._search.kernels.timetable.objective import vehicle_cost
from daybefore._search.kernels.timetable.peak import peak_work

_SLACK = 1e-4


@kernel
def _audit_times(state: State, stop: Stop) -> None:
    if stop.wait_limit == LIFTED:
        raise AssertionError("a limit on waiting time was left lifted")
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
def _load_aboard(state: State, trip: int, is_pickup: bool, unit: int) -> tuple[float, int]:
    load, items = 0.0, 0
    for index in range(state.pools[STOPS].used):
        stop = state.stops[index]
        if stop.kind != CUSTOMER or state.demands[stop.demand].is_pickup != is_pickup:
            continue
        truck_trip = NONE if stop.truck_stop == NONE else state.stops[stop.truck_stop].trip
        if trip == stop.trip or trip == truck_trip:
            load += stop.pieces * state.piece_sizes[stop.demand * state.shape.units + unit]
            items += 1
    return load, items


@kernel
def _audit_load(state: State, loading: Stop) -> None:
    trip = state.trips[loading.trip]
    for unit in range(state.shape.units):
        for way in range(2 if state.shape.has_pickups else 1):
            load, items = _load_aboard(state, loading.trip, way == 1, unit)
            stated = load_of(state, loading.trip, way == 1, unit)
            counted = trip.pickups if way == 1 else trip.items - trip.pickups
            if abs(load - stated) > 1e-9 * (1 + load) or items != counted:
                raise AssertionError("a trip's load is not the sum of its items")
    if not within_capacity(state, state.vehicles[loading.vehicle].type, loading.trip):
        raise AssertionError("a trip's load is beyond its capacity")
    if (trip.pickups > 0) != (trip.unloading != NONE):
        raise AssertionError("a trip's load of pickups does not match its unloading")


@kernel
def _audit_vehicle(state: State, vehicle: Vehicle) -> None:
    kind, stop, metres = state.types[vehicle.type], state.stops[vehicle.start], 0.0
    _audit_times(state, stop)
    while stop.kind != END:
        place, stop = stop.place, state.stops[stop.next]
        metres += distant_leg(state, kind, place, stop.place)[0]
        _audit_times(state, stop)
        if stop.kind == LOADING:
            _audit_load(state, stop)
        elif stop.kind == ARRIVAL and stop.first_handover == NONE and not is_idle(state, stop):
            raise AssertionError("a truck's stop moves nothing")
    if abs(metres - vehicle.metres) > 1e-6 * (1 + metres):
        raise AssertionError("a vehicle's distance is not the sum of its drives")
    if kind.break_rule_count > 0 and not vehicle.breaks_placed:
        raise AssertionError("a vehicle's breaks were left lifted")


@kernel
def _audit_peak(state: State) -> None:
    seconds = 0.0
    for index in range(state.pools[STOPS].used):
        seconds += peak_work(state, state.stops[index])
    if abs(seconds - state.totals.peak_s) > 1e-3 + 1e-6 * abs(seconds):
        raise AssertionError("the work at the peak is not the sum of the stops' work")


@kernel
def audit(state: State) -> None:
    """Raise AssertionError if anything that the search keeps up to date is wrong."""
    cost, risk, missing = 0.0, 0.0, 0
    for index in range(state.pools[VEHICLES].used):
        if state.vehicles[index].used:
            _audit_vehicle(state, state.vehicles[index])
            cost += vehicle_cost(state, state.vehicles[index])
    if abs(cost - state.totals.cost) > 1e-3 + 1e-7 * abs(cost):
        raise AssertionError("the cost is not the sum of the vehicles' costs")
    for index in range(state.pools[STOPS].used):
        is_customer = state.stops[index].kind == CUSTOMER
        missing += index < state.shape.demands and not is_customer
        risk += state.forecasts[index].risk if is_customer and state.shape.has_forecast else 0.0
    if missing != state.totals.missing:
        raise AssertionError("the number of missing demands is wrong")
    if abs(risk - state.totals.risk) > 1e-6 * (1 + risk):
        raise AssertionError("the risk is not the sum of the stops' risks")
    if state.settings.peak_price > 0:
        _audit_peak(state)
