"""Putting the pending demands back, one by one, in an order drawn at random."""

from daybefore._search.kernels.basics.heap import sort_by_key
from daybefore._search.kernels.basics.random_numbers import chance, uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.insertion.best_first import insert_demand
from daybefore._search.kernels.records.day import FREIGHTER, NEVER, TRUCK
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.timetable.objective import objective


@kernel
def _order_key(state: State, index: int, order: float) -> float:
    """SISR's orders, with their weights: at random, the largest, the farthest, the nearest;
    and for windows, the narrowest, the first to open, the last to close."""
    demand = state.demands[index]
    if order < 4:
        return uniform(state)
    if order < 8:
        return -demand.bulk
    if order < 11:
        return -demand.remoteness if order < 10 else demand.remoteness
    if order < 13:
        return demand.closes - demand.opens + uniform(state)
    return (demand.opens if order < 15 else -demand.closes) + uniform(state)


@kernel
def order_pending(state: State) -> None:
    """Sort the pending demands. Those that were missing mostly go first, to claim a place."""
    order, waiting_first = 17 * uniform(state), chance(state, 0.7)
    for position in range(state.control.pending_count):
        entry = state.pending[position]
        entry.key = _order_key(state, entry.number, order)
        if entry.was_waiting and waiting_first:
            entry.key = state.demands[entry.number].rank + uniform(state) - 1e12
    sort_by_key(state.pending, state.control.pending_count)


@kernel
def absence_price(state: State, demand: int) -> float:
    """What leaving a demand out costs. It grows each time that the demand finds no place."""
    levels_below = len(state.missing) - 1 - state.demands[demand].rank
    weight = 1 + state.absences[demand] * state.tuning.absence_growth
    return state.settings.absence_price * weight * 8.0 ** min(levels_below, 6)


@kernel
def sunk_cost(state: State) -> float:
    """The part of the fixed costs that a move can neither save nor be charged."""
    fleets, sunk = state.totals.vehicles, state.settings.sunk
    return fleets[TRUCK] * sunk[TRUCK] + fleets[FREIGHTER] * sunk[FREIGHTER]


@kernel
def headroom(state: State) -> float:
    """How much dearer the plan may get before this iteration is sure to refuse it."""
    return min(state.control.ceiling + sunk_cost(state) - objective(state), NEVER / 2)


@kernel
def recreate(state: State, saved: float) -> bool:
    """Insert the pending demands. False as soon as the plan is all but sure to be refused.

    Those still to come are taken to cost a share of what was `saved` by taking them out.
    """
    control, soft = state.control, state.settings.absence_price > 0
    may_miss = 0
    for position in range(control.pending_count):
        may_miss += state.pending[position].was_waiting
    to_come = control.pending_count - may_miss
    least_each = state.tuning.least_share * max(0.0, saved) / max(1, to_come)
    for position in range(control.pending_count):
        to_come -= not state.pending[position].was_waiting
        demand = state.pending[position].number
        state.request.price_limit = absence_price(state, demand) if soft else NEVER
        limit = min(headroom(state) - to_come * least_each, state.request.price_limit)
        state.request.new_trip = control.opens_trip and position == 0
        wide = state.pending[position].was_waiting and chance(state, 0.02)
        if insert_demand(state, demand, limit, wide):
            continue
        if soft:
            control.ceiling -= absence_price(state, demand)
            if headroom(state) < to_come * least_each:
                return False
        else:
            may_miss -= 1
            if may_miss < 0 and (len(state.missing) == 1 or control.ceiling < NEVER):
                return False
    return True
