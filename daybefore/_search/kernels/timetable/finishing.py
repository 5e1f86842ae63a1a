"""Making a changed plan whole again: all that is put off while demands are being inserted."""

from daybefore._search.kernels.basics.journal import free_journal
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.loads import within_capacity
from daybefore._search.kernels.editing.stops import move_to
from daybefore._search.kernels.editing.vehicles import nearest_depot
from daybefore._search.kernels.records.day import DEPOT, FREIGHTER, NONE
from daybefore._search.kernels.records.plan import BEGUN, CUSTOMER, FREE
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import retime
from daybefore._search.kernels.timetable.breaks import place_breaks
from daybefore._search.kernels.timetable.waiting_limits import enforce_wait_limits


@inlined
def _fail_at(state: State, index: int) -> bool:
    state.control.failed_stop, state.control.failed_because = index, NONE
    return False


@kernel
def _begin_without_loading(state: State, index: int) -> bool:
    """A freighter's trip of pickups begins at a depot, or where the vehicle is anyway."""
    stop = state.stops[index]
    before, site = state.stops[stop.prev], stop.place
    if before.kind != CUSTOMER:
        site = before.place
    elif state.sites[site].kind != DEPOT:
        ends = (before.place, state.stops[stop.next].place)
        site = nearest_depot(state, state.vehicles[stop.vehicle].type, ends)[0]
    if site == stop.place:
        return True
    if site == NONE:
        return _fail_at(state, index)
    move_to(state, index, site)
    return retime(state)


@kernel
def _finish_pickup_trips(state: State) -> bool:
    position = 0
    while position < state.control.touched_count:
        stop = state.stops[state.touched[position]]
        position += 1
        if stop.kind == FREE or stop.trip == NONE:
            continue
        trip = state.trips[stop.trip]
        is_empty = trip.items == trip.pickups and state.stops[trip.loading].progress != BEGUN
        if trip.tier == FREIGHTER and is_empty and not _begin_without_loading(state, trip.loading):
            return False
    return True


@kernel
def _loads_fit(state: State) -> bool:
    """Whether the touched trips that carry freight both ways stay within capacity all along."""
    state.control.scan += 1
    for position in range(state.control.touched_count):
        stop = state.stops[state.touched[position]]
        if stop.kind == FREE or stop.trip == NONE or state.trips[stop.trip].pickups == 0:
            continue
        if state.trip_marks[stop.trip] != state.control.scan:
            state.trip_marks[stop.trip] = state.control.scan
            if not within_capacity(state, state.vehicles[stop.vehicle].type, stop.trip):
                return _fail_at(state, state.trips[stop.trip].unloading)
    return True


@kernel
def _finish_vehicles(state: State) -> bool:
    position = 0
    while position < state.control.touched_count:
        stop = state.stops[state.touched[position]]
        position += 1
        if stop.kind == FREE:
            continue
        vehicle = state.vehicles[stop.vehicle]
        kind = state.types[vehicle.type]
        if vehicle.metres > kind.range + 5e-7:
            return _fail_at(state, vehicle.end)
        if kind.break_rule_count > 0 and not vehicle.breaks_placed:
            free_journal(state)
            if not place_breaks(state, stop.vehicle):
                return False
    return True


@kernel
def finish(state: State) -> bool:
    """Hold the touched vehicles to every rule but the bays. False if one fails; roll back then."""
    shape = state.shape
    if shape.has_pickups and not _finish_pickup_trips(state):
        return False
    if not enforce_wait_limits(state, False):
        return False
    if shape.has_pickups and not _loads_fit(state):
        return False
    return not (shape.has_ranges or shape.has_breaks) or _finish_vehicles(state)
