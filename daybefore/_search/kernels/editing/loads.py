"""What each trip carries: sizes, products, release times and least loads."""

from daybefore._search.kernels.basics.journal import edit
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import type_of
from daybefore._search.kernels.records.day import NEVER, NONE, SIZE_TOLERANCE, ZONE
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, EARLIEST, Trip
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, invalidate


@inlined
def _load_cell(state: State, trip: int, is_pickup: bool, unit: int) -> int:
    shape = state.shape
    return trip * shape.load_width + (shape.units + shape.products if is_pickup else 0) + unit


@inlined
def _product_cell(state: State, trip: int, product: int) -> int:
    return trip * state.shape.load_width + state.shape.units + product


@inlined
def load_of(state: State, trip: int, is_pickup: bool, unit: int) -> float:
    """All that a trip delivers in one unit, or all that it picks up."""
    return state.loads[_load_cell(state, trip, is_pickup, unit)].amount


@inlined
def capacity(state: State, type_index: int, unit: int) -> float:
    """What a type can have aboard in one unit."""
    return state.capacities[type_index * state.shape.units + unit] + SIZE_TOLERANCE


@inlined
def may_carry(state: State, type_index: int, demand: int) -> bool:
    """Whether a type may carry a demand's product."""
    return state.carries[state.types[type_index].family * state.shape.demands + demand]


@kernel
def _clashes(state: State, trip: int, product: int) -> bool:
    for other in range(state.shape.products):
        aboard = state.loads[_product_cell(state, trip, other)].amount > 0
        if aboard and state.clashes[product * state.shape.products + other]:
            return True
    return False


@inlined
def pieces_that_fit(state: State, type_index: int, trip: int, demand: int, wanted: int) -> int:
    """How many of the wanted pieces a trip can take. With `trip` NONE, it is an empty one.

    Only the freight that goes the same way counts here; see `fits_along`.
    """
    units, is_pickup = state.shape.units, state.shape.has_pickups
    is_pickup = is_pickup and state.demands[demand].is_pickup
    for unit in range(units):
        room = capacity(state, type_index, unit)
        room -= 0.0 if trip == NONE else load_of(state, trip, is_pickup, unit)
        size = state.piece_sizes[demand * units + unit]
        if size > room:
            return 0
        if size * wanted > room:
            wanted = int(room / size)
    if not may_carry(state, type_index, demand):
        return 0
    product = state.demands[demand].product
    return 0 if product != NONE and trip != NONE and _clashes(state, trip, product) else wanted


@kernel
def _peak_load(state: State, trip: int, unit: int, first: int, last: int) -> float:
    """The most that is aboard on leaving the stops of a trip from `first` to `last`."""
    index, load, peak = state.trips[trip].loading, load_of(state, trip, False, unit), -NEVER
    while True:
        load += state.load_changes[index * state.shape.units + unit].amount
        if index == first or peak > -NEVER:
            peak = max(peak, load)
        if index == last:
            return peak
        index = state.stops[index].next


@kernel
def fits_along(state: State, after: int, demand: int, pieces: int) -> bool:
    """Whether a trip with freight both ways has room all along for pieces served after a stop."""
    index = state.stops[after].trip
    trip, type_index = state.trips[index], state.vehicles[state.stops[after].vehicle].type
    is_pickup = state.demands[demand].is_pickup
    first, last = (after, int(trip.last)) if is_pickup else (int(trip.loading), after)
    for unit in range(state.shape.units):
        room = capacity(state, type_index, unit)
        room -= pieces * state.piece_sizes[demand * state.shape.units + unit]
        both = load_of(state, index, False, unit) + load_of(state, index, True, unit)
        if both > room and _peak_load(state, index, unit, first, last) > room:
            return False
    return True


@kernel
def within_capacity(state: State, type_index: int, index: int) -> bool:
    """Whether a type could take what a trip has aboard at every point."""
    trip = state.trips[index]
    for unit in range(state.shape.units):
        room, load = capacity(state, type_index, unit), load_of(state, index, False, unit)
        if trip.pickups > 0 and load + load_of(state, index, True, unit) > room:
            load = _peak_load(state, index, unit, trip.loading, trip.last)
        if load > room:
            return False
    return True


