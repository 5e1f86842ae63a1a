"""Reading a plan from the draft table, and writing one to it."""

from daybefore._search.kernels.basics.journal import begin, edit, edit_stop
from daybefore._search.kernels.basics.windows import next_opening
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import feed
from daybefore._search.kernels.editing.stops import insert_after, new_stop
from daybefore._search.kernels.editing.trips import add_customer, add_trip, add_visit
from daybefore._search.kernels.editing.vehicles import new_vehicle
from daybefore._search.kernels.records.day import NONE, DraftStop
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPOT_WAIT,
    LOADING,
    PLANNED,
    ROUTE_PINNED,
    START,
    VEHICLES,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import clear_queues
from daybefore._search.kernels.timetable.planned_times import drive_times


@kernel
def _add_stop(state: State, row: DraftStop, after: int) -> int:
    if row.kind == LOADING:
        return add_trip(state, after, row.place)
    if row.kind == ARRIVAL:
        return add_visit(state, after, row.place)
    if row.kind == CUSTOMER:
        index = add_customer(state, after, row.demand, row.pieces)
        if row.feed != NONE:
            feed(state, index, state.draft[row.feed].stop)
        return index
    if row.kind == DEPOT_WAIT:
        insert_after(
            state, after, new_stop(state, DEPOT_WAIT, row.place, state.stops[after].vehicle, NONE)
        )
    return state.stops[after].next


@kernel
def _keep_time(state: State, row: DraftStop) -> None:
    """Take over a draft's time as the planned one, or on a pinned route, as the only one."""
    stop, time = edit_stop(state, row.stop), row.time
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = next_opening(state, stop.first_window, stop.window_count, time, inside)
    stop.at[PLANNED] = time
    if row.pin >= ROUTE_PINNED:
        stop.floor = max(stop.floor, row.time - 1e-5)
        stop.ceiling = min(stop.ceiling, row.time + 1e-5)


@kernel
def read_draft(state: State) -> None:
    """Build the draft's days in an empty plan, whatever their times. Trucks come first.

    A START row holds its vehicle's type, its origin, its pin and, as `feed`, its end's place.
    """
    after = NONE
    for position in range(state.control.draft_count):
        row = state.draft[position]
        begin(state)
        if row.kind == START:
            vehicle = edit(state, state.vehicles[new_vehicle(state, row.type, row.place, row.feed)])
            vehicle.origin, vehicle.pin, after = row.vehicle, row.pin, vehicle.start
        else:
            after = _add_stop(state, row, after)
        row.stop = after
        _keep_time(state, row)
        clear_queues(state)


@kernel
def write_draft(state: State) -> None:
    """Write every stop with its planned times. `feed` is the number of the truck's stop."""
    count = 0
    for owner in range(state.pools[VEHICLES].used):
        vehicle = state.vehicles[owner]
        index = vehicle.start if vehicle.used else NONE
        while index != NONE:
            stop, row = state.stops[index], state.draft[count]
            row.stop, row.kind, row.place, row.time = index, stop.kind, stop.place, stop.at[PLANNED]
            row.type, row.vehicle = vehicle.type, vehicle.origin
            row.demand, row.pieces, row.feed = stop.demand, stop.pieces, stop.feed
            if stop.kind != START:
                state.draft[count - 1].depart, row.arrive = drive_times(state, stop, PLANNED)
            index, count = stop.next, count + 1
    state.control.draft_count = count
