"""Taking demands out of a plan, together with every stop, trip and vehicle that they leave idle."""

from daybefore._search.kernels.basics.journal import edit, give_back
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.handovers import is_idle, unassign_truck
from daybefore._search.kernels.editing.loads import add_load
from daybefore._search.kernels.editing.stops import take_out, type_of
from daybefore._search.kernels.editing.trips import count_missing
from daybefore._search.kernels.editing.vehicles import follow_trips
from daybefore._search.kernels.records.day import NONE
from daybefore._search.kernels.records.plan import AHEAD, BEGUN, TRIPS, WAIT
from daybefore._search.kernels.records.state import State


@inlined
def _is_needless_wait(state: State, index: int) -> bool:
    return state.stops[index].kind == WAIT and state.stops[index].progress == AHEAD


@kernel
def drop_wait_after(state: State, index: int) -> None:
    """Remove the wait at a depot that follows a stop. It is added again if it is needed."""
    while _is_needless_wait(state, state.stops[index].next):
        take_out(state, state.stops[index].next)


@kernel
def drop_waits_around(state: State, trip: int) -> None:
    """Remove the waits at a depot before and after a trip."""
    drop_wait_after(state, state.trips[trip].last)
    before = state.stops[state.trips[trip].loading].prev
    if _is_needless_wait(state, before):
        take_out(state, before)


@kernel
def prune_trip(state: State, index: int) -> bool:
    """Remove a trip's unloading if it has no pickups, and the trip if it has nothing.

    What has begun stays. Returns whether the trip is gone.
    """
    trip = state.trips[index]
    if trip.unloading != NONE and trip.pickups == 0:
        take_out(state, trip.unloading)
        edit(state, trip).unloading = NONE
    loading = state.stops[trip.loading]
    if trip.last != trip.loading or loading.progress == BEGUN:
        return False
    owner, kind = loading.vehicle, type_of(state, loading)
    drop_waits_around(state, index)
    take_out(state, trip.loading)
    edit(state, trip).tier = NONE
    give_back(state, trip, index, TRIPS)
    edit(state, state.vehicles[owner]).trips -= 1
    state.totals.trips[kind.tier] -= 1
    state.totals.cost -= kind.per_trip
    follow_trips(state, owner)
    return True


@kernel
def prune_visit(state: State, arrival: int) -> None:
    """Remove a truck's stop if it moves nothing and is not pinned, and what that leaves idle."""
    stop = state.stops[arrival]
    owner, index = stop.vehicle, stop.trip
    trip = state.trips[index]
    if stop.first_handover == NONE and not is_idle(state, stop):
        take_out(state, stop.next)
        take_out(state, arrival)
        edit(state, trip).visits -= 1
    elif trip.unloading == NONE or trip.pickups > 0:
        return
    if not prune_trip(state, index):
        follow_trips(state, owner)


@kernel
def detach(state: State, customer: int) -> None:
    """Take a customer's freight off its truck, if it is on one."""
    if state.stops[customer].truck_stop != NONE:
        prune_visit(state, unassign_truck(state, customer))


@kernel
def _remove_customer(state: State, index: int) -> None:
    stop = state.stops[index]
    trip = stop.trip
    detach(state, index)
    take_out(state, index)
    add_load(state, index, stop.demand, -stop.pieces)
    if not prune_trip(state, trip):
        drop_waits_around(state, trip)


@kernel
def remove_demand(state: State, demand: int) -> None:
    """Take every part of a demand out of the plan."""
    index = demand
    while index != NONE:
        sibling = state.stops[index].sibling
        _remove_customer(state, index)
        index = sibling
    count_missing(state, demand, 1)
