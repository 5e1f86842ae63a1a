"""Giving a stop a break or a hold, and lifting a vehicle's breaks while its day is changed."""

from daybefore._search.kernels.basics.journal import edit, edit_stop
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import EARLIEST, LATEST, Pause, Vehicle
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, drop_arcs, invalidate


@kernel
def edit_pause(state: State, index: int) -> Pause:
    """The pause after a stop, ready to be changed. It is empty if the stop had none."""
    stop, pause = edit_stop(state, index), edit(state, state.pauses[index])
    if stop.pause == NONE:
        stop.pause, pause.leave_from, pause.duration = index, -NEVER, 0.0
    constrain(state, index)
    constrain(state, stop.next)
    return pause


@kernel
def add_break(state: State, index: int, duration: float, before_drive: bool) -> Pause:
    """Put a break between a stop and the next, at any time from now on."""
    stop, pause = state.stops[index], edit_pause(state, index)
    vehicle = edit(state, state.vehicles[stop.vehicle])
    pause.duration, pause.before_drive = duration, before_drive
    pause.earliest, pause.latest = vehicle.free_from, NEVER
    pause.following, pause.next, vehicle.first_break = stop.next, vehicle.first_break, index
    vehicle.busy += duration
    return pause


@kernel
def clear_day_limits(state: State, vehicle: Vehicle) -> None:
    """Leave a vehicle's day with no limits but those of its type."""
    vehicle.start_from, vehicle.end_by = -NEVER, NEVER
    may_run_over = state.totals.overrun_price > 0
    vehicle.max_duration = NEVER if may_run_over else state.types[vehicle.type].max_duration
    vehicle.first_break, vehicle.breaks_placed = NONE, False


@kernel
def lift_breaks(state: State, owner: int) -> None:
    """Take away a vehicle's breaks, and the limits that came with them, until it is finished."""
    if not state.vehicles[owner].breaks_placed:
        return
    vehicle = edit(state, state.vehicles[owner])
    index = vehicle.first_break
    while index != NONE:
        pause = edit(state, state.pauses[index])
        vehicle.busy -= pause.duration
        pause.duration = 0.0
        if pause.leave_from == -NEVER:
            edit_stop(state, index).pause = NONE
        drop_arcs(state, index, pause.following)
        index = pause.next
    clear_day_limits(state, vehicle)
    invalidate(state, vehicle.start, EARLIEST)
    invalidate(state, vehicle.end, LATEST)
