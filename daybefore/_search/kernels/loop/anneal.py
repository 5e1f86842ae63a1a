"""The loop: ruin, recreate, and keep the result or undo it, by simulated annealing.

With an absence price the loop is soft: demands may go missing and trips may fall short of their
least load, at a price. Without one it is strict, and ranks plans as the rules do.
"""

import math

from daybefore._search.kernels.basics.copying import copy_plan
from daybefore._search.kernels.basics.journal import begin
from daybefore._search.kernels.basics.random_numbers import below, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.insertion.recreate import order_pending, recreate, sunk_cost
from daybefore._search.kernels.loop.audit import audit
from daybefore._search.kernels.loop.focus import draw_seed, move_focus
from daybefore._search.kernels.loop.missing import (
    draw_waiting,
    lacks_truck_trips,
    list_waiting,
    return_waiting,
)
from daybefore._search.kernels.loop.trip_pool import collect_trips
from daybefore._search.kernels.moves.homes import choose_homes
from daybefore._search.kernels.moves.sourcing import find_trucks
from daybefore._search.kernels.moves.table import draw_move, make_move
from daybefore._search.kernels.records.day import NEVER, NONE, TRUCK
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import rollback
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.finishing import finish
from daybefore._search.kernels.timetable.forecast import update_forecast
from daybefore._search.kernels.timetable.objective import guide_insertions, is_better, objective
from daybefore._search.kernels.timetable.peak import weigh_ruin, weigh_touched
from daybefore._search.kernels.timetable.shortening import shorten_touched_days, try_other_time
from daybefore._search.kernels.timetable.time_costs import BY_BOUNDS, EXACTLY, ROUGHLY, price_time

_SHORTFALL_WEIGHT = 4  # A trip far below its least load weighs as much as six missing demands.


@kernel
def _prepare(state: State) -> int:
    """Clear the lists, make this iteration's random choices, and return its seed."""
    control = state.control
    control.pending_count = control.truckless_count = 0
    control.chosen_count = control.ruined_count = 0
    control.banned_site, control.careful, control.opens_trip = NONE, False, False
    for tier in range(2):
        has_favourite = len(state.types) > 2 and chance(state, 0.3)
        control.favoured_type[tier] = below(state, len(state.types)) if has_favourite else NONE
    for rank in range(len(state.missing)):
        state.missing_before[rank] = state.missing[rank].amount
    seed = draw_seed(state)
    draw_waiting(state)
    return state.pending[0].number if control.pending_count > 0 and chance(state, 0.8) else seed


@kernel
def _change_in_missing(state: State) -> float:
    """The change in missing demands at the highest priority that has one."""
    for rank in range(len(state.missing)):
        if state.missing[rank].amount != state.missing_before[rank]:
            return state.missing[rank].amount - state.missing_before[rank]
    return 0.0


@kernel
def _ruin_and_recreate(state: State, move: int, seed: int) -> bool:
    control, before = state.control, objective(state) - sunk_cost(state)
    if not make_move(state, move, seed):
        return False
    price_time(state, ROUGHLY)
    weigh_ruin(state)
    if control.truckless_count > 0 and not find_trucks(state):
        return False
    if state.shape.has_bays and chance(state, state.tuning.careful_rate):
        control.careful = True
        if not (finish(state) and settle(state)):
            return False
    order_pending(state)
    if not recreate(state, before - objective(state) + sunk_cost(state)):
        return False
    choose_homes(state)
    return True


@kernel
def _is_within(state: State, ceiling: float, allowance: float) -> bool:
    """Finish the plan and price it ever more closely, while it stays within a ceiling.

    Until the forecast is up to date, the plan may pass the ceiling by an allowance.
    """
    settings = state.settings
    price_time(state, ROUGHLY)
    weigh_touched(state)
    is_hopeless = not settings.exact_timing and objective(state) > ceiling + allowance
    if is_hopeless or not finish(state):
        return False
    if settings.exact_timing:
        price_time(state, ROUGHLY)
        if objective(state) > ceiling + 4 * settings.temperature or not settle(state):
            return False
        price_time(state, EXACTLY)
        shorten_touched_days(state)
        if state.control.touched_vehicle_count > 0 and chance(state, 0.3):
            drawn = below(state, state.control.touched_vehicle_count)
            try_other_time(state, state.touched_vehicles[drawn])
        return objective(state) <= ceiling
    price_time(state, BY_BOUNDS)
    if objective(state) > ceiling + allowance:
        return False
    update_forecast(state)
    return objective(state) <= ceiling and (not state.shape.has_bays or settle(state))


@kernel
def _penalty(state: State) -> float:
    return _SHORTFALL_WEIGHT * state.settings.absence_price * state.totals.shortfall


@kernel
def _note_kept(state: State, move: int, gain: float) -> None:
    weigh_touched(state)
    guide_insertions(state)
    if abs(gain) <= 1e-7:
        return
    state.moves[move].improved += gain > 0
    state.moves[move].gain += max(0.0, gain)
    if state.settings.collecting:
        collect_trips(state)


@kernel
def _iterate(state: State) -> None:
    control, settings = state.control, state.settings
    position, move, before = begin(state), draw_move(state), objective(state)
    ceiling = before - settings.temperature * math.log(1 - uniform(state))
    allowance = 0.0  # For what the move may save in lateness, which shows only at the end.
    if state.shape.has_forecast:
        allowance = (
            -settings.late_price * state.tuning.risk_allowance * math.log(1 - uniform(state))
        )
    control.ceiling = ceiling + allowance + _penalty(state) - sunk_cost(state)
    truck_trips = state.totals.trips[TRUCK]
    accepted = _ruin_and_recreate(state, move, _prepare(state))
    if accepted and state.totals.trips[TRUCK] < truck_trips:
        accepted = not lacks_truck_trips(state)
    if accepted and settings.absence_price > 0:
        ceiling = control.ceiling - allowance - _penalty(state) + sunk_cost(state)
    elif accepted:
        accepted = state.totals.short_trips == 0 and _change_in_missing(state) <= 0
        ceiling = NEVER if _change_in_missing(state) < 0 else ceiling
    state.moves[move].tried += 1
    if accepted and _is_within(state, ceiling, allowance):
        _note_kept(state, move, before - objective(state))
    else:
        rollback(state, position)
    return_waiting(state)


@kernel
def anneal(state: State, best: State, iterations: int) -> None:
    """Run some iterations, or until the goal is reached, keeping the best plan in `best`."""
    control, totals, settings = state.control, state.totals, state.settings
    list_waiting(state)
    # A copy costs as much as the plan is large, and a large plan gains little in each iteration.
    copied_at, pause = 0, state.shape.demands**2 // 100_000
    for iteration in range(iterations):
        is_valid = totals.short_trips == 0 and totals.risk <= settings.risk_limit
        if totals.missing <= settings.goal and is_valid:
            break
        move_focus(state)
        _iterate(state)
        control.iterations += 1
        if settings.audit:
            audit(state)
        if iteration >= copied_at + pause and is_better(state, best):
            copy_plan(state, best)
            copied_at = iteration
    if is_better(state, best):
        copy_plan(state, best)
