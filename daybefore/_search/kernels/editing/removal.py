"""Taking demands out of a plan, together with every stop, trip and vehicle that they leave idle."""

from daybefore._search.kernels.basics.journal import edit, give_back
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.handovers import unfeed
from daybefore._search.kernels.editing.loads import add_load
from daybefore._search.kernels.editing.stops import take_out, type_of
from daybefore._search.kernels.editing.trips import count_missing, is_served
from daybefore._search.kernels.editing.vehicles import follow_trips
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import CUSTOMER, DEPOT_WAIT, ROUTE_PINNED, TRIPS
from daybefore._search.kernels.records.state import State


@kernel
def drop_rest_after(state: State, index: int) -> None:
    """Remove the wait at a depot that follows a stop. `gaps` adds one again if it is needed."""
    while state.stops[state.stops[index].next].kind == DEPOT_WAIT:
        take_out(state, state.stops[index].next)


@kernel
def drop_rests_around(state: State, trip: int) -> None:
    """Remove the waits at a depot before and after a trip."""
    drop_rest_after(state, state.trips[trip].last)
    before = state.stops[state.trips[trip].loading].prev
    if state.stops[before].kind == DEPOT_WAIT:
        take_out(state, before)


@kernel
def remove_trip(state: State, index: int) -> None:
    """Remove a trip that has only its loading left."""
    loading = state.trips[index].loading
    owner, kind = state.stops[loading].vehicle, type_of(state, state.stops[loading])
    drop_rests_around(state, index)
    take_out(state, loading)
    give_back(state, state.trips[index], index, TRIPS)
    edit(state, state.vehicles[owner]).trips -= 1
    state.totals.trips[kind.tier] -= 1
    state.totals.cost -= kind.per_trip
    follow_trips(state, owner)


@kernel
def remove_visit_if_idle(state: State, arrival: int) -> None:
    """Remove a truck's stop that brings nothing, unless its route is pinned."""
    stop = state.stops[arrival]
    owner, index = stop.vehicle, stop.trip
    if stop.first_handover != NONE or state.vehicles[owner].pin >= ROUTE_PINNED:
        return
    take_out(state, stop.next)
    take_out(state, arrival)
    trip = edit(state, state.trips[index])
    trip.visits -= 1
    if trip.visits == 0:
        remove_trip(state, index)
    else:
        follow_trips(state, owner)


@kernel
def detach(state: State, customer: int) -> None:
    """Take a customer's freight off its truck, if it is on one."""
    if state.stops[customer].feed != NONE:
        remove_visit_if_idle(state, unfeed(state, customer))


@kernel
def _remove_customer(state: State, index: int) -> None:
    stop = state.stops[index]
    trip, demand, pieces = stop.trip, stop.demand, stop.pieces
    detach(state, index)
    take_out(state, index)
    add_load(state, trip, demand, -pieces)
    if state.trips[trip].items == 0:
        remove_trip(state, trip)
    else:
        drop_rests_around(state, trip)


@kernel
def remove_demand(state: State, demand: int) -> None:
    """Take every part of a demand out of the plan."""
    index = demand
    while index != NONE:
        sibling = state.stops[index].sibling
        _remove_customer(state, index)
        index = sibling
    count_missing(state, demand, 1)


@kernel
def add_pending(state: State, demand: int, was_waiting: bool) -> None:
    """List a demand among those to insert."""
    entry = state.pending[state.control.pending_count]
    entry.number, entry.was_waiting = demand, was_waiting
    state.control.pending_count += 1


@kernel
def choose(state: State, customer: int) -> None:
    """List a customer stop for a later step, since removal would break the lists being walked."""
    if state.control.chosen_count < len(state.chosen):
        state.chosen[state.control.chosen_count] = customer
        state.control.chosen_count += 1


@kernel
def choose_trip(state: State, loading: int, feed: int) -> None:
    """Choose the customers after a freighter's loading: those of one feed, or with NONE, all."""
    index = state.stops[loading].next
    while state.stops[index].kind == CUSTOMER:
        if feed == NONE or state.stops[index].feed == feed:
            choose(state, index)
        index = state.stops[index].next


@kernel
def choose_visit(state: State, arrival: int) -> None:
    """Choose the customers whose freight a truck's stop brings."""
    link = state.stops[arrival].first_handover
    while link != NONE:
        choose_trip(state, state.handovers[link].loading, arrival)
        link = state.handovers[link].next_of_arrival


@kernel
def _note_ruined(state: State, trip: int) -> None:
    count = state.control.ruined_count
    if count < len(state.ruined) and (count == 0 or state.ruined[count - 1] != trip):
        state.ruined[count] = trip
        state.control.ruined_count += 1


@kernel
def remove_chosen(state: State, spared: int) -> None:
    """Move the chosen customers' demands, but for one, from the plan to the pending list."""
    for position in range(state.control.chosen_count):
        state.chosen[position] = state.stops[state.chosen[position]].demand
    for position in range(state.control.chosen_count):
        demand = state.chosen[position]
        if demand != spared and is_served(state, demand) and not state.demands[demand].locked:
            _note_ruined(state, state.stops[demand].trip)
            remove_demand(state, demand)
            add_pending(state, demand, False)
    state.control.chosen_count = 0
