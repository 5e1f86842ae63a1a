"""Moving a time into a list of windows, which are sorted by both of their ends."""

from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.records.day import NEVER, TOLERANCE_S
from daybefore._search.kernels.records.state import State


@kernel
def next_opening(state: State, first: int, count: int, time: float, work: float) -> float:
    """The first moment from `time` on at which `work` seconds fit inside one window."""
    for index in range(first, first + count):
        window = state.windows[index]
        start = max(time, window.start)
        if start + work <= window.end + TOLERANCE_S:
            return start
    return NEVER


@kernel
def last_opening(state: State, first: int, count: int, time: float, work: float) -> float:
    """The last moment up to `time` at which `work` seconds fit inside one window."""
    for step in range(count):
        window = state.windows[first + count - 1 - step]
        start = min(time, window.end - work)
        if start >= window.start - TOLERANCE_S:
            return start
    return -NEVER


@kernel
def window_around(state: State, first: int, count: int, time: float) -> tuple[float, float]:
    """The last window that has begun by `time`."""
    for step in range(count):
        window = state.windows[first + count - 1 - step]
        if window.start <= time + TOLERANCE_S:
            return window.start, window.end
    return -NEVER, -NEVER
