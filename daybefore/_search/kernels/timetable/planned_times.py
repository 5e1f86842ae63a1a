"""The planned times: one valid timetable, which each change disturbs as little as it can."""

from daybefore._search.kernels.basics.journal import edit_stop
from daybefore._search.kernels.basics.travel import MOMENT_S, arrival_at, departure_for
from daybefore._search.kernels.basics.windows import last_opening, next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import is_timed_arrival
from daybefore._search.kernels.records.day import DECIMALS, NONE, TOLERANCE_S
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    ENFORCED,
    FREE,
    LATEST,
    PLANNED,
    START,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.pauses import free_at, leave_at
from daybefore._search.kernels.time_bounds.propagation import (
    LATER,
    enqueue,
    notify_dependants,
    push_planned,
)


@kernel
def drive_times(state: State, stop: Stop, label: int) -> tuple[float, float]:
    """When the drive to a stop begins and ends.

    A vehicle sets off as soon as it is free, except from its start and towards a satellite or a
    zone where it unloads. There it comes as late as it may, so as not to wait or hold a bay.
    """
    if stop.kind == DEPARTURE:
        return stop.at[label], stop.at[label]
    before = state.stops[stop.prev]
    depart = leave_at(state, before, before.at[label])
    if before.kind == START or is_timed_arrival(state, stop):
        just_in_time = departure_for(state, stop, stop.at[label])
        depart = max(depart, min(before.at[label] + before.work + before.linger, just_in_time))
    return depart, arrival_at(state, stop, depart)


@inlined
def stay(state: State, visit: Stop, label: int) -> tuple[float, float]:
    """From when until when a visit to a satellite holds its bay."""
    arrive, before = visit.at[label], state.stops[visit.prev]
    if visit.merged:
        return arrive, arrive
    if before.wait_limit == ENFORCED and visit.wait > 0:
        leave = before.at[label] + before.work + before.linger
        arrive = min(arrive, arrival_at(state, visit, leave))
    if visit.kind == ARRIVAL:
        return arrive, state.stops[visit.next].at[label]
    return arrive, free_at(state, visit, visit.at[label])


@kernel
def _can_arrive(state: State, visit: Stop) -> bool:
    if visit.congestion == NONE or visit.merged or not is_timed_arrival(state, visit):
        return True
    written = round(drive_times(state, visit, PLANNED)[0], DECIMALS)
    return abs(arrival_at(state, visit, written) - stay(state, visit, PLANNED)[0]) <= 5 * MOMENT_S


@kernel
def arrivals_exist(state: State) -> bool:
    """Whether a departure leads to each planned arrival at a satellite, around the touched stops.

    Where a drive takes no time at one pace and long at the next, its arrival leaps over a span.
    """
    for position in range(state.control.touched_count if state.shape.paces_by_matrix else 0):
        index = state.touched[position]
        stop = state.stops[index]
        if stop.kind == FREE:
            continue
        for visit in (int(index), int(stop.next)):
            if visit != NONE and not _can_arrive(state, state.stops[visit]):
                state.control.failed_stop, state.control.failed_because = visit, NONE
                return False
    return True


@kernel
def move_planned(state: State, index: int, time: float, direction: int) -> bool:
    """Move a planned time at least as far as `time`, and the others as far as that forces."""
    stop = edit_stop(state, index)
    if (time <= stop.at[PLANNED]) == (direction == LATER):
        return True
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        if direction == LATER:
            time = next_opening(state, stop.first_window, stop.window_count, time, inside)
        else:
            time = last_opening(state, stop.first_window, stop.window_count, time, inside)
    if not stop.at[EARLIEST] - 2 * TOLERANCE_S <= time <= stop.at[LATEST] + 2 * TOLERANCE_S:
        return False
    stop.at[PLANNED] = time
    state.marks[index].moved = True
    notify_dependants(state, stop, direction, NONE)
    ahead = stop.next if direction == LATER else stop.prev
    if ahead != NONE:
        enqueue(state, ahead, direction)
    return push_planned(state, direction)


@kernel
def mend_planned(state: State) -> bool:
    """Make the planned times meet every constraint but the bays.

    The latest times are a timetable, so pushing from at or below them never passes them.
    """
    for position in range(state.control.touched_count):
        index = state.touched[position]
        stop = state.stops[index]
        if stop.kind == FREE:
            continue
        time = min(stop.at[PLANNED], stop.at[LATEST])
        if stop.window_count > 1 and stop.kind != CUSTOMER:
            # On a vehicle of another type, the work may no longer end within the same opening.
            time = last_opening(state, stop.first_window, stop.window_count, time, stop.work)
        if time < stop.at[PLANNED]:
            edit_stop(state, index).at[PLANNED] = time
            state.marks[index].moved = True
        enqueue(state, index, LATER)
    return push_planned(state, LATER)
