"""The temporal network's arcs: how a stop's neighbours bound its time, from below and above.

Every arc is monotone: when a neighbour's time rises, the bound never falls. That holds under
congestion and calendars too, and is all that `timing` needs.
"""

from daybefore._search.kernels.basics.travel import MOMENT_S, arrival_at, departure_for
from daybefore._search.kernels.basics.windows import last_opening, next_opening, window_around
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    END,
    ENFORCED,
    LATEST,
    LOADING,
    START,
    Stop,
)
from daybefore._search.kernels.records.state import State


@inlined
def overlap_s(state: State, site: int, load_s: float) -> float:
    """How long a truck must stay after a loading starts: negative at a buffer."""
    storage = state.sites[site].storage
    return -storage if storage > 0 else load_s


@kernel
def _earliest_by_others(state: State, stop: Stop, label: int) -> tuple[float, int]:
    """The lower bound from hand-overs, releases and the longest day."""
    time, cause = -NEVER, NONE
    if stop.kind == LOADING:
        time = state.trips[stop.trip].release
        index = stop.first_handover
        while index != NONE:
            link = state.handovers[index]
            ready = state.stops[link.arrival].at[label] + state.sites[stop.place].sorting
            if ready > time:
                time, cause = ready, link.arrival
            index = link.next
    elif stop.kind == DEPARTURE:
        index = state.stops[stop.prev].first_handover
        while index != NONE:
            link = state.handovers[index]
            loading = state.stops[link.loading]
            done = loading.at[label] + overlap_s(state, stop.place, loading.work)
            if done > time:
                time, cause = done, link.loading
            index = link.next_of_arrival
    elif stop.kind == START:
        vehicle = state.vehicles[stop.vehicle]
        cause = vehicle.end
        time = state.stops[cause].at[label] - state.types[vehicle.type].max_duration
    return time, cause


@kernel
def _latest_by_others(state: State, stop: Stop, label: int) -> tuple[float, int]:
    """The upper bound from hand-overs and the longest day."""
    time, cause = NEVER, NONE
    index = stop.first_handover
    if stop.kind == LOADING:
        while index != NONE:
            link = state.handovers[index]
            leaving = state.stops[link.arrival].next
            last = state.stops[leaving].at[label] - overlap_s(state, stop.place, stop.work)
            if last < time:
                time, cause = last, leaving
            index = link.next
    elif stop.kind == ARRIVAL:
        while index != NONE:
            link = state.handovers[index]
            needed = state.stops[link.loading].at[label] - state.sites[stop.place].sorting
            if needed < time:
                time, cause = needed, link.loading
            index = link.next_of_arrival
    elif stop.kind == END:
        vehicle = state.vehicles[stop.vehicle]
        cause = vehicle.start
        time = state.stops[cause].at[label] + state.types[vehicle.type].max_duration
    return time, cause


@kernel
def time_to_arrive_from(state: State, stop: Stop, arrive: float) -> float:
    """The least time of a tight stop from which the next is reached no sooner than `arrive`."""
    after = state.stops[stop.next]
    leave = departure_for(state, after, arrive)
    if after.congestion != NONE and arrival_at(state, after, leave) < arrive - MOMENT_S:
        leave += 2 * MOMENT_S
    return leave - stop.work - stop.linger


@kernel
def _earliest_by_bond(state: State, stop: Stop, label: int) -> float:
    """The vehicle may not reach the next stop too long before its time, nor before it opens."""
    after = state.stops[stop.next]
    opens, _ = window_around(state, after.first_window, after.window_count, after.at[label])
    return time_to_arrive_from(state, stop, max(after.at[label] - after.wait, opens))


@kernel
def _latest_by_bond(state: State, stop: Stop, label: int) -> float:
    """The mirror image of `_earliest_by_bond`, seen from the later stop."""
    before = state.stops[stop.prev]
    reach = arrival_at(state, stop, before.at[label] + before.work + before.linger)
    _, closes = window_around(state, stop.first_window, stop.window_count, reach)
    return min(reach + stop.wait, closes - stop.work)


@inlined
def lower_bound(state: State, stop: Stop, label: int, bonded: bool) -> tuple[float, int]:
    """The least time that the neighbours' times allow, and the neighbour that decides it."""
    time, cause = stop.floor, NONE
    if stop.prev != NONE:
        before = state.stops[stop.prev]
        reach = arrival_at(state, stop, before.at[label] + before.work) + stop.parking
        if reach > time:
            time, cause = reach, stop.prev
    if stop.kind != CUSTOMER:
        other_time, other = _earliest_by_others(state, stop, label)
        if other_time > time:
            time, cause = other_time, other
    if stop.wait_limit == ENFORCED and bonded:
        held = _earliest_by_bond(state, stop, label)
        if held > time:
            time, cause = held, stop.next
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = next_opening(state, stop.first_window, stop.window_count, time, inside)
    return (time if time <= stop.ceiling + TOLERANCE_S else NEVER), cause


@inlined
def upper_bound(state: State, stop: Stop, label: int, bonded: bool) -> tuple[float, int]:
    """The greatest time that the neighbours' times allow, and the neighbour that decides it."""
    time, cause = stop.ceiling, NONE
    if stop.next != NONE:
        after = state.stops[stop.next]
        last = departure_for(state, after, after.at[label] - after.parking) - stop.work
        if last < time:
            time, cause = last, stop.next
    if stop.kind != CUSTOMER:
        other_time, other = _latest_by_others(state, stop, label)
        if other_time < time:
            time, cause = other_time, other
        if bonded and stop.prev != NONE and state.stops[stop.prev].wait_limit == ENFORCED:
            held = _latest_by_bond(state, stop, label)
            if held < time:
                time, cause = held, stop.prev
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = last_opening(state, stop.first_window, stop.window_count, time, inside)
    return (time if time >= stop.floor - TOLERANCE_S else -NEVER), cause


@kernel
def _earliest_unbonded(state: State, stop: Stop) -> float:
    return lower_bound(state, stop, EARLIEST, False)[0]


@kernel
def _latest_unbonded(state: State, stop: Stop) -> float:
    return upper_bound(state, stop, LATEST, False)[0]


@inlined
def room_after(state: State, stop: Stop) -> tuple[float, float]:
    """If something came between a stop and the next: when it could begin, and must be over."""
    after = state.stops[stop.next]
    if stop.wait_limit == ENFORCED:
        return _earliest_unbonded(state, stop) + stop.work, _latest_unbonded(state, after)
    return stop.at[EARLIEST] + stop.work, after.at[LATEST]


@kernel
def reach_of_bond(state: State, stop: Stop) -> tuple[float, float]:
    """If something came between a stop and the next: the last moment to leave the first, and
    the first moment to reach the second, by their own limits on waiting."""
    after = state.stops[stop.next]
    leave, reach = NEVER, -NEVER
    if stop.kind == DEPARTURE:
        leave = min(
            stop.ceiling, state.stops[stop.prev].at[LATEST] + state.sites[stop.place].max_stay
        )
    elif stop.kind == CUSTOMER:
        leave = stop.ceiling + stop.work + stop.linger
    if after.kind == ARRIVAL:
        needed = _earliest_by_others(state, state.stops[after.next], EARLIEST)[0]
        reach = max(after.floor, needed - state.sites[after.place].max_stay)
    elif after.kind == LOADING:
        reach = after.at[EARLIEST] - after.wait
    return leave, reach
