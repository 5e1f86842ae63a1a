"""Placing a vehicle's breaks, by preference where it would wait anyway.

A change to a day lifts its breaks. Each insertion then asks whether there is still room for them,
and they are placed when the plan is finished. A placed break has a fixed window, and the day gets
fixed limits, so chosen that every timetable within them meets the rules.
"""

from daybefore._search.kernels.basics.journal import checkpoint, edit
from daybefore._search.kernels.basics.travel import arrival_at, departure_for
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.pauses import add_break, edit_pause, lift_breaks
from daybefore._search.kernels.editing.stops import holds_bay
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S, ZONE, BreakRule
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    BEGUN,
    CUSTOMER,
    EARLIEST,
    END,
    LATEST,
    LOADING,
    PLANNED,
    START,
    WAIT,
    Stop,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.pauses import free_at
from daybefore._search.kernels.time_bounds.propagation import constrain, retime, retime_or_roll_back

_MOST_BREAKS = 64
_TOO_EARLY = 1e7  # Added to the rank of a break after which another would be needed.
_AS_PLANNED = 1e6  # Taken from the rank of a break for which the planned times have room.


@kernel
def _break_span(
    state: State, before: Stop, duration: float, before_drive: bool, labels: tuple[int, int]
) -> tuple[float, float]:
    """The first and last start of a break after a stop, by a label of it and one of the next."""
    after = state.stops[before.next]
    done, due = before.at[labels[0]] + before.work, after.at[labels[1]]
    if before_drive:
        return done, departure_for(state, after, due - after.parking) - duration
    leave = free_at(state, before, before.at[labels[0]])
    return arrival_at(state, after, leave) + after.parking, due - duration


@kernel
def _placed_span(state: State, index: int) -> tuple[float, float]:
    stop, pause = state.stops[index], state.pauses[index]
    first, last = _break_span(state, stop, pause.duration, pause.before_drive, (EARLIEST, LATEST))
    return max(first, pause.earliest), min(last, pause.latest)


@inlined
def _break_s(state: State, stop: Stop) -> float:
    return 0.0 if stop.pause == NONE else state.pauses[stop.pause].duration


@inlined
def _may_rest(state: State, before: Stop, duration: float, before_drive: bool) -> bool:
    """Whether a vehicle can stay that long, after a stop's work or on reaching the next stop."""
    after = state.stops[before.next]
    if not before_drive:
        if after.kind == WAIT:
            return state.stops[after.next].kind != END
        return after.kind == CUSTOMER or (after.kind == LOADING and not holds_bay(state, after))
    if before.kind == ARRIVAL:
        return duration <= after.wait
    is_at_zone = before.kind == LOADING and state.sites[before.place].kind == ZONE
    return (before.kind == CUSTOMER or is_at_zone) and before.linger == NEVER


@kernel
def _first_loading(state: State, vehicle: Vehicle) -> int:
    """The first stop at which a vehicle takes anything aboard, or its END."""
    index = state.stops[vehicle.start].next
    while state.stops[index].kind not in (CUSTOMER, ARRIVAL, END):
        stop = state.stops[index]
        if stop.kind == LOADING and state.trips[stop.trip].items > state.trips[stop.trip].pickups:
            break
        index = stop.next
    return index


@kernel
def _rank(state: State, before: Stop, duration: float, before_drive: bool, start: float) -> float:
    """How much a break delays the next stop. The lower, the better its place."""
    after = state.stops[before.next]
    ready = start + duration
    if before_drive:
        ready = arrival_at(state, after, ready) + after.parking
    slack = min(after.at[LATEST] - ready, 3600.0)
    rank = max(0.0, ready - after.at[EARLIEST]) - 0.01 * slack
    if state.control.careful:
        first, last = _break_span(state, before, duration, before_drive, (PLANNED, PLANNED))
        if first > 0 and max(first, start) <= last + 1e-4:
            rank -= _AS_PLANNED
    return rank


