"""Improving a plan by moving its planned times alone: shorter days, less nuisance, more slack."""

from daybefore._search.kernels.basics.heap import sort_by_key
from daybefore._search.kernels.basics.journal import begin, checkpoint, edit_stop
from daybefore._search.kernels.basics.random_numbers import below, chance
from daybefore._search.kernels.basics.travel import departure_for
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import holds_bay
from daybefore._search.kernels.records.day import NONE, TRUCK
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    EARLIEST,
    END,
    ENFORCED,
    FREE,
    LATEST,
    LOADING,
    PLANNED,
    ROUTE_PINNED,
    START,
    STOPS,
    VEHICLES,
    Stop,
    Vehicle,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import lower_bound, upper_bound
from daybefore._search.kernels.time_bounds.propagation import EARLIER, LATER, rollback
from daybefore._search.kernels.timetable.bays import settle_bays
from daybefore._search.kernels.timetable.forecast import update_forecast
from daybefore._search.kernels.timetable.objective import objective
from daybefore._search.kernels.timetable.planned_times import move_planned
from daybefore._search.kernels.timetable.time_costs import (
    EXACTLY,
    list_touched_vehicles,
    planned_day,
    price_time,
)

_LEAST_SHIFT_S = 1e-3


@kernel
def _keep_within(state: State, position: int, limit: float, moved: bool) -> bool:
    """Keep the new times if the bays can be settled, and the objective is within a limit."""
    if moved and settle_bays(state):
        price_time(state, EXACTLY)
        update_forecast(state)
        if objective(state) <= limit + 1e-12 * abs(limit):
            return True
    rollback(state, position)
    return False


@kernel
def _free_reach(state: State, index: int, direction: int) -> float:
    """How late a day can start while none ends later, or how early end while none starts sooner.

    The stop is pushed to its limit. Then the days that this has stretched are pushed back,
    and take the stop with them as far as they must.
    """
    position, stop = checkpoint(state), state.stops[index]
    later, reach = direction == LATER, stop.at[PLANNED]
    fits = move_planned(state, index, stop.at[LATEST if later else EARLIEST], direction)
    for slot in range(state.control.touched_count):
        other = state.stops[state.touched[slot]]
        if fits and other.kind == (END if later else START):
            vehicle = state.vehicles[other.vehicle]
            time = vehicle.day_end if later else vehicle.day_start
            fits = move_planned(state, state.touched[slot], time, 1 - direction)
    reach = stop.at[PLANNED] if fits else reach
    rollback(state, position)
    return reach


@kernel
def _shorten_day(state: State, vehicle: int) -> None:
    """Start a vehicle's day later and end it sooner, as far as that stretches no other day."""
    for direction in range(2):
        day = state.vehicles[vehicle]
        index, time = (day.start, day.day_start) if direction == LATER else (day.end, day.day_end)
        reach = _free_reach(state, index, direction)
        for _ in range(3):  # Bays, or the risk of lateness, may allow only a part of the way.
            if (reach - time) * (1 if direction == LATER else -1) < _LEAST_SHIFT_S:
                break
            position, limit = checkpoint(state), objective(state)
            if _keep_within(state, position, limit, move_planned(state, index, reach, direction)):
                break
            reach = (reach + time) / 2


@kernel
def _start_later_together(state: State, vehicle: Vehicle, shift: float) -> bool:
    """Start a day later, and with it each day that this would stretch, by as much as it would."""
    fits = move_planned(state, vehicle.start, vehicle.day_start + shift, LATER)
    for _ in range(6):
        list_touched_vehicles(state)
        is_settled = True
        for position in range(state.control.touched_vehicle_count if fits else 0):
            other = state.vehicles[state.touched_vehicles[position]]
            begins, ends = planned_day(state, other)
            time = min(ends - other.seconds, state.stops[other.start].at[LATEST])
            if fits and time > begins + _LEAST_SHIFT_S:
                fits, is_settled = move_planned(state, other.start, time, LATER), False
        if is_settled:
            break
    return fits


@kernel
def _absorb_waiting(state: State, vehicle: int) -> None:
    """Turn a vehicle's waiting into a later start, for it and for the vehicles that it meets."""
    day, share = state.vehicles[vehicle], 1.0
    for _ in range(8):
        room = state.stops[day.start].at[LATEST] - day.day_start
        shift = share * min(day.seconds - day.busy - day.delay, room)
        if shift < 1:
            break
        position, limit = checkpoint(state), objective(state)
        gain = 0.1 * shift * state.settings.second_price
        if not _keep_within(
            state, position, limit - gain, _start_later_together(state, day, shift)
        ):
            share /= 2


