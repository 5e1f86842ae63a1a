"""Adding trips, truck stops and customers to a plan. `removal` is the way back."""

from daybefore._search.kernels.basics.journal import edit, edit_stop, take
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.loads import add_load
from daybefore._search.kernels.editing.stops import (
    blank_stop,
    enter,
    insert_after,
    new_stop,
    type_of,
)
from daybefore._search.kernels.records.day import NEVER, NONE
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    END,
    FREE,
    LOADING,
    PLANNED,
    STOPS,
    TRIPS,
    UNLOADING,
    Stop,
    Trip,
)
from daybefore._search.kernels.records.state import State


@inlined
def is_served(state: State, demand: int) -> bool:
    """Whether a demand is in the plan."""
    return state.stops[demand].kind != FREE


@inlined
def next_trip_boundary(state: State, index: int) -> int:
    """From one stop after which a new trip could begin, to the next such stop, or NONE."""
    after = state.stops[index].next
    stop = state.stops[after]
    if stop.kind == END:
        return NONE
    return state.trips[stop.trip].last if stop.kind == LOADING else after


@inlined
def last_customer(state: State, trip: Trip) -> int:
    """The stop of a trip after which its pickups are unloaded, or would be."""
    return trip.last if trip.unloading == NONE else state.stops[trip.unloading].prev


@inlined
def transfer_stop(state: State, customer: Stop) -> int:
    """Where a customer's freight is loaded on its freighter, or for a pickup, unloaded."""
    trip = state.trips[customer.trip]
    return trip.unloading if state.demands[customer.demand].is_pickup else trip.loading


@kernel
def count_missing(state: State, demand: int, step: int) -> None:
    """Account for a demand that has left the plan (1) or entered it (-1)."""
    edit(state, state.missing[state.demands[demand].rank]).amount += step
    state.totals.missing += step


@kernel
def add_trip(state: State, after: int, site: int) -> int:
    """Begin an empty trip after a stop. Returns its loading."""
    index, kind = take(state, state.trips, TRIPS), type_of(state, state.stops[after])
    trip, owner = edit(state, state.trips[index]), state.stops[after].vehicle
    trip.release, trip.shortfall, trip.unloading, trip.tier = 0.0, 0.0, NONE, kind.tier
    trip.items = trip.pickups = trip.last_released = trip.visits = trip.zone_bound = 0
    trip.loading = new_stop(state, LOADING, site, owner, index)
    insert_after(state, after, trip.loading)
    edit(state, state.vehicles[owner]).trips += 1
    state.totals.trips[kind.tier] += 1
    state.totals.cost += kind.per_trip
    return trip.loading


@kernel
def add_unloading(state: State, index: int, site: int) -> int:
    """End a trip with a stop to unload its pickups. Returns that stop."""
    trip = edit(state, state.trips[index])
    trip.unloading = new_stop(state, UNLOADING, site, state.stops[trip.last].vehicle, index)
    insert_after(state, trip.last, trip.unloading)
    return trip.unloading


@kernel
def add_visit(state: State, after: int, satellite: int) -> int:
    """Add a stop at a satellite to a truck's trip. Returns its arrival."""
    owner, trip = state.stops[after].vehicle, state.stops[after].trip
    arrival = new_stop(state, ARRIVAL, satellite, owner, trip)
    insert_after(state, after, arrival)
    insert_after(state, arrival, new_stop(state, DEPARTURE, satellite, owner, trip))
    edit(state, state.trips[trip]).visits += 1
    return arrival


@kernel
def add_customer(state: State, after: int, demand: int, pieces: int) -> int:
    """Add a stop for some pieces of a demand to a freighter's trip, with no truck yet."""
    is_first = not is_served(state, demand)
    index = demand if is_first else take(state, state.stops, STOPS)
    before = state.stops[after]
    stop = blank_stop(state, index, CUSTOMER, state.demands[demand].place, before.vehicle)
    stop.trip, stop.demand, stop.pieces = before.trip, demand, pieces
    if is_first:
        count_missing(state, demand, -1)
    else:
        head = edit_stop(state, demand)
        stop.at[PLANNED] = -NEVER
        stop.sibling, head.sibling = head.sibling, index
    enter(state, index)
    insert_after(state, after, index)
    add_load(state, index, demand, pieces)
    return index
