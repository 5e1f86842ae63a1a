"""Making any plan valid by taking out what breaks it, and filling it up again."""

from daybefore._search.kernels.basics.heap import sort_by_key
from daybefore._search.kernels.basics.journal import (
    begin,
    checkpoint,
    edit,
    edit_stop,
    free_journal,
)
from daybefore._search.kernels.basics.neighbours import neighbour
from daybefore._search.kernels.basics.random_numbers import uniform
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.choosing import (
    add_pending,
    choose,
    choose_transfer,
    choose_trip,
    choose_visit,
)
from daybefore._search.kernels.editing.pauses import lift_breaks
from daybefore._search.kernels.editing.removal import prune_trip, prune_visit, remove_demand
from daybefore._search.kernels.editing.stops import enter, holds_bay, join, withdraw
from daybefore._search.kernels.editing.trips import is_served
from daybefore._search.kernels.editing.vehicles import follow_trips
from daybefore._search.kernels.insertion.best_first import insert_demand
from daybefore._search.kernels.loop.missing import list_waiting
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import (
    AHEAD,
    APPROACHED,
    ARRIVAL,
    BEGUN,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    END,
    FREE,
    LOADING,
    ROUTE_PINNED,
    STOPS,
    TRIPS,
    UNLOADING,
    UNPINNED,
    VEHICLES,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import invalidate_all, retime, rollback
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.finishing import finish
from daybefore._search.kernels.timetable.objective import price_plan, recount_cost

_NEIGHBOURS_LIFTED = 4


@kernel
def _first_idle_stop(state: State, vehicle: int) -> int:
    """A vehicle's first truck stop that moves nothing, or first trip that needs pruning."""
    index = state.vehicles[vehicle].start if state.vehicles[vehicle].used else NONE
    while index != NONE:
        stop = state.stops[index]
        if stop.kind == ARRIVAL and stop.first_handover == NONE:
            break
        if stop.kind == LOADING and state.trips[stop.trip].last == index:
            break
        index = stop.next
    return index


@kernel
def _turn_away(state: State, owner: int) -> bool:
    """Drop a truck's stop that moves nothing, if only its being on the way there has kept it."""
    index = _first_idle_stop(state, owner)
    if index == NONE or state.vehicles[owner].pin >= ROUTE_PINNED:
        return False
    if state.stops[index].progress != APPROACHED:
        return False
    edit_stop(state, index).progress = AHEAD
    prune_visit(state, index)
    return True


@kernel
def unpin(state: State, owner: int) -> None:
    """Free a vehicle's times, and remove what only its pin kept in the plan."""
    if _turn_away(state, owner):
        return
    lift_breaks(state, owner)
    vehicle = edit(state, state.vehicles[owner])
    index = vehicle.start
    while index != NONE:
        stop = edit_stop(state, index)
        vehicle.busy -= 0.0 if stop.pause == NONE else state.pauses[index].duration
        stop.progress, stop.pause = AHEAD, NONE
        withdraw(state, index)
        enter(state, index)
        if stop.prev != NONE:
            join(state, stop.prev, index)
        index = stop.next
    vehicle.pin = UNPINNED
    follow_trips(state, owner)
    index = _first_idle_stop(state, owner)
    while index != NONE:
        if state.stops[index].kind == ARRIVAL:
            prune_visit(state, index)
        else:
            prune_trip(state, state.stops[index].trip)
        index = _first_idle_stop(state, owner)


@kernel
def _choose_freight(state: State, index: int) -> None:
    """Choose the customers that a stop is there for."""
    stop = state.stops[index]
    if stop.kind == CUSTOMER:
        choose(state, index)
    elif stop.kind == ARRIVAL:
        choose_visit(state, index)
    elif stop.kind in (LOADING, UNLOADING):
        choose_transfer(state, index, NONE)


@kernel
def _evict_chosen(state: State) -> None:
    for position in range(state.control.chosen_count):
        state.chosen[position] = state.stops[state.chosen[position]].demand
    for position in range(state.control.chosen_count):
        if is_served(state, state.chosen[position]):
            remove_demand(state, state.chosen[position])
    state.control.chosen_count = 0


@inlined
def _is_fixed(state: State, stop: Stop) -> bool:
    is_met = stop.kind == DEPARTURE and state.stops[stop.prev].progress == BEGUN
    return stop.progress == BEGUN or is_met or state.vehicles[stop.vehicle].pin >= ROUTE_PINNED


@kernel
def _stop_to_blame(state: State) -> int:
    """The stop that failed, or if its time is fixed, the nearest free stop that forces it."""
    index, cause = state.control.failed_stop, state.control.failed_because
    for _ in range(state.pools[STOPS].used if _is_fixed(state, state.stops[index]) else 0):
        if cause == NONE or state.stops[cause].kind == FREE:
            break
        if not _is_fixed(state, state.stops[cause]):
            return cause
        cause = state.stops[cause].cause[EARLIEST]
    return index


@kernel
def _evict_around(state: State, index: int) -> None:
    """Take out the freight of a stop that cannot be made, or of the nearest stop that has any.

    A pinned vehicle with nothing to give up there loses its pin instead.
    """
    stop = state.stops[index]
    vehicle, backwards = stop.vehicle, stop.kind in (END, DEPARTURE, UNLOADING)
    while index != NONE and state.control.chosen_count == 0:
        stop = state.stops[index]
        if stop.kind in (CUSTOMER, ARRIVAL, UNLOADING) or holds_bay(state, stop):
            _choose_freight(state, index)
            if stop.kind == ARRIVAL:
                break
        index = stop.prev if backwards else stop.next
    if state.control.chosen_count > 0:
        _evict_chosen(state)
    elif state.vehicles[vehicle].pin != UNPINNED:
        unpin(state, vehicle)
    else:
        evict_vehicle(state, vehicle)


@kernel
def evict_vehicle(state: State, vehicle: int) -> None:
    """Take out all that a vehicle carries."""
    begin(state)
    index = state.vehicles[vehicle].start
    while index != NONE:
        if state.stops[index].kind == LOADING:
            choose_trip(state, state.stops[index].trip)
        index = state.stops[index].next
    _evict_chosen(state)
    if state.vehicles[vehicle].used and state.vehicles[vehicle].pin == UNPINNED:
        unpin(state, vehicle)


@kernel
def _short_trip(state: State) -> int:
    """The trip that is furthest below its least load, or NONE."""
    worst, shortfall = NONE, 0.0
    for index in range(state.pools[TRIPS].used):
        if state.trips[index].shortfall > shortfall:
            worst, shortfall = index, state.trips[index].shortfall
    return worst


@kernel
def evict_trip(state: State, trip: int) -> None:
    """Take out all that a trip carries."""
    begin(state)
    choose_trip(state, trip)
    _evict_chosen(state)


@kernel
def make_valid(state: State, allow_short_trips: bool) -> None:
    """Work out all times afresh, and evict until the plan is valid."""
    control = state.control
    control.careful, control.repairing, control.chosen_count = True, True, 0
    # Each round takes out a demand or lifts a pin.
    for _ in range(state.shape.demands + 3 * state.pools[VEHICLES].used + 1):
        begin(state)
        invalidate_all(state)
        if not (retime(state) and finish(state) and settle(state)):
            free_journal(state)
            _evict_around(state, _stop_to_blame(state))
        elif state.totals.short_trips > 0 and not allow_short_trips:
            evict_trip(state, _short_trip(state))
        else:
            free_journal(state)
            control.repairing = False
            price_plan(state)
            recount_cost(state)
            return
    raise RuntimeError("The search could not make its starting plan valid.")


@kernel
def _insert_with_breaks_lifted(state: State, demand: int) -> bool:
    """Insert a demand among neighbours whose breaks may move, and whose days may grow."""
    position = checkpoint(state)
    for step in range(min(state.shape.neighbours, _NEIGHBOURS_LIFTED + 1)):
        stop = state.stops[neighbour(state, demand, step, False)]
        if stop.kind == CUSTOMER:
            lift_breaks(state, stop.vehicle)
            if stop.truck_stop != NONE:
                lift_breaks(state, state.stops[stop.truck_stop].vehicle)
    if retime(state) and insert_demand(state, demand, NEVER / 2, False):
        return True
    rollback(state, position)
    return False


@kernel
def fill(state: State, thorough: bool) -> None:
    """Insert each missing demand where it costs least: by priority, then roughly by closing time.

    If `thorough`, one that finds no place nearby is tried in every place.
    """
    control = state.control
    list_waiting(state)
    control.pending_count, control.ruined_count = 0, 0
    control.banned_site, control.careful = NONE, True
    for position in range(control.waiting_count):
        demand = state.demands[state.waiting[position]]
        add_pending(state, state.waiting[position], True)
        state.pending[position].key = (
            demand.rank * 1e11 + demand.closes + state.tuning.disorder_s * uniform(state)
        )
    sort_by_key(state.pending, control.pending_count)
    for position in range(control.pending_count):
        begin(state)
        state.request.new_trip, state.request.price_limit = False, NEVER
        index = state.pending[position].number
        is_in = state.shape.has_breaks and _insert_with_breaks_lifted(state, index)
        if not (is_in or insert_demand(state, index, NEVER / 2, False)) and thorough:
            insert_demand(state, index, NEVER / 2, True)
        price_plan(state)
