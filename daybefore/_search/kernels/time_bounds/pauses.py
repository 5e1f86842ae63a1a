"""From one stop's work to the next stop's: the drive, the parking, and any break or hold."""

from daybefore._search.kernels.basics.travel import arrival_at, departure_for
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S
from daybefore._search.kernels.records.plan import END, Pause, Stop
from daybefore._search.kernels.records.state import State


@inlined
def _held_until(state: State, before: Stop) -> float:
    """A hold keeps a vehicle from driving on. It does not keep it from ending its day there."""
    after = state.stops[before.next]
    ends_here = after.kind == END and after.place == before.place
    return -NEVER if ends_here else state.pauses[before.pause].leave_from


@inlined
def free_at(state: State, stop: Stop, time: float) -> float:
    """When a vehicle could leave a stop that starts at `time`, if it took no break."""
    done = time + stop.work
    return done if stop.pause == NONE else max(done, _held_until(state, stop))


@inlined
def _after_break(pause: Pause, time: float) -> float:
    start = max(time, pause.earliest)
    return start + pause.duration if start <= pause.latest + TOLERANCE_S else NEVER


@inlined
def _before_break(pause: Pause, time: float) -> float:
    start = min(time - pause.duration, pause.latest)
    return start if start >= pause.earliest - TOLERANCE_S else -NEVER


@kernel
def leave_at(state: State, stop: Stop, time: float) -> float:
    """When a vehicle can leave a stop that starts at `time`."""
    done = time + stop.work
    if stop.pause == NONE:
        return done
    pause = state.pauses[stop.pause]
    if pause.duration > 0 and pause.before_drive:
        done = _after_break(pause, done)
    return max(done, _held_until(state, stop))


@kernel
def _next_start_with_pause(state: State, before: Stop, time: float) -> float:
    after, pause = state.stops[before.next], state.pauses[before.pause]
    ready = arrival_at(state, after, leave_at(state, before, time)) + after.parking
    return _after_break(pause, ready) if pause.duration > 0 and not pause.before_drive else ready


@kernel
def _last_start_with_pause(state: State, before: Stop, time: float) -> float:
    after, pause = state.stops[before.next], state.pauses[before.pause]
    if pause.duration > 0 and not pause.before_drive:
        time = _before_break(pause, time)
    time = departure_for(state, after, time - after.parking)
    if time < _held_until(state, before) - 2 * TOLERANCE_S:
        return -NEVER
    if pause.duration > 0 and pause.before_drive:
        time = _before_break(pause, time)
    return time - before.work


@inlined
def next_start(state: State, before: Stop, after: Stop, time: float) -> float:
    """When the next stop can start, if this one starts at `time`."""
    if before.pause == NONE:
        return arrival_at(state, after, time + before.work) + after.parking
    return _next_start_with_pause(state, before, time)


@inlined
def last_start(state: State, before: Stop, after: Stop, time: float) -> float:
    """When a stop must start, if the next one is to start by `time`."""
    if before.pause == NONE:
        return departure_for(state, after, time - after.parking) - before.work
    return _last_start_with_pause(state, before, time)
