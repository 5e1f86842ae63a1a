"""Making any plan valid by taking out what breaks it, and filling it up again."""

from daybefore._search.kernels.basics.journal import begin, edit
from daybefore._search.kernels.basics.random_numbers import uniform
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.removal import (
    add_pending,
    choose,
    choose_trip,
    choose_visit,
    remove_demand,
    remove_visit_if_idle,
)
from daybefore._search.kernels.editing.stops import enter, holds_bay, join, withdraw
from daybefore._search.kernels.editing.trips import is_served
from daybefore._search.kernels.editing.vehicles import follow_trips
from daybefore._search.kernels.insertion.best_first import finish, insert_demand
from daybefore._search.kernels.insertion.recreate import sort_by_key
from daybefore._search.kernels.loop.missing import list_waiting
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    END,
    LOADING,
    TRIPS,
    UNPINNED,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import invalidate_all, retime
from daybefore._search.kernels.timetable.bays import settle
from daybefore._search.kernels.timetable.time_costs import (
    BY_BOUNDS,
    EXACTLY,
    price_time,
    recount_cost,
)


@kernel
def _first_idle_visit(state: State, vehicle: int) -> int:
    index = state.vehicles[vehicle].start if state.vehicles[vehicle].used else NONE
    while index != NONE:
        if state.stops[index].kind == ARRIVAL and state.stops[index].first_handover == NONE:
            break
        index = state.stops[index].next
    return index


@kernel
def unpin(state: State, vehicle: int) -> None:
    """Free a vehicle's times, and remove what only its pin kept in the plan."""
    index = state.vehicles[vehicle].start
    while index != NONE:
        stop = state.stops[index]
        withdraw(state, index)
        enter(state, index)
        if stop.prev != NONE:
            join(state, stop.prev, index)
        index = stop.next
    edit(state, state.vehicles[vehicle]).pin = UNPINNED
    if state.vehicles[vehicle].trips == 0:
        follow_trips(state, vehicle)
    while _first_idle_visit(state, vehicle) != NONE:
        remove_visit_if_idle(state, _first_idle_visit(state, vehicle))


@kernel
def _choose_freight(state: State, index: int) -> None:
    """Choose the customers that a stop is there for."""
    stop = state.stops[index]
    if stop.kind == CUSTOMER:
        choose(state, index)
    elif stop.kind == ARRIVAL:
        choose_visit(state, index)
    elif stop.kind == LOADING:
        choose_trip(state, index, NONE)


@kernel
def _evict_chosen(state: State) -> None:
    for position in range(state.control.chosen_count):
        state.chosen[position] = state.stops[state.chosen[position]].demand
    for position in range(state.control.chosen_count):
        if is_served(state, state.chosen[position]):
            remove_demand(state, state.chosen[position])
    state.control.chosen_count = 0


@kernel
def _evict_around(state: State, index: int) -> None:
    """Take out the freight of a stop that cannot be made, or of the nearest stop that has any.

    A pinned vehicle with nothing to give up there loses its pin instead.
    """
    stop = state.stops[index]
    vehicle, backwards = stop.vehicle, stop.kind in (END, DEPARTURE)
    while stop.kind not in (CUSTOMER, ARRIVAL) and not holds_bay(state, stop):
        index = stop.prev if backwards else stop.next
        if index == NONE:
            break
        stop = state.stops[index]
    if index != NONE:
        _choose_freight(state, index)
    if state.control.chosen_count == 0:
        unpin(state, vehicle)
    _evict_chosen(state)


@kernel
def evict_vehicle(state: State, vehicle: int) -> None:
    """Take out all that a vehicle carries."""
    begin(state)
    index = state.vehicles[vehicle].start
    while index != NONE:
        if state.stops[index].kind != LOADING:
            _choose_freight(state, index)
        index = state.stops[index].next
    _evict_chosen(state)


@kernel
def _short_trip(state: State) -> int:
    """The loading of the trip that is furthest below its least load, or NONE."""
    worst, shortfall = NONE, 0.0
    for index in range(state.pools[TRIPS].used):
        if state.trips[index].shortfall > shortfall:
            worst, shortfall = index, state.trips[index].shortfall
    return worst


@kernel
def evict_trip(state: State, trip: int) -> None:
    """Take out all that a trip carries."""
    begin(state)
    index = state.stops[state.trips[trip].loading].next
    while state.stops[index].trip == trip:
        _choose_freight(state, index)
        index = state.stops[index].next
    _evict_chosen(state)


@kernel
def make_valid(state: State, allow_short_trips: bool) -> None:
    """Work out all times afresh, and evict until the plan is valid."""
    state.control.careful, state.control.chosen_count = True, 0
    while True:
        begin(state)
        invalidate_all(state)
        if not (retime(state) and finish(state) and settle(state)):
            _evict_around(state, state.control.failed_stop)
        elif state.totals.short_trips > 0 and not allow_short_trips:
            evict_trip(state, _short_trip(state))
        else:
            break
    price_time(state, EXACTLY if state.settings.exact_timing else BY_BOUNDS)
    recount_cost(state)


@kernel
def fill(state: State, thorough: bool) -> None:
    """Insert each missing demand where it costs least: by priority, then roughly by closing time.

    If `thorough`, one that finds no place nearby is offered every place.
    """
    control = state.control
    list_waiting(state)
    control.pending_count, control.banned_site, control.careful = 0, NONE, True
    for position in range(control.waiting_count):
        demand = state.demands[state.waiting[position]]
        add_pending(state, state.waiting[position], True)
        state.pending[position].key = (
            demand.rank * 1e11 + demand.closes + state.tuning.disorder_s * uniform(state)
        )
    sort_by_key(state.pending, control.pending_count)
    for position in range(control.pending_count):
        begin(state)
        state.request.new_trip = False
        demand_index = state.pending[position].number
        if not insert_demand(state, demand_index, NEVER / 2, False) and thorough:
            insert_demand(state, demand_index, NEVER / 2, True)
        price_time(state, EXACTLY if state.settings.exact_timing else BY_BOUNDS)
