"""Closing the gaps that changes leave open, where a vehicle may not wait as long as it likes.

A truck cannot wait between two satellites, and a freighter with a lingering limit must wait at
a depot. While a plan is being changed those limits are lifted, because the next insertion
often fills the gap.
"""

from daybefore._search.kernels.basics.journal import checkpoint, edit_stop
from daybefore._search.kernels.basics.travel import arrival, distant_leg
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import feed, unfeed
from daybefore._search.kernels.editing.removal import remove_visit_if_idle
from daybefore._search.kernels.editing.stops import insert_after, new_stop, type_of
from daybefore._search.kernels.editing.vehicles import drive_price, homes_of, may_call
from daybefore._search.kernels.records.day import FREIGHTER, NEVER, NONE, TOLERANCE_S, TRUCK
from daybefore._search.kernels.records.plan import (
    CUSTOMER,
    DEPARTURE,
    DEPOT_WAIT,
    ENFORCED,
    FREE,
    LIFTED,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, retime, rollback


@kernel
def _nearest_rest(state: State, type_index: int, ends: tuple[int, int]) -> tuple[int, float]:
    """The depot that is the least detour between two places, and that detour's price."""
    kind = state.types[type_index]
    best, best_price = NONE, NEVER
    for depot in range(*homes_of(state, FREIGHTER)):
        price = drive_price(state, kind, ends[0], depot) + drive_price(state, kind, depot, ends[1])
        if price < best_price and may_call(state, type_index, depot):
            best, best_price = depot, price
    return best, best_price - drive_price(state, kind, ends[0], ends[1])


@kernel
def rest_price(
    state: State, type_index: int, ends: tuple[int, int], leave_by: float, arrive_from: float
) -> float:
    """What it costs to fill the time between two places: nothing if the drive itself does."""
    kind = state.types[type_index]
    seconds = distant_leg(state, kind, ends[0], ends[1])[1]
    if arrival(state, kind, ends, seconds, leave_by) + TOLERANCE_S >= arrive_from:
        return 0.0
    return _nearest_rest(state, type_index, ends)[1]


@kernel
def tie(state: State, index: int) -> None:
    """Enforce the limit on waiting after a stop, if it has been lifted."""
    if state.stops[index].wait_limit == LIFTED:
        edit_stop(state, index).wait_limit = ENFORCED
        constrain(state, index)
        constrain(state, state.stops[index].next)


@kernel
def _merge_visits(state: State, kept: int, merged: int) -> None:
    """Have one stop of a truck bring all that its next stop, at the same satellite, brings."""
    while state.stops[merged].first_handover != NONE:
        index = state.stops[state.handovers[state.stops[merged].first_handover].loading].next
        while state.stops[index].kind == CUSTOMER:
            if state.stops[index].feed == merged:
                unfeed(state, index)
                feed(state, index, kept)
            index = state.stops[index].next
    remove_visit_if_idle(state, merged)


@kernel
def _close_gap(state: State, index: int) -> bool:
    stop = state.stops[index]
    position = checkpoint(state)
    while stop.kind == DEPARTURE and state.stops[stop.next].place == stop.place:
        _merge_visits(state, stop.prev, stop.next)
    tie(state, index)
    if retime(state):
        return True
    rollback(state, position)
    if stop.kind == CUSTOMER:
        ends = (stop.place, state.stops[stop.next].place)
        depot = _nearest_rest(state, state.vehicles[stop.vehicle].type, ends)[0]
        insert_after(state, index, new_stop(state, DEPOT_WAIT, depot, stop.vehicle, NONE))
        if retime(state):
            return True
        rollback(state, position)
    state.control.failed_stop = stop.next
    return False


@kernel
def close_gaps(state: State, trucks_only: bool) -> bool:
    """Close the open gaps that can be closed. True if none is left."""
    position, closed = 0, True
    while position < state.control.touched_count and (closed or trucks_only):
        index = state.touched[position]
        stop = state.stops[index]
        position += 1
        if stop.wait_limit != LIFTED or stop.kind == FREE:
            continue
        if not trucks_only or type_of(state, stop).tier == TRUCK:
            closed = _close_gap(state, index) and closed
    return closed
