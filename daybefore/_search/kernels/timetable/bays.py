"""Settling the bays: moving planned times until no satellite holds too many vehicles."""

from daybefore._search.kernels.basics.journal import checkpoint
from daybefore._search.kernels.basics.random_numbers import uniform
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import holds_bay, type_of
from daybefore._search.kernels.records.day import NEVER, NONE, TOLERANCE_S, Window
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    DEPARTURE,
    EARLIEST,
    ENFORCED,
    FREE,
    LATEST,
    PLANNED,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Stay
from daybefore._search.kernels.time_bounds.arcs import time_to_arrive_from
from daybefore._search.kernels.time_bounds.propagation import EARLIER, LATER, rollback
from daybefore._search.kernels.timetable.planned_times import (
    arrivals_exist,
    mend_planned,
    move_planned,
    stay,
)

_EITHER_WAY = 2
_INSTANT_S = 1e-5


@kernel
def _opening_at(state: State, visit: Stop, time: float) -> Window:
    site = state.sites[visit.place]
    index = site.first_opening + site.opening_count - 1
    while index > site.first_opening and state.windows[index].start > time + _INSTANT_S:
        index -= 1
    return state.windows[index]


@kernel
def _list_stays(state: State, visit: Stop, since: float, until: float) -> int:
    """Fill `State.stays` with those of the visit's tier and satellite that overlap a span."""
    count, index = 0, state.site_use[visit.place].first_visit[type_of(state, visit).tier]
    while index != NONE:
        arrive, leave = stay(state, state.stops[index], PLANNED)
        if arrive <= until and leave > max(since, arrive) + _INSTANT_S:
            entry = state.stays[count]
            entry.arrive, entry.leave, entry.visit = arrive, leave, index
            count += 1
        index = state.stops[index].next_here
    state.control.stay_count = count
    return count


@inlined
def _covers(entry: Stay, time: float) -> bool:
    return entry.arrive <= time < entry.leave - _INSTANT_S


@kernel
def _is_crowded(state: State, visit: Stop, time: float) -> bool:
    present = 0
    for position in range(state.control.stay_count):
        present += _covers(state.stays[position], time)
    return present > _opening_at(state, visit, time).bays[type_of(state, visit).tier]


@kernel
def crowded_at(state: State, visit: Stop) -> float:
    """A moment of a visit at which there are more vehicles than bays, or NEVER."""
    site, (arrive, leave) = state.sites[visit.place], stay(state, visit, PLANNED)
    leave -= _INSTANT_S
    if _list_stays(state, visit, arrive, leave) <= site.fewest_bays[type_of(state, visit).tier]:
        return NEVER
    for position in range(state.control.stay_count):
        time = state.stays[position].arrive
        if arrive <= time < leave and _is_crowded(state, visit, time):
            return time
    for index in range(site.first_opening, site.first_opening + site.opening_count):
        time = state.windows[index].start
        if arrive <= time < leave and _is_crowded(state, visit, time):
            return time
    return NEVER


@kernel
def _ways_out(state: State, mover: int, time: float) -> tuple[float, float]:
    """To clear a crowded moment: when a visit could arrive instead, or by when it could leave."""
    opening = _opening_at(state, state.stops[mover], time)
    arrive_from, leave_by = opening.end, opening.start
    for position in range(state.control.stay_count):
        entry = state.stays[position]
        if entry.visit != mover and _covers(entry, time):
            arrive_from, leave_by = min(arrive_from, entry.leave), max(leave_by, entry.arrive)
    return arrive_from, leave_by


@kernel
def _shift_visit(state: State, index: int, time: float, direction: int) -> bool:
    visit = state.stops[index]
    if direction == EARLIER:
        if visit.kind == ARRIVAL:
            return move_planned(state, visit.next, time, EARLIER)
        return move_planned(state, index, time - visit.work, EARLIER)
    before = state.stops[visit.prev]
    if before.wait_limit == ENFORCED:
        held = time_to_arrive_from(state, before, time)
        if not move_planned(state, visit.prev, held, LATER):
            return False
    return move_planned(state, index, time, LATER)


@kernel
def _make_room(state: State, time: float, allowed: int) -> bool:
    """Move one of the listed stays off a crowded moment: roughly, the one that moves least."""
    best, best_shift, best_time, best_direction = NONE, NEVER, 0.0, LATER
    for position in range(state.control.stay_count):
        entry = state.stays[position]
        if not _covers(entry, time):
            continue
        visit = state.stops[entry.visit]
        arrive_from, leave_by = _ways_out(state, entry.visit, time)
        if allowed != EARLIER and stay(state, visit, LATEST)[0] >= arrive_from - TOLERANCE_S:
            shift = (arrive_from - entry.arrive) * (1 + uniform(state))
            if shift < best_shift:
                best, best_shift, best_time, best_direction = entry.visit, shift, arrive_from, LATER
        if allowed != LATER and stay(state, visit, EARLIEST)[1] <= leave_by + TOLERANCE_S:
            shift = (entry.leave - leave_by) * (1 + uniform(state))
            if shift < best_shift:
                best, best_shift, best_time, best_direction = entry.visit, shift, leave_by, EARLIER
    return best != NONE and _shift_visit(state, best, best_time, best_direction)


@kernel
def _moved_visits(state: State, index: int) -> tuple[int, int]:
    """The visits whose stays may have changed with a touched stop: its own, and the next."""
    stop, has_moved = state.stops[index], state.marks[index].moved
    if stop.kind == FREE:
        return NONE, NONE
    if stop.kind == DEPARTURE:
        return (int(stop.prev) if has_moved else NONE), NONE
    own = index if has_moved and holds_bay(state, stop) else NONE
    is_pushed = stop.wait_limit == ENFORCED and stop.kind != ARRIVAL
    return own, (int(stop.next) if is_pushed else NONE)


@kernel
def _clear_crowd(state: State, index: int, allowed: int, most: int) -> int:
    """Make room around one visit. Returns the number of shifts, or NONE if `most` do not do."""
    for shifts in range(most):
        time = crowded_at(state, state.stops[index])
        if time == NEVER:
            return shifts
        if not _make_room(state, time, allowed):
            break
    return NONE


@kernel
def _clear_crowds(state: State, allowed: int, rounds: int) -> bool:
    """Go over the visits that moved until a round finds no crowd."""
    for _ in range(rounds):
        position, calm = 0, True
        while position < state.control.touched_count:
            for index in _moved_visits(state, state.touched[position]):
                shifts = 0 if index == NONE else _clear_crowd(state, index, allowed, 4 * rounds)
                if shifts != 0:
                    calm = False
                    state.control.failed_stop, state.control.failed_because = index, NONE
                if shifts == NONE:
                    return False
            position += 1
        if calm:
            return True
    return False


@kernel
def settle_bays(state: State) -> bool:
    """Clear every crowd among the visits that moved. On failure the planned times are as before.

    The smallest shifts are tried first. Those can go round in circles, so then only delays
    are tried, and then only advances.
    """
    if not state.shape.has_bays:
        return arrivals_exist(state)
    position = checkpoint(state)
    for attempt in range(3):
        allowed = (_EITHER_WAY + attempt) % 3
        if _clear_crowds(state, allowed, 4 if attempt == 0 else 25) and arrivals_exist(state):
            for slot in range(state.control.touched_count):
                state.marks[state.touched[slot]].moved = False
            return True
        rollback(state, position)
    return False


@kernel
def settle(state: State) -> bool:
    """Find planned times that meet every rule. False if none were found; roll back then."""
    return mend_planned(state) and settle_bays(state)
