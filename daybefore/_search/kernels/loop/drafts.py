"""Reading a plan from the draft table, and writing one to it."""

from daybefore._search.kernels.basics.journal import begin, edit, edit_stop
from daybefore._search.kernels.basics.windows import next_opening
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import assign_truck
from daybefore._search.kernels.editing.pauses import edit_pause
from daybefore._search.kernels.editing.stops import insert_after, new_stop
from daybefore._search.kernels.editing.trips import add_customer, add_trip, add_unloading, add_visit
from daybefore._search.kernels.editing.vehicles import new_vehicle
from daybefore._search.kernels.records.day import NEVER, NONE, DraftStop
from daybefore._search.kernels.records.plan import (
    AHEAD,
    ARRIVAL,
    BEGUN,
    CUSTOMER,
    DEPARTURE,
    END,
    LOADING,
    PLANNED,
    ROUTE_PINNED,
    START,
    UNLOADING,
    VEHICLES,
    WAIT,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import clear_queues
from daybefore._search.kernels.timetable.planned_times import drive_times

_PINNED_WITHIN_S = 1e-5


@kernel
def _add_stop(state: State, row: DraftStop, after: int) -> int:
    before = state.stops[after]
    if row.kind == LOADING:
        return add_trip(state, after, row.place)
    if row.kind == UNLOADING:
        return add_unloading(state, before.trip, row.place)
    if row.kind == ARRIVAL:
        return add_visit(state, after, row.place)
    if row.kind == CUSTOMER:
        return add_customer(state, after, row.demand, row.pieces)
    if row.kind == WAIT:
        insert_after(state, after, new_stop(state, WAIT, row.place, before.vehicle, NONE))
    return before.next


@kernel
def _keep_time(state: State, row: DraftStop) -> None:
    """Take over a draft's time as the planned one; if pinned or begun, as the only one."""
    stop, time = edit_stop(state, row.stop), row.time
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = next_opening(state, stop.first_window, stop.window_count, time, inside)
    stop.at[PLANNED], stop.progress = time, row.progress
    if row.progress == BEGUN:  # It lies before the time from which the vehicle is free.
        stop.opens = state.windows[stop.first_window].start if stop.window_count > 0 else -NEVER
    if row.progress == BEGUN or row.pin >= ROUTE_PINNED:
        stop.opens = max(stop.opens, row.time - _PINNED_WITHIN_S)
        stop.closes = min(stop.closes, row.time + _PINNED_WITHIN_S)


@kernel
def _keep_past(state: State, row: DraftStop) -> None:
    """Hold a stop that the day has reached to when its vehicle came, rested and left."""
    stop = edit_stop(state, row.stop)
    if stop.kind == ARRIVAL and row.time > row.arrive:  # The truck was held before its work.
        stop.wait = row.time - row.arrive
        edit_stop(state, stop.next).wait -= stop.wait
    if row.progress != BEGUN:
        return
    pause = edit_pause(state, row.stop)
    if row.break_s > 0:
        pause.duration, pause.before_drive = row.break_s, row.break_before_drive
        pause.earliest = pause.latest = row.break_start
        edit(state, state.vehicles[stop.vehicle]).busy += row.break_s
    if stop.kind not in (ARRIVAL, DEPARTURE):
        if row.has_left:
            stop.linger = max(0.0, row.depart - row.time - stop.work)
        pause.leave_from = min(row.depart, row.time + stop.work + stop.linger) - _PINNED_WITHIN_S


@kernel
def read_draft(state: State) -> None:
    """Build the draft's days in an empty plan, whatever their times."""
    after = NONE
    for position in range(state.control.draft_count):
        row = state.draft[position]
        begin(state)
        if row.kind == START:
            owner = new_vehicle(state, row.type, row.place, row.end_place)
            vehicle = edit(state, state.vehicles[owner])
            vehicle.origin, vehicle.pin, after = row.vehicle, row.pin, vehicle.start
            vehicle.free_from = max(vehicle.free_from, row.free_from)
            edit_stop(state, after).opens = vehicle.free_from
        else:
            after = _add_stop(state, row, after)
        row.stop, edit_stop(state, after).origin = after, position
        _keep_time(state, row)
        if row.progress != AHEAD:
            _keep_past(state, row)
        clear_queues(state)
    for position in range(state.control.draft_count):
        row = state.draft[position]
        if row.kind == CUSTOMER and row.truck_stop != NONE:
            begin(state)
            assign_truck(state, row.stop, state.draft[row.truck_stop].stop)
            clear_queues(state)


@kernel
def _write_drive(state: State, stop: Stop, row: DraftStop, following: DraftStop) -> None:
    after = state.stops[stop.next]
    row.depart, following.arrive = drive_times(state, after, PLANNED)
    if stop.pause != NONE:
        pause = state.pauses[stop.pause]
        ready = stop.at[PLANNED] + stop.work
        ready = ready if pause.before_drive else following.arrive + after.parking
        row.break_start, row.break_s = max(ready, pause.earliest), pause.duration


@kernel
def write_draft(state: State) -> None:
    """Write every stop with its planned times."""
    count = 0
    for owner in range(state.pools[VEHICLES].used):
        vehicle = state.vehicles[owner]
        index = vehicle.start if vehicle.used else NONE
        while index != NONE:
            stop, row = state.stops[index], state.draft[count]
            row.stop, row.kind, row.place, row.time = index, stop.kind, stop.place, stop.at[PLANNED]
            row.type, row.vehicle, row.progress = vehicle.type, vehicle.origin, stop.progress
            row.demand, row.pieces, row.truck_stop = stop.demand, stop.pieces, stop.truck_stop
            row.break_s = 0.0
            if stop.kind != END:
                _write_drive(state, stop, row, state.draft[count + 1])
            index, count = stop.next, count + 1
    state.control.draft_count = count
