"""Shortening the days of a plan by moving its planned times alone."""

from daybefore._search.kernels.basics.journal import begin, checkpoint, edit_stop
from daybefore._search.kernels.basics.random_numbers import below, chance
from daybefore._search.kernels.basics.travel import departure_for
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.records.day import NONE, TRUCK
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    EARLIEST,
    END,
    ENFORCED,
    LATEST,
    LOADING,
    PLANNED,
    ROUTE_PINNED,
    START,
    VEHICLES,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import lower_bound, upper_bound
from daybefore._search.kernels.time_bounds.propagation import EARLIER, LATER, rollback
from daybefore._search.kernels.timetable.bays import settle_bays
from daybefore._search.kernels.timetable.planned_times import move_planned
from daybefore._search.kernels.timetable.time_costs import EXACTLY, price_time


@kernel
def _keep_if_no_dearer(state: State, position: int, cost: float, moved: bool) -> bool:
    if moved and settle_bays(state):
        price_time(state, EXACTLY)
        if state.totals.cost <= cost + 1e-12 * abs(cost):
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
def tighten_day(state: State, vehicle: int) -> None:
    """Start a vehicle's day later and end it sooner, as far as that stretches no other day."""
    for direction in range(2):
        day = state.vehicles[vehicle]
        index, time = (day.start, day.day_start) if direction == LATER else (day.end, day.day_end)
        reach = _free_reach(state, index, direction)
        for _ in range(3):  # Bays may allow only a part of the way.
            if (reach - time) * (1 if direction == LATER else -1) < 1e-3:
                break
            position, cost = checkpoint(state), state.totals.cost
            if _keep_if_no_dearer(
                state, position, cost, move_planned(state, index, reach, direction)
            ):
                break
            reach = (reach + time) / 2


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
def nudge(state: State, vehicle: int) -> None:
    """Move one stop of a vehicle to a notable time, tighten around it, and keep what pays."""
    day = state.vehicles[vehicle]
    index = day.start if chance(state, 0.5) else day.end
    while index != day.end and chance(state, 0.8):
        index = state.stops[index].next
    time = _notable_time(state, state.stops[index])
    direction = LATER if time > state.stops[index].at[PLANNED] else EARLIER
    position, cost = checkpoint(state), state.totals.cost
    moved = move_planned(state, index, time, direction) and settle_bays(state)
    if moved:
        price_time(state, EXACTLY)
        tighten_touched(state)
    _keep_if_no_dearer(state, position, cost - 1e-7, moved)


@kernel
def tighten_touched(state: State) -> None:
    """Tighten the days of the first few vehicles that the last pricing listed."""
    for position in range(min(state.control.touched_vehicle_count, 8)):
        tighten_day(state, state.touched_vehicles[position])


@kernel
def _remove_idling(state: State, vehicle: int) -> None:
    """Serve customers as soon as they are reached, and have trucks come just in time."""
    position, cost = checkpoint(state), state.totals.cost
    day = state.vehicles[vehicle]
    index = state.stops[day.start].next
    while index != NONE:
        stop = edit_stop(state, index)
        if stop.kind != LOADING and stop.kind != ARRIVAL and stop.wait_limit != ENFORCED:
            stop.at[PLANNED] = min(stop.at[PLANNED], lower_bound(state, stop, PLANNED, True)[0])
        index = stop.next
    index = day.end if state.types[day.type].tier == TRUCK else NONE
    while index != NONE:
        stop = edit_stop(state, index)
        if stop.kind in (ARRIVAL, LOADING):
            stop.at[PLANNED] = max(stop.at[PLANNED], upper_bound(state, stop, PLANNED, True)[0])
        index = stop.prev
    _keep_if_no_dearer(state, position, cost, True)


@kernel
def tighten_all(state: State, nudges: int) -> None:
    """Tighten every day, with some nudges for each vehicle whose cost depends on the clock."""
    for sweep in range(nudges + 2):
        for index in range(state.pools[VEHICLES].used):
            vehicle = state.vehicles[index]
            begin(state)
            promised = state.settings.keep_times and vehicle.origin != NONE
            if not vehicle.used or vehicle.pin >= ROUTE_PINNED or promised:
                continue
            if sweep == 0:
                tighten_day(state, index)
            elif sweep > nudges:
                _remove_idling(state, index)
            elif state.types[vehicle.type].timed:
                nudge(state, index)