@kernel
def measure_shortfall(state: State, index: int) -> None:
    """Bring a trip's distance from its least load up to date.

    It is 0 once the load is reached, and jumps there, so that the last step is worth the most.
    """
    trip = edit(state, state.trips[index])
    type_index = state.vehicles[state.stops[trip.loading].vehicle].type
    least, shortfall = state.types[type_index].min_load, 0.0
    if least > 0 and trip.items > trip.pickups:
        shortfall = 1.5
        for unit in range(state.shape.units):
            needed = least * state.capacities[type_index * state.shape.units + unit]
            load = load_of(state, index, False, unit)
            if needed > 0:
                gap = 0.0 if load + SIZE_TOLERANCE >= needed else 1.5 - load / needed
                shortfall = min(shortfall, gap)
    state.totals.shortfall += shortfall - trip.shortfall
    state.totals.short_trips += int(shortfall > 0) - int(trip.shortfall > 0)
    trip.shortfall = shortfall


@kernel
def _note_release(trip: Trip, release: float) -> None:
    if release > trip.release:
        trip.release, trip.last_released = release, 0
    if release == trip.release:
        trip.last_released += 1


@kernel
def _note_releases(state: State, trip: Trip, loading: int, truck_stop: int) -> None:
    """Count the releases of those customers after a loading that have a given truck stop."""
    stop = state.stops[state.stops[loading].next]
    while stop.kind == CUSTOMER:
        if stop.truck_stop == truck_stop:
            _note_release(trip, state.demands[stop.demand].release)
        stop = state.stops[stop.next]


@kernel
def recount_release(state: State, index: int) -> None:
    """Work out afresh when all of a trip's freight is available at its zone."""
    trip = edit(state, state.trips[index])
    trip.release, trip.last_released = 0.0, 0
    invalidate(state, trip.loading, EARLIEST)
    if state.sites[state.stops[trip.loading].place].kind != ZONE:
        return
    _note_releases(state, trip, trip.loading, NONE)
    visit = state.stops[trip.loading].next
    while state.stops[visit].kind == ARRIVAL:
        handover = state.stops[visit].first_handover
        while handover != NONE:
            _note_releases(state, trip, state.handovers[handover].freighter_stop, visit)
            handover = state.handovers[handover].next_of_arrival
        visit = state.stops[state.stops[visit].next].next


@kernel
def add_load(state: State, stop: int, demand_index: int, pieces: int) -> None:
    """Have a trip carry pieces to or from a stop of it. A negative number takes them off."""
    index, demand = state.stops[stop].trip, state.demands[demand_index]
    trip, units, step = edit(state, state.trips[index]), state.shape.units, 1 if pieces > 0 else -1
    for unit in range(units):
        size = pieces * state.piece_sizes[demand_index * units + unit]
        edit(state, state.loads[_load_cell(state, index, demand.is_pickup, unit)]).amount += size
        if state.shape.has_pickups:
            change = edit(state, state.load_changes[stop * units + unit])
            change.amount += size if demand.is_pickup else -size
    if demand.product != NONE:
        edit(state, state.loads[_product_cell(state, index, demand.product)]).amount += step
    trip.items += step
    if demand.is_pickup:
        trip.pickups += step
    elif demand.zone != NONE:
        trip.zone_bound += step
    loading = state.stops[trip.loading]
    if type_of(state, loading).min_load > 0:
        measure_shortfall(state, index)
    if demand.release > 0 and state.sites[loading.place].kind == ZONE:
        if step > 0:
            if demand.release > loading.at[EARLIEST]:
                constrain(state, trip.loading)
            _note_release(trip, demand.release)
        elif demand.release == trip.release:
            trip.last_released -= 1
            if trip.last_released <= 0:
                recount_release(state, index)
