"""The loop: ruin, recreate, and keep the result or undo it, by simulated annealing.

With an absence price the loop is soft: demands may go missing and trips may fall short of their
least load, at a price. Without one it is strict, and ranks plans as the rules do.
"""

import math

from daybefore._search.kernels.basics.copying import copy_plan
from daybefore._search.kernels.basics.journal import begin
from daybefore._search.kernels.basics.random_numbers import below, branch, chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.insertion.best_first import finish
from daybefore._search.kernels.insertion.recreate import order_pending, recreate, sunk_cost
from daybefore._search.kernels.loop.audit import audit
from daybefore._search.kernels.loop.focus import draw_seed, move_focus
from daybefore._search.kernels.loop.missing import draw_waiting, list_waiting, return_waiting
from daybefore._search.kernels.loop.trip_pool import collect_trips
from daybefore._search.kernels.moves.homes import choose_homes
from daybefore._search.kernels.moves.sourcing import feed_again
from daybefore._search.kernels.moves.table import draw_move, ruin
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import NEW_TRIP, Find
from daybefore._search.kernels.time_bounds.propagation import rollback
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.shortening import nudge, tighten_touched
from daybefore._search.kernels.timetable.time_costs import BY_BOUNDS, EXACTLY, ROUGHLY, price_time

_SHORTFALL_WEIGHT = 4  # A trip far below its least load weighs as much as six missing demands.


@kernel
def _prepare(state: State) -> int:
    """Clear the lists, draw this iteration's whims, and return its seed."""
    control = state.control
    control.pending_count = control.unfed_count = control.chosen_count = control.ruined_count = 0
    control.banned_site, control.careful = NONE, False
    for tier in range(2):
        whim = len(state.types) > 2 and chance(state, 0.3)
        control.favoured_type[tier] = below(state, len(state.types)) if whim else NONE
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
def _rebuild(state: State, move: int, seed: int) -> bool:
    control = state.control
    branch(state, -1)
    if not ruin(state, move, seed):
        return False
    price_time(state, ROUGHLY)
    if control.unfed_count > 0 and not feed_again(state):
        return False
    branch(state, -2)
    if state.shape.has_bays and chance(state, state.tuning.careful_rate):
        control.careful = True
        if not (finish(state) and settle(state)):
            return False
    order_pending(state)
    if not recreate(state, move == NEW_TRIP):
        return False
    choose_homes(state)
    return finish(state)


@kernel
def _is_within(state: State, ceiling: float) -> bool:
    """Price the plan ever more closely, and settle its bays, while it stays within a cost."""
    price_time(state, ROUGHLY)
    if state.settings.exact_timing:
        if state.totals.cost > ceiling + 4 * state.settings.temperature or not settle(state):
            return False
        price_time(state, EXACTLY)
        tighten_touched(state)
        if state.control.touched_vehicle_count > 0 and chance(state, 0.3):
            nudge(state, state.touched_vehicles[below(state, state.control.touched_vehicle_count)])
        return state.totals.cost <= ceiling
    if state.totals.cost > ceiling:
        return False
    price_time(state, BY_BOUNDS)
    return state.totals.cost <= ceiling and (not state.shape.has_bays or settle(state))


@kernel
def _penalty(state: State) -> float:
    return _SHORTFALL_WEIGHT * state.settings.absence_price * state.totals.shortfall


@kernel
def _iterate(state: State) -> None:
    control, totals = state.control, state.totals
    control.origin = control.random
    position, move, cost = begin(state), draw_move(state), totals.cost
    ceiling = cost - state.settings.temperature * math.log(1 - uniform(state))
    control.ceiling = ceiling + _penalty(state) - sunk_cost(state)
    accepted = _rebuild(state, move, _prepare(state))
    if accepted and state.settings.absence_price > 0:
        ceiling = control.ceiling - _penalty(state) + sunk_cost(state)
    elif accepted:
        accepted = totals.short_trips == 0 and _change_in_missing(state) <= 0
        ceiling = NEVER if _change_in_missing(state) < 0 else ceiling
    state.moves[move].tried += 1
    if not (accepted and _is_within(state, ceiling)):
        rollback(state, position)
    elif abs(totals.cost - cost) > 1e-7:
        state.moves[move].improved += totals.cost < cost
        state.moves[move].gain += max(0.0, cost - totals.cost)
        if control.find_count < len(state.finds):
            find = state.finds[control.find_count]
            find.random, find.focus = control.origin, control.focus
            control.find_count += 1
        if state.settings.collecting:
            collect_trips(state)
    return_waiting(state)


@kernel
def _repeat(state: State, find: Find) -> None:
    """Begin an iteration as a scout began one that it kept."""
    control = state.control
    random, focus = control.random, control.focus
    control.random, control.focus = find.random, find.focus
    _iterate(state)
    control.random, control.focus = random, focus


@kernel
def is_better(state: State, best: State) -> bool:
    """Whether a plan is sound, and ranks above another as the rules compare them."""
    if state.totals.short_trips > 0:
        return False
    for rank in range(len(state.missing)):
        if state.missing[rank].amount != best.missing[rank].amount:
            return state.missing[rank].amount < best.missing[rank].amount
    return state.totals.cost < best.totals.cost - 1e-7


@kernel
def anneal(state: State, best: State, iterations: int) -> None:
    """Run some iterations, or until the goal is reached, keeping the best plan in `best`."""
    control = state.control
    list_waiting(state)
    control.find_count = 0
    copied_at = 0  # A copy costs as much as the plan is large, so a large one is copied less often.
    for iteration in range(iterations):
        if state.totals.missing <= state.settings.goal and state.totals.short_trips == 0:
            break
        move_focus(state)
        if iteration < control.hint_count:
            _repeat(state, state.hints[iteration])
        else:
            _iterate(state)
        control.iterations += 1
        if state.settings.audit:
            audit(state)
        if iteration >= copied_at + state.shape.demands // 100 and is_better(state, best):
            copy_plan(state, best)
            copied_at = iteration
    control.hint_count = 0
    if is_better(state, best):
        copy_plan(state, best)