@kernel
def _best_place(
    state: State, stretch: tuple[int, int], rule: BreakRule, span: tuple[float, float], any: bool
) -> tuple[int, bool]:
    """The stop of a stretch of a day after which to rest, or NONE; and whether before driving on.

    The break starts inside `span`. One that recurs may start sooner, if it cannot be otherwise.
    With `any`, the first place inside the span will do.
    """
    index, best, best_before, best_rank, worked = stretch[0], NONE, False, NEVER, 0.0
    vehicle = state.vehicles[state.stops[index].vehicle]
    earliest = max(vehicle.free_from, span[0] if any or rule.every == NEVER else -NEVER)
    while index != stretch[1] and worked <= rule.every:
        stop = state.stops[index]
        after, worked = state.stops[stop.next], worked + stop.work
        if stop.at[EARLIEST] + stop.work > span[1] + TOLERANCE_S:
            break
        is_free = _break_s(state, stop) == 0 and after.at[LATEST] + TOLERANCE_S >= earliest
        for side in range(2 if is_free else 0):
            if not _may_rest(state, stop, rule.duration, side == 0):
                continue
            first, last = _break_span(state, stop, rule.duration, side == 0, (EARLIEST, LATEST))
            first, last = max(first, earliest), min(last, span[1])
            if first > last + TOLERANCE_S:
                continue
            if any:
                return index, side == 0
            rank = _rank(state, stop, rule.duration, side == 0, first)
            if last < span[0] - TOLERANCE_S or vehicle.busy - worked > rule.every:
                rank = _TOO_EARLY - worked + 0.1 * rank
            if rank < best_rank:
                best, best_before, best_rank = index, side == 0, rank
        index, worked = stop.next, worked + after.drive + after.parking
    return best, best_before


@kernel
def _next_break(state: State, index: int, rule: BreakRule) -> int:
    """The first stop from `index` on that has a break long enough for a rule, or the END."""
    stop = state.stops[index]
    while stop.kind != END and _break_s(state, stop) < rule.duration - 1e-4:
        index = stop.next
        stop = state.stops[index]
    return index


@kernel
def _narrow(state: State, index: int, earliest: float, latest: float) -> None:
    pause = edit_pause(state, index)
    if pause.earliest < pause.latest:  # Otherwise it has been taken, or has no choice left.
        pause.earliest, pause.latest = max(pause.earliest, earliest), min(pause.latest, latest)


@kernel
def _serving_break(state: State, vehicle: Vehicle, rule: BreakRule) -> int:
    """A break of the vehicle's that can start in a rule's window, or NONE."""
    index = _next_break(state, vehicle.start, rule)
    while index != vehicle.end:
        first, last = _placed_span(state, index)
        if max(first, rule.earliest) <= min(last, rule.latest) + 1e-4:
            return index
        index = _next_break(state, state.stops[index].next, rule)
    return NONE


@inlined
def _shortest_day(state: State, vehicle: Vehicle) -> tuple[float, float]:
    return state.stops[vehicle.start].at[LATEST], state.stops[vehicle.end].at[EARLIEST]


@kernel
def _meet_window(state: State, vehicle: Vehicle, rule: BreakRule, is_final: bool) -> bool:
    """Place a break that must start in a window. A day that can avoid it does so at the last."""
    index, (start, end) = _serving_break(state, vehicle, rule), _shortest_day(state, vehicle)
    if index == NONE and (end <= rule.latest + TOLERANCE_S or start >= rule.latest):
        if not is_final:
            return True
        if end <= rule.latest + TOLERANCE_S:
            edit(state, vehicle).end_by = min(vehicle.end_by, rule.latest)
        else:
            edit(state, vehicle).start_from = max(vehicle.start_from, rule.latest)
        constrain(state, vehicle.start)
        constrain(state, vehicle.end)
        return retime(state)
    if index == NONE:
        day = (_first_loading(state, vehicle), vehicle.end)
        index, before_drive = _best_place(state, day, rule, (rule.earliest, rule.latest), False)
        if index == NONE:
            return False
        add_break(state, index, rule.duration, before_drive)
    _narrow(state, index, rule.earliest, rule.latest)
    return retime(state)


@kernel
def _stretch_ends(state: State, index: int, is_beginning: bool) -> tuple[float, float]:
    """The earliest and latest time at which a stretch begins or ends, at a break or a day's end."""
    stop = state.stops[index]
    if stop.kind in (START, END):
        return stop.at[EARLIEST], stop.at[LATEST]
    first, last = _placed_span(state, index)
    rest = state.pauses[index].duration if is_beginning else 0.0
    return first + rest, last + rest


