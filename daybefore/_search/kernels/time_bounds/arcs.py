"""The temporal network's arcs: how a stop's neighbours bound its time, from below and above.

Every arc is monotone: when a neighbour's time rises, the bound never falls. That holds under
congestion, calendars and breaks too, and is all that `propagation` needs.
"""

from daybefore._search.kernels.basics.travel import MOMENT_S, arrival_at, departure_for
from daybefore._search.kernels.basics.windows import last_opening, next_opening, window_around
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S, Site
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
    UNLOADING,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.pauses import free_at, last_start, next_start


@inlined
def handover_margins(site: Site, is_pickup: bool, load_s: float) -> tuple[float, float]:
    """How long after the truck's start a freighter may start, and how long the truck then stays.

    At a buffer one of the two is negative: the vehicle that brings the freight may be gone.
    """
    if is_pickup:
        return (-site.storage - load_s if site.storage > 0 else 0.0), load_s
    return site.sorting, (-site.storage if site.storage > 0 else load_s)


@inlined
def margins_of(state: State, freighter_stop: Stop) -> tuple[float, float]:
    """`handover_margins`, for a stop of the plan."""
    site = state.sites[freighter_stop.place]
    return handover_margins(site, freighter_stop.kind == UNLOADING, freighter_stop.work)


@kernel
def _earliest_by_others(state: State, stop: Stop, label: int) -> tuple[float, int]:
    """The lower bound from hand-overs, releases and the limits on the whole day."""
    time, cause = -NEVER, NONE
    if stop.kind in (LOADING, UNLOADING):
        time = state.trips[stop.trip].release if stop.kind == LOADING else -NEVER
        index = stop.first_handover
        while index != NONE:
            handover = state.handovers[index]
            ready = state.stops[handover.arrival].at[label] + margins_of(state, stop)[0]
            if ready > time:
                time, cause = ready, handover.arrival
            index = handover.next
    elif stop.kind == DEPARTURE:
        index = state.stops[stop.prev].first_handover
        while index != NONE:
            handover = state.handovers[index]
            freighter = state.stops[handover.freighter_stop]
            done = freighter.at[label] + margins_of(state, freighter)[1]
            if done > time:
                time, cause = done, handover.freighter_stop
            index = handover.next_of_arrival
    elif stop.kind == START:
        vehicle = state.vehicles[stop.vehicle]
        time, cause = state.stops[vehicle.end].at[label] - vehicle.max_duration, vehicle.end
        if time < vehicle.start_from:
            time, cause = vehicle.start_from, NONE
    return time, cause


@kernel
def _latest_by_others(state: State, stop: Stop, label: int) -> tuple[float, int]:
    """The upper bound from hand-overs and the limits on the whole day."""
    time, cause = NEVER, NONE
    index = stop.first_handover
    if stop.kind in (LOADING, UNLOADING):
        while index != NONE:
            handover = state.handovers[index]
            leaving = state.stops[handover.arrival].next
            last = state.stops[leaving].at[label] - margins_of(state, stop)[1]
            if last < time:
                time, cause = last, leaving
            index = handover.next
    elif stop.kind == ARRIVAL:
        while index != NONE:
            handover = state.handovers[index]
            freighter = state.stops[handover.freighter_stop]
            needed = freighter.at[label] - margins_of(state, freighter)[0]
            if needed < time:
                time, cause = needed, handover.freighter_stop
            index = handover.next_of_arrival
    elif stop.kind == END:
        vehicle = state.vehicles[stop.vehicle]
        time, cause = state.stops[vehicle.start].at[label] + vehicle.max_duration, vehicle.start
        if time > vehicle.end_by:
            time, cause = vehicle.end_by, NONE
    return time, cause


@kernel
def time_to_arrive_from(state: State, stop: Stop, arrive: float) -> float:
    """The least time of a stop, with a limit on lingering, that reaches the next at `arrive`."""
    after = state.stops[stop.next]
    leave = departure_for(state, after, arrive)
    if after.congestion != NONE and arrival_at(state, after, leave) < arrive - MOMENT_S:
        leave += 2 * MOMENT_S
    return leave - stop.work - stop.linger


