"""Keeps each stop's earliest and latest time right, at a cost that depends only on the change.

A new constraint is pushed through the network until times stop moving. When a constraint goes,
the times that it caused are invalidated, then those that they caused, and so on; only that
subtree is worked out again.
"""

from daybefore._search.kernels.basics.journal import edit_stop, undo
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    END,
    ENFORCED,
    FREE,
    LATEST,
    LOADING,
    PLANNED,
    START,
    STOPS,
    UNLOADING,
    VEHICLES,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import lower_bound, upper_bound

LATER, EARLIER = EARLIEST, LATEST
"""Directions. Earliest times only ever move later, and latest times earlier."""

_NEGLIGIBLE_S = 1e-8
_MOST_RAISES = 40  # A stop that moves more often in one wave is on a cycle that never settles.


@kernel
def enqueue(state: State, index: int, direction: int) -> None:
    """Have the next propagation in a direction look at a stop."""
    mark = state.marks[index]
    if not mark.queued[direction]:
        mark.queued[direction] = 1
        queue, size = state.queues[direction], len(state.marks)
        slot = queue.head + queue.count
        state.queued[direction * size + (slot if slot < size else slot - size)] = index
        queue.count += 1


@inlined
def _dequeue(state: State, direction: int) -> int:
    queue, size = state.queues[direction], len(state.marks)
    index = state.queued[direction * size + queue.head]
    queue.count -= 1
    queue.head = queue.head + 1 if queue.count > 0 and queue.head + 1 < size else 0
    state.marks[index].queued[direction] = 0
    return index


@kernel
def constrain(state: State, index: int) -> None:
    """Note that a stop has a new constraint."""
    edit_stop(state, index)
    state.marks[index].constrained = True
    enqueue(state, index, LATER)
    enqueue(state, index, EARLIER)


@kernel
def _clear_time(state: State, index: int, label: int) -> None:
    stop, unknown = edit_stop(state, index), -NEVER if label == EARLIEST else NEVER
    if stop.at[label] != unknown:
        state.invalid[state.control.invalid_count] = 2 * index + label
        state.control.invalid_count += 1
    stop.at[label], stop.cause[label] = unknown, NONE


@kernel
def invalidate(state: State, index: int, label: int) -> None:
    """Note that whatever forced a stop's earliest or latest time may be gone."""
    _clear_time(state, index, label)
    enqueue(state, index, label)


@kernel
def drop_arcs(state: State, one: int, other: int) -> None:
    """Note that the constraints between two stops are gone."""
    for label in range(2):
        if state.stops[one].cause[label] == other:
            invalidate(state, one, label)
        if state.stops[other].cause[label] == one:
            invalidate(state, other, label)


@inlined
def _notify(state: State, index: int, direction: int, invalid: int) -> None:
    if invalid == NONE:
        enqueue(state, index, direction)
    elif state.stops[index].cause[direction] == invalid:
        invalidate(state, index, direction)


@kernel
def notify_dependants(state: State, stop: Stop, direction: int, invalid: int) -> None:
    """Enqueue the stops that this one bounds, other than the next along its vehicle's day.

    Where `invalid` is this stop's number, invalidate the times that it caused instead.
    """
    later = direction == LATER
    if stop.kind in (LOADING, UNLOADING):
        index = stop.first_handover
        while index != NONE:
            handover = state.handovers[index]
            partner = state.stops[handover.arrival].next if later else handover.arrival
            _notify(state, partner, direction, invalid)
            index = handover.next
    elif stop.kind == (ARRIVAL if later else DEPARTURE):
        index = stop.first_handover if later else state.stops[stop.prev].first_handover
        while index != NONE:
            _notify(state, state.handovers[index].freighter_stop, direction, invalid)
            index = state.handovers[index].next_of_arrival
    elif stop.kind == (END if later else START):
        vehicle = state.vehicles[stop.vehicle]
        if vehicle.max_duration < NEVER:
            _notify(state, vehicle.start if later else vehicle.end, direction, invalid)
    if later and stop.prev != NONE and state.stops[stop.prev].wait_limit == ENFORCED:
        _notify(state, stop.prev, direction, invalid)
    elif not later and stop.wait_limit == ENFORCED:
        _notify(state, stop.next, direction, invalid)


