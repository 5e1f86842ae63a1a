"""Enforcing the limits on waiting that changes have lifted.

A truck cannot wait between two satellites, and a freighter with a lingering limit must wait at
a depot. While a plan is being changed those limits are lifted, because the next insertion
often fills the gap.
"""

from daybefore._search.kernels.basics.journal import checkpoint, edit_stop, free_journal
from daybefore._search.kernels.basics.travel import arrival, distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.choosing import choose_visit
from daybefore._search.kernels.editing.handovers import assign_truck, unassign_truck
from daybefore._search.kernels.editing.removal import prune_visit
from daybefore._search.kernels.editing.stops import insert_after, new_stop, type_of
from daybefore._search.kernels.editing.vehicles import nearest_depot
from daybefore._search.kernels.records.day import NONE, TOLERANCE_S, TRUCK
from daybefore._search.kernels.records.plan import (
    AHEAD,
    ARRIVAL,
    BEGUN,
    DEPARTURE,
    ENFORCED,
    FREE,
    LIFTED,
    LOADING,
    ROUTE_PINNED,
    WAIT,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import (
    constrain,
    retime,
    retime_or_roll_back,
    rollback,
)


@kernel
def wait_price(
    state: State, type_index: int, ends: tuple[int, int], leave_by: float, arrive_from: float
) -> float:
    """What it costs to fill the time between two places: nothing if the drive itself does."""
    kind = state.types[type_index]
    seconds = distant_leg(state, kind, ends[0], ends[1])[1]
    if arrival(state, kind, ends, seconds, leave_by) + TOLERANCE_S >= arrive_from:
        return 0.0
    return nearest_depot(state, type_index, ends)[1]


@kernel
def enforce_wait_limit(state: State, index: int) -> None:
    """Enforce the limit on waiting after a stop, if it has been lifted."""
    if state.stops[index].wait_limit == LIFTED:
        edit_stop(state, index).wait_limit = ENFORCED
        constrain(state, index)
        constrain(state, state.stops[index].next)


@kernel
def _merge_visits(state: State, kept: int, merged: int) -> None:
    """Have one stop of a truck move all that its next stop, at the same satellite, moves."""
    first = state.control.chosen_count
    choose_visit(state, merged)
    for position in range(first, state.control.chosen_count):
        unassign_truck(state, state.chosen[position])
        assign_truck(state, state.chosen[position], kept)
    state.control.chosen_count = first
    prune_visit(state, merged)


@kernel
def _merge_repeated_visits(state: State, stop: Stop) -> bool:
    """A truck never stops twice in a row at one satellite. False if it would have to."""
    while stop.kind == DEPARTURE and state.stops[stop.next].kind == ARRIVAL:
        if state.stops[stop.next].place != stop.place:
            break
        has_begun = BEGUN in (state.stops[stop.prev].progress, state.stops[stop.next].progress)
        if has_begun or state.vehicles[stop.vehicle].pin >= ROUTE_PINNED:
            return False
        _merge_visits(state, stop.prev, stop.next)
    return True


@kernel
def _wait_at_depot(state: State, index: int) -> bool:
    """Send a freighter to a depot between two trips. False if it cannot go to one."""
    stop = state.stops[index]
    after, type_index = state.stops[stop.next], state.vehicles[stop.vehicle].type
    trip = state.trips[after.trip]
    if after.kind != LOADING or after.progress != AHEAD or trip.items == trip.pickups:
        return False
    depot = nearest_depot(state, type_index, (stop.place, after.place))[0]
    if depot != NONE:
        insert_after(state, index, new_stop(state, WAIT, depot, stop.vehicle, NONE))
    return depot != NONE


@kernel
def _close_gap(state: State, index: int) -> bool:
    stop, position = state.stops[index], checkpoint(state)
    if _merge_repeated_visits(state, stop):
        enforce_wait_limit(state, index)
        if retime(state):
            return True
    rollback(state, position)
    if _wait_at_depot(state, index) and retime_or_roll_back(state, position):
        return True
    state.control.failed_stop, state.control.failed_because = stop.next, NONE
    return False


@kernel
def enforce_wait_limits(state: State, trucks_only: bool) -> bool:
    """Enforce the lifted limits that can be kept. True if none is left."""
    position, closed = 0, True
    while position < state.control.touched_count and (closed or trucks_only):
        index = state.touched[position]
        stop = state.stops[index]
        position += 1
        if stop.wait_limit != LIFTED or stop.kind == FREE:
            continue
        if not trucks_only or type_of(state, stop).tier == TRUCK:
            free_journal(state)
            closed = _close_gap(state, index) and closed
    return closed