@kernel
def _notable_time(state: State, stop: Stop) -> float:
    """A time for a stop that may be cheaper: a limit, or where a price or a pace changes."""
    kind = state.types[state.vehicles[stop.vehicle].type]
    profile = state.profiles[kind.profile]
    choice = below(state, 2 + 2 * kind.nuisance_count + profile.period_count)
    if choice < 2:
        return stop.at[choice]
    if choice < 2 + profile.period_count:
        time = state.periods[profile.first_period + choice - 2].start
    else:
        window = state.windows[kind.first_nuisance + below(state, kind.nuisance_count)]
        time = window.start if chance(state, 0.5) else window.end
    if stop.next != NONE and chance(state, 0.5):
        time = departure_for(state, state.stops[stop.next], time)
    return min(max(time - stop.work, stop.at[EARLIEST]), stop.at[LATEST])


@kernel
def try_other_time(state: State, vehicle: int) -> None:
    """Move one stop of a vehicle to a notable time, shorten the days around it, and keep a gain."""
    day = state.vehicles[vehicle]
    index = day.start if chance(state, 0.5) else day.end
    while index != day.end and chance(state, 0.8):
        index = state.stops[index].next
    time = _notable_time(state, state.stops[index])
    direction = LATER if time > state.stops[index].at[PLANNED] else EARLIER
    position, limit = checkpoint(state), objective(state)
    moved = move_planned(state, index, time, direction) and settle_bays(state)
    if moved:
        price_time(state, EXACTLY)
        update_forecast(state)
        shorten_touched_days(state)
    _keep_within(state, position, limit - 1e-7, moved)


@kernel
def shorten_touched_days(state: State) -> None:
    """Shorten the days of the first few vehicles that the last pricing listed."""
    for position in range(min(state.control.touched_vehicle_count, 8)):
        _shorten_day(state, state.touched_vehicles[position])


@kernel
def _remove_idling(state: State, vehicle: int) -> None:
    """Serve customers as soon as they are reached, and have trucks come just in time."""
    position, limit = checkpoint(state), objective(state)
    day = state.vehicles[vehicle]
    index = state.stops[day.start].next
    while index != NONE:
        stop = edit_stop(state, index)
        is_met = stop.kind in (LOADING, ARRIVAL) or holds_bay(state, stop)
        if not is_met and stop.wait_limit != ENFORCED:
            stop.at[PLANNED] = min(stop.at[PLANNED], lower_bound(state, stop, PLANNED, True)[0])
        index = stop.next
    # A truck that comes early is slack, where the plan is to hold under delays.
    may_come_late = state.types[day.type].tier == TRUCK and not state.shape.has_forecast
    index = day.end if may_come_late else NONE
    while index != NONE:
        stop = edit_stop(state, index)
        if stop.kind in (ARRIVAL, LOADING):
            stop.at[PLANNED] = max(stop.at[PLANNED], upper_bound(state, stop, PLANNED, True)[0])
        index = stop.prev
    _keep_within(state, position, limit, True)


@inlined
def _may_retime(state: State, vehicle: Vehicle) -> bool:
    is_promised = state.settings.keep_times and vehicle.origin != NONE
    return vehicle.used and vehicle.pin < ROUTE_PINNED and not is_promised


@kernel
def shorten_days(state: State, tries: int) -> None:
    """Shorten every day, with some tries at other times where a cost depends on the clock."""
    for sweep in range(tries + 4):
        for index in range(state.pools[VEHICLES].used):
            vehicle = state.vehicles[index]
            begin(state)
            if not _may_retime(state, vehicle):
                continue
            if sweep == 0:
                _shorten_day(state, index)
            elif sweep in (1, tries + 3):
                _remove_idling(state, index)
            elif sweep == 2 and not state.settings.keep_times:
                _absorb_waiting(state, index)
            elif sweep > 2 and state.types[vehicle.type].timed:
                try_other_time(state, index)


@kernel
def start_early(state: State) -> None:
    """Make every stop as early as the bays allow, in the order of time. That leaves most slack."""
    for _ in range(2):
        count = 0
        for index in range(state.pools[STOPS].used):
            stop = state.stops[index]
            if stop.kind != FREE and stop.at[PLANNED] > stop.at[EARLIEST] + _LEAST_SHIFT_S:
                state.agenda[count].key, state.agenda[count].number = stop.at[EARLIEST], index
                count += state.vehicles[stop.vehicle].pin < ROUTE_PINNED
        sort_by_key(state.agenda, count)
        for position in range(count):
            index = state.agenda[position].number
            stop = state.stops[index]
            time = stop.at[EARLIEST]
            for _ in range(3):
                undo_to = begin(state)
                if move_planned(state, index, time, EARLIER) and settle_bays(state):
                    break
                rollback(state, undo_to)
                time = (time + stop.at[PLANNED]) / 2
