"""What a delay or a deadline at one stop would mean further along a day. Nothing is changed.

These walks leave breaks aside, since the insertion that they test would place those again.
"""

from daybefore._search.kernels.basics.travel import arrival_at, departure_for
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.records.day import NEVER
from daybefore._search.kernels.records.plan import EARLIEST, LATEST
from daybefore._search.kernels.records.state import State


@kernel
def earliest_along(state: State, index: int, time: float, target: int) -> float:
    """A lower bound on a later stop's time, if a stop starts no sooner than `time`."""
    stop = state.stops[index]
    while index != target and time > stop.at[EARLIEST]:
        index, done = stop.next, time + stop.work
        stop = state.stops[index]
        time = arrival_at(state, stop, done) + stop.parking
    return time if index == target else -NEVER


@kernel
def latest_along(state: State, index: int, time: float, target: int) -> float:
    """An upper bound on an earlier stop's time, if a stop starts no later than `time`."""
    stop = state.stops[index]
    while index != target and time < stop.at[LATEST]:
        index, leave = stop.prev, departure_for(state, stop, time - stop.parking)
        stop = state.stops[index]
        time = leave - stop.work
    return time if index == target else NEVER