@kernel
def _limit_stretch(state: State, vehicle: Vehicle, first: int, last: int, every: float) -> bool:
    """Keep the time from one break to the next within `every`. False if it cannot be."""
    begins, ends = _stretch_ends(state, first, True), _stretch_ends(state, last, False)
    if ends[0] - begins[1] > every + TOLERANCE_S:
        return False
    position = checkpoint(state)
    # The stretch begins at `cut` or later, and ends within `every` of it. Both keep some slack.
    low = min(max(begins[0], ends[0] - every), begins[1])
    cut = low + max(0.0, min(begins[1], ends[1] - every) - low) / 3
    if first == vehicle.start and last == vehicle.end:
        edit(state, vehicle).max_duration = min(vehicle.max_duration, every)
    else:
        if first == vehicle.start:
            edit(state, vehicle).start_from = max(vehicle.start_from, cut)
        else:
            _narrow(state, first, cut - state.pauses[first].duration, NEVER)
        if last == vehicle.end:
            edit(state, vehicle).end_by = min(vehicle.end_by, cut + every)
        else:
            _narrow(state, last, -NEVER, cut + every)
    constrain(state, vehicle.start)
    constrain(state, vehicle.end)
    return retime_or_roll_back(state, position)


@kernel
def _meet_interval(state: State, vehicle: Vehicle, rule: BreakRule) -> bool:
    """Go through a day stretch by stretch, and put a break into each that is too long."""
    first = vehicle.start
    for _ in range(2 * _MOST_BREAKS):
        last = _next_break(state, state.stops[first].next, rule)
        if _limit_stretch(state, vehicle, first, last, rule.every):
            if last == vehicle.end:
                return True
            first = last
            continue
        span = (
            _stretch_ends(state, last, False)[0] - rule.every - rule.duration,
            _stretch_ends(state, first, True)[1] + rule.every,
        )
        since = _first_loading(state, vehicle) if first == vehicle.start else first
        index, before_drive = _best_place(state, (since, last), rule, span, False)
        if index == NONE:
            return False
        add_break(state, index, rule.duration, before_drive)
        if not retime(state):
            return False
    return False


@kernel
def place_breaks(state: State, owner: int) -> bool:
    """Give a vehicle the breaks that its rules ask for. False if that fails; roll back then."""
    vehicle = edit(state, state.vehicles[owner])
    kind, vehicle.breaks_placed = state.types[vehicle.type], True
    for sweep in range(3 if vehicle.trips > 0 else 0):
        for index in range(kind.first_break_rule, kind.first_break_rule + kind.break_rule_count):
            rule = state.break_rules[index]
            if rule.every == NEVER:
                is_met = sweep == 1 or _meet_window(state, vehicle, rule, sweep == 2)
            else:
                is_met = sweep != 1 or _meet_interval(state, vehicle, rule)
            if not is_met:
                lift_breaks(state, owner)  # A repair goes on from here, and must place them anew.
                state.control.failed_stop, state.control.failed_because = vehicle.end, NONE
                return False
    return True


@kernel
def has_room_for_breaks(state: State, owner: int) -> bool:
    """A quick test after an insertion: whether each rule, taken alone, can still be met."""
    vehicle = state.vehicles[owner]
    kind, (start, end) = state.types[vehicle.type], _shortest_day(state, vehicle)
    if vehicle.breaks_placed or state.stops[vehicle.start].progress == BEGUN:
        return True
    for index in range(kind.first_break_rule, kind.first_break_rule + kind.break_rule_count):
        rule, length = state.break_rules[index], max(vehicle.busy, end - start)
        if rule.every == NEVER:
            is_due, span = start < rule.latest < end - TOLERANCE_S, (rule.earliest, rule.latest)
        else:
            earliest = end - rule.every - rule.duration if length < 2 * rule.every else -NEVER
            is_due, span = length > rule.every + TOLERANCE_S, (earliest, start + rule.every)
        day = (_first_loading(state, vehicle), vehicle.end)
        if is_due and _best_place(state, day, rule, span, True)[0] == NONE:
            return False
    return True
