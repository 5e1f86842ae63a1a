"""Settling the bays: moving planned times until no satellite holds too many vehicles."""

from daybefore._search.kernels.bounds import time_to_arrive_from
from daybefore._search.kernels.chain import holds_bay, type_of
from daybefore._search.kernels.chance import uniform
from daybefore._search.kernels.day import NEVER, NONE, Window
from daybefore._search.kernels.jit import kernel
from daybefore._search.kernels.journal import checkpoint
from daybefore._search.kernels.plan import (
    ARRIVAL,
    DEPARTURE,
    EARLIEST,
    FREE,
    LATEST,
    PLANNED,
    TIGHT,
    Stop,
)
from daybefore._search.kernels.schedule import mend_planned, move_planned, stay
from daybefore._search.kernels.state import State
from daybefore._search.kernels.timing import EARLIER, LATER, rollback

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
def _first_visit(state: State, visit: Stop) -> int:
    return state.site_use[visit.place].first_visit[type_of(state, visit).tier]


@kernel
def _present(state: State, visit: Stop, since: float, until: float) -> int:
    """How many of the visit's tier are at its satellite at some time in a span."""
    count, index = 0, _first_visit(state, visit)
    while index != NONE:
        arrive, leave = stay(state, state.stops[index], PLANNED)
        count += arrive <= until and leave > max(since, arrive) + _INSTANT_S
        index = state.stops[index].next_here
    return count


@kernel
def _is_crowded(state: State, visit: Stop, time: float) -> bool:
    bays = _opening_at(state, visit, time).bays[type_of(state, visit).tier]
    return _present(state, visit, time, time) > bays


@kernel
def crowded_at(state: State, visit: Stop) -> float:
    """A moment of a visit at which there are more vehicles than bays, or NEVER."""
    site, (arrive, leave) = state.sites[visit.place], stay(state, visit, PLANNED)
    leave -= _INSTANT_S
    if _present(state, visit, arrive, leave) <= site.fewest_bays[type_of(state, visit).tier]:
        return NEVER
    index = _first_visit(state, visit)
    while index != NONE:
        time = stay(state, state.stops[index], PLANNED)[0]
        if arrive <= time < leave and _is_crowded(state, visit, time):
            return time
        index = state.stops[index].next_here
    for index in range(site.first_opening, site.first_opening + site.opening_count):
        time = state.windows[index].start
        if arrive <= time < leave and _is_crowded(state, visit, time):
            return time
    return NEVER


@kernel
def _ways_out(state: State, mover: int, time: float) -> tuple[float, float]:
    """To clear a crowded moment: when a visit could arrive instead, or by when it could leave."""
    visit = state.stops[mover]
    opening = _opening_at(state, visit, time)
    arrive_from, leave_by, index = opening.end, opening.start, _first_visit(state, visit)
    while index != NONE:
        arrive, leave = stay(state, state.stops[index], PLANNED)
        if index != mover and arrive <= time < leave - _INSTANT_S:
            arrive_from, leave_by = min(arrive_from, leave), max(leave_by, arrive)
        index = state.stops[index].next_here
    return arrive_from, leave_by


@kernel
def _shift_visit(state: State, index: int, time: float, direction: int) -> bool:
    visit = state.stops[index]
    if direction == EARLIER:
        if visit.kind == ARRIVAL:
            return move_planned(state, visit.next, time, EARLIER)
        return move_planned(state, index, time - visit.work, EARLIER)
    before = state.stops[visit.prev]
    if before.bond == TIGHT:
        held = time_to_arrive_from(state, before, time)
        if not move_planned(state, visit.prev, held, LATER):
            return False
    return move_planned(state, index, time, LATER)


@kernel
def _make_room(state: State, visit: Stop, time: float, allowed: int) -> bool:
    """Move one of the vehicles present at a crowded moment: roughly, the one that moves least."""
    best, best_shift, best_time, best_direction = NONE, NEVER, 0.0, LATER
    index = _first_visit(state, visit)
    while index != NONE:
        other = state.stops[index]
        arrive, leave = stay(state, other, PLANNED)
        if arrive <= time < leave - _INSTANT_S:
            arrive_from, leave_by = _ways_out(state, index, time)
            if allowed != EARLIER and stay(state, other, LATEST)[0] >= arrive_from - 1e-6:
                shift = (arrive_from - arrive) * (1 + uniform(state))
                if shift < best_shift:
                    best, best_shift, best_time, best_direction = index, shift, arrive_from, LATER
            if allowed != LATER and stay(state, other, EARLIEST)[1] <= leave_by + 1e-6:
                shift = (leave - leave_by) * (1 + uniform(state))
                if shift < best_shift:
                    best, best_shift, best_time, best_direction = index, shift, leave_by, EARLIER
        index = other.next_here
    return best != NONE and _shift_visit(state, best, best_time, best_direction)


@kernel
def _moved_visit(state: State, index: int) -> int:
    """The visit whose stay may have changed with a touched stop, or NONE."""
    stop = state.stops[index]
    if stop.kind == FREE:
        return NONE
    if stop.kind == DEPARTURE:
        return stop.prev if state.marks[index].moved else NONE
    if holds_bay(state, stop):
        return index if state.marks[index].moved else NONE
    return stop.next if stop.bond == TIGHT else NONE


@kernel
def _clear_crowds(state: State, allowed: int, moves_left: int) -> bool:
    position = calm = 0
    while calm < state.control.touched_count:
        index = _moved_visit(state, state.touched[position])
        time = NEVER if index == NONE else crowded_at(state, state.stops[index])
        if time == NEVER:
            calm += 1
            position = position + 1 if position + 1 < state.control.touched_count else 0
            continue
        calm, moves_left = 0, moves_left - 1
        if moves_left < 0 or not _make_room(state, state.stops[index], time, allowed):
            state.control.culprit = index
            return False
    return True


@kernel
def settle_bays(state: State) -> bool:
    """Clear every crowd among the visits that moved. On failure the planned times are as before.

    The smallest shifts are tried first. Those can go round in circles, so then only delays
    are tried, and then only advances.
    """
    if not state.shape.has_bays:
        return True
    position, many = checkpoint(state), state.control.touched_count // 4
    for attempt in range(3):
        allowed = (_EITHER_WAY + attempt) % 3
        if _clear_crowds(state, allowed, many + (8 if attempt == 0 else 100)):
            return True
        rollback(state, position)
    return False


@kernel
def settle(state: State) -> bool:
    """Find planned times that meet every rule. False if none were found; roll back then."""
    return mend_planned(state) and settle_bays(state)