@kernel
def _invalidate_consequences(state: State) -> None:
    control = state.control
    while control.invalid_count > 0:
        control.invalid_count -= 1
        entry = state.invalid[control.invalid_count]
        index, label = entry >> 1, entry & 1
        stop = state.stops[index]
        if stop.kind == FREE:
            continue
        if stop.kind != CUSTOMER or stop.wait_limit == ENFORCED:
            notify_dependants(state, stop, label, index)
        ahead = stop.next if label == EARLIEST else stop.prev
        if ahead != NONE and state.stops[ahead].cause[label] == index:
            _clear_time(state, ahead, label)  # Propagation walks on to it, so it needs no queue.


@inlined
def _keeps_moving(state: State, index: int) -> bool:
    mark = state.marks[index]
    if mark.wave != state.control.wave:
        mark.wave, mark.raises = state.control.wave, 0
    mark.raises += 1
    return mark.raises > _MOST_RAISES * (10 if state.control.careful else 1)


@inlined
def _propagate(state: State, label: int, direction: int) -> bool:
    state.control.wave += 1
    while state.queues[direction].count > 0:
        index = _dequeue(state, direction)
        if state.stops[index].kind == FREE:
            continue
        while index != NONE:
            stop = state.stops[index]
            if direction == LATER:
                time, cause = lower_bound(state, stop, label, True)
                shift, excess = time - stop.at[label], time - min(stop.at[LATEST], stop.closes)
            else:
                time, cause = upper_bound(state, stop, label, True)
                shift, excess = stop.at[label] - time, max(stop.at[EARLIEST], stop.opens) - time
            if shift <= _NEGLIGIBLE_S:
                break
            coupled = stop.kind != CUSTOMER or stop.wait_limit == ENFORCED
            if excess > 2 * TOLERANCE_S or (coupled and _keeps_moving(state, index)):
                state.control.failed_stop, state.control.failed_because = index, cause
                return False
            edit_stop(state, index)
            stop.at[label], stop.cause[label] = time, cause
            if label == PLANNED:
                state.marks[index].moved = True
            if coupled:
                notify_dependants(state, stop, direction, NONE)
            index = stop.next if direction == LATER else stop.prev
    return True


@kernel
def retime(state: State) -> bool:
    """Bring earliest and latest times up to date. False if no times fit; roll back then."""
    _invalidate_consequences(state)
    return _propagate(state, EARLIEST, LATER) and _propagate(state, LATEST, EARLIER)


@kernel
def push_planned(state: State, direction: int) -> bool:
    """Move planned times in one direction until all the enqueued stops' constraints hold."""
    return _propagate(state, PLANNED, direction)


@kernel
def clear_queues(state: State) -> None:
    """Drop what a failed propagation left to do."""
    state.control.invalid_count = 0
    for direction in range(2):
        while state.queues[direction].count > 0:
            _dequeue(state, direction)


@kernel
def invalidate_all(state: State) -> None:
    """Have the next `retime` work out every time from nothing."""
    for index in range(state.pools[STOPS].used):
        if state.stops[index].kind != FREE:
            _clear_time(state, index, EARLIEST)
            _clear_time(state, index, LATEST)
            state.marks[index].moved = state.marks[index].constrained = True
    clear_queues(state)
    for index in range(state.pools[VEHICLES].used):
        if state.vehicles[index].used:
            enqueue(state, state.vehicles[index].start, LATER)
            enqueue(state, state.vehicles[index].end, EARLIER)


@kernel
def rollback(state: State, position: int) -> None:
    """Return to a checkpoint, which must have been taken with all times up to date."""
    clear_queues(state)
    undo(state, position)


@kernel
def retime_or_roll_back(state: State, position: int) -> bool:
    """Keep what was changed since a checkpoint if times can be found for it."""
    if retime(state):
        return True
    rollback(state, position)
    return False
