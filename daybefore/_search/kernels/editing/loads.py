"""What each trip carries: sizes, products, release times and least loads."""

from daybefore._search.kernels.basics.journal import edit
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import type_of
from daybefore._search.kernels.records.day import NONE, SIZE_TOLERANCE, ZONE
from daybefore._search.kernels.records.plan import ARRIVAL, CUSTOMER, EARLIEST, Trip
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, invalidate


@inlined
def _first_load(state: State, trip: int) -> int:
    return trip * (state.shape.units + state.shape.products)


@kernel
def _clashes(state: State, trip: int, product: int) -> bool:
    shape = state.shape
    for other in range(shape.products):
        aboard = state.loads[_first_load(state, trip) + shape.units + other].amount > 0
        if aboard and state.clashes[product * shape.products + other]:
            return True
    return False


@inlined
def room_left(state: State, type_index: int, trip: int, unit: int) -> float:
    """What a type could take in one unit on top of a trip's load, or with NONE, when empty."""
    room = state.capacities[type_index * state.shape.units + unit]
    return room if trip == NONE else room - state.loads[_first_load(state, trip) + unit].amount


@inlined
def pieces_that_fit(state: State, type_index: int, trip: int, demand: int, wanted: int) -> int:
    """How many of the wanted pieces a trip can take. With `trip` NONE, it is an empty one."""
    units = state.shape.units
    for unit in range(units):
        room = room_left(state, type_index, trip, unit) + SIZE_TOLERANCE
        size = state.piece_sizes[demand * units + unit]
        if size > room:
            return 0
        if size * wanted > room:
            wanted = int(room / size)
    if not state.carries[type_index * state.shape.demands + demand]:
        return 0
    product = state.demands[demand].product
    return 0 if product != NONE and trip != NONE and _clashes(state, trip, product) else wanted


@kernel
def within_capacity(state: State, type_index: int, trip: int) -> bool:
    """Whether a type could take a trip's load."""
    for unit in range(state.shape.units):
        if room_left(state, type_index, trip, unit) < -SIZE_TOLERANCE:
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
    if least > 0 and trip.items > 0:
        shortfall = 1.5
        for unit in range(state.shape.units):
            needed = least * state.capacities[type_index * state.shape.units + unit]
            load = state.loads[_first_load(state, index) + unit].amount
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
def _note_releases(state: State, trip: Trip, loading: int, feed: int) -> None:
    """Count the releases of those customers after a loading that have a given feed."""
    stop = state.stops[state.stops[loading].next]
    while stop.kind == CUSTOMER:
        if stop.feed == feed:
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
        link = state.stops[visit].first_handover
        while link != NONE:
            _note_releases(state, trip, state.handovers[link].loading, visit)
            link = state.handovers[link].next_of_arrival
        visit = state.stops[state.stops[visit].next].next


@kernel
def add_load(state: State, index: int, demand_index: int, pieces: int) -> None:
    """Put pieces on a trip, or with a negative number, account for pieces that have left it."""
    trip, demand = edit(state, state.trips[index]), state.demands[demand_index]
    units, first, step = state.shape.units, _first_load(state, index), 1 if pieces > 0 else -1
    for unit in range(units):
        size = pieces * state.piece_sizes[demand_index * units + unit]
        edit(state, state.loads[first + unit]).amount += size
    if demand.product != NONE:
        edit(state, state.loads[first + units + demand.product]).amount += step
    trip.items += step
    trip.zone_bound += step if demand.zone != NONE else 0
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