@kernel
def _earliest_by_wait_limit(state: State, stop: Stop, label: int) -> float:
    """The vehicle may not reach the next stop too long before its time, nor before it opens."""
    after = state.stops[stop.next]
    if after.merged:
        return after.at[label]
    opens, _ = window_around(state, after.first_window, after.window_count, after.at[label])
    return time_to_arrive_from(state, stop, max(after.at[label] - after.wait, opens))


@kernel
def _latest_by_wait_limit(state: State, stop: Stop, label: int) -> float:
    """The mirror image of `_earliest_by_wait_limit`, seen from the later stop."""
    before = state.stops[stop.prev]
    if stop.merged:
        return before.at[label]
    reach = arrival_at(state, stop, before.at[label] + before.work + before.linger)
    _, closes = window_around(state, stop.first_window, stop.window_count, reach)
    return min(reach + stop.wait, closes - stop.work)


@inlined
def lower_bound(state: State, stop: Stop, label: int, limit_waits: bool) -> tuple[float, int]:
    """The least time that the neighbours' times allow, and the neighbour that decides it."""
    time, cause = stop.opens, NONE
    if stop.prev != NONE:
        before = state.stops[stop.prev]
        reach = next_start(state, before, stop, before.at[label])
        if reach > time:
            time, cause = reach, stop.prev
    if stop.kind != CUSTOMER:
        other_time, other = _earliest_by_others(state, stop, label)
        if other_time > time:
            time, cause = other_time, other
    if stop.wait_limit == ENFORCED and limit_waits:
        held = _earliest_by_wait_limit(state, stop, label)
        if held > time:
            time, cause = held, stop.next
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = next_opening(state, stop.first_window, stop.window_count, time, inside)
    return (time if time <= stop.closes + TOLERANCE_S else NEVER), cause


@inlined
def upper_bound(state: State, stop: Stop, label: int, limit_waits: bool) -> tuple[float, int]:
    """The greatest time that the neighbours' times allow, and the neighbour that decides it."""
    time, cause = stop.closes, NONE
    if stop.next != NONE:
        after = state.stops[stop.next]
        last = last_start(state, stop, after, after.at[label])
        if last < time:
            time, cause = last, stop.next
    if stop.kind != CUSTOMER:
        other_time, other = _latest_by_others(state, stop, label)
        if other_time < time:
            time, cause = other_time, other
        if limit_waits and stop.prev != NONE and state.stops[stop.prev].wait_limit == ENFORCED:
            held = _latest_by_wait_limit(state, stop, label)
            if held < time:
                time, cause = held, stop.prev
    if stop.window_count > 1:
        inside = 0.0 if stop.kind == CUSTOMER else stop.work
        time = last_opening(state, stop.first_window, stop.window_count, time, inside)
    return (time if time >= stop.opens - TOLERANCE_S else -NEVER), cause


@kernel
def _room_without_wait_limit(state: State, stop: Stop) -> tuple[float, float]:
    after = state.stops[stop.next]
    earliest = lower_bound(state, stop, EARLIEST, False)[0]
    return free_at(state, stop, earliest), upper_bound(state, after, LATEST, False)[0]


@inlined
def room_after(state: State, stop: Stop) -> tuple[float, float]:
    """If something came between a stop and the next: when it could begin, and must be over."""
    if stop.wait_limit == ENFORCED:
        return _room_without_wait_limit(state, stop)
    return free_at(state, stop, stop.at[EARLIEST]), state.stops[stop.next].at[LATEST]


@kernel
def wait_limits_around(state: State, stop: Stop) -> tuple[float, float]:
    """If something came between a stop and the next: the last moment to leave the first, and
    the first moment to reach the second, by their own limits on waiting."""
    after = state.stops[stop.next]
    leave, reach = NEVER, -NEVER
    if stop.kind == DEPARTURE:
        stay = state.sites[stop.place].max_stay
        leave = min(stop.closes, state.stops[stop.prev].at[LATEST] + stay)
    elif stop.linger < NEVER:
        leave = stop.closes + stop.work + stop.linger
    if after.kind == ARRIVAL:
        needed = _earliest_by_others(state, state.stops[after.next], EARLIEST)[0]
        reach = max(after.opens, needed - state.sites[after.place].max_stay)
    elif after.kind == LOADING:
        reach = after.at[EARLIEST] - after.wait
    return leave, reach
