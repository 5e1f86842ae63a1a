"""Making stops, joining them into a vehicle's day, and taking them out again."""

from daybefore._search.kernels.basics.journal import edit, edit_stop, give_back, take
from daybefore._search.kernels.basics.travel import distant_leg, same_place
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.records.day import NEVER, NONE, SATELLITE, VehicleType
from daybefore._search.kernels.records.plan import (
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    ENFORCED,
    FREE,
    LATEST,
    LIFTED,
    LOADING,
    NO_LIMIT,
    PLANNED,
    STOPS,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.propagation import constrain, drop_arcs, invalidate


@inlined
def type_of(state: State, stop: Stop) -> VehicleType:
    """The type of the vehicle that makes a stop."""
    return state.types[state.vehicles[stop.vehicle].type]


@inlined
def holds_bay(state: State, stop: Stop) -> bool:
    """Whether a stop stands for a visit to a satellite."""
    if stop.kind == LOADING:
        return state.sites[stop.place].kind == SATELLITE
    return stop.kind == ARRIVAL


@kernel
def _set_limits(state: State, stop: Stop) -> None:
    """Derive a stop's work, waiting limits and windows from its kind, place and vehicle type."""
    kind = type_of(state, stop)
    stop.congestion = kind.profile if state.profiles[kind.profile].period_count > 0 else NONE
    stop.work, stop.linger, stop.wait, stop.window_count = 0.0, NEVER, NEVER, 0
    stop.floor, stop.ceiling = kind.shift_start, kind.shift_end
    if stop.kind == CUSTOMER:
        demand = state.demands[stop.demand]
        stop.work, stop.linger = demand.service_s, kind.linger_s
        stop.first_window, stop.window_count = demand.first_window, demand.window_count
        stop.floor, stop.ceiling = demand.opens, demand.closes
    elif stop.kind in (LOADING, ARRIVAL, DEPARTURE):
        site = state.sites[stop.place]
        if stop.kind == LOADING:
            stop.work, stop.wait = kind.load_s, site.max_wait
        elif stop.kind == ARRIVAL:
            stop.work, stop.linger, stop.wait = kind.unload_s, 0.0, 0.0
        else:
            stop.linger, stop.wait = 0.0, site.max_stay - kind.unload_s
        first, count = site.first_window[kind.tier], site.window_count[kind.tier]
        stop.first_window, stop.window_count = first, count
        stop.floor = state.windows[first].start
        stop.ceiling = state.windows[first + count - 1].end - stop.work


@kernel
def enter(state: State, index: int) -> None:
    """Fit a stop to its place and vehicle, with no times yet and no drive."""
    stop = edit_stop(state, index)
    _set_limits(state, stop)
    edit(state, state.vehicles[stop.vehicle]).busy += stop.work
    stop.metres, stop.drive, stop.parking = 0.0, 0.0, 0.0
    invalidate(state, index, EARLIEST)
    invalidate(state, index, LATEST)
    if holds_bay(state, stop):
        tier, use = type_of(state, stop).tier, edit(state, state.site_use[stop.place])
        stop.prev_here, stop.next_here = NONE, use.first_visit[tier]
        if stop.next_here != NONE:
            edit(state, state.stops[stop.next_here]).prev_here = index
        use.first_visit[tier] = index


@kernel
def withdraw(state: State, index: int) -> None:
    """Undo `enter`, and take the drive that leads to the stop off its vehicle's account."""
    stop = edit_stop(state, index)
    _set_drive(state, stop, 0.0, 0.0, 0.0)
    edit(state, state.vehicles[stop.vehicle]).busy -= stop.work
    if holds_bay(state, stop):
        if stop.next_here != NONE:
            edit(state, state.stops[stop.next_here]).prev_here = stop.prev_here
        if stop.prev_here != NONE:
            edit(state, state.stops[stop.prev_here]).next_here = stop.next_here
        else:
            use = edit(state, state.site_use[stop.place])
            use.first_visit[type_of(state, stop).tier] = stop.next_here


@kernel
def _set_drive(state: State, stop: Stop, metres: float, seconds: float, parking: float) -> None:
    vehicle = edit(state, state.vehicles[stop.vehicle])
    kind = state.types[vehicle.type]
    vehicle.metres += metres - stop.metres
    state.totals.cost += kind.per_metre * (metres - stop.metres)
    # A drive with no way fails in `retime`; adding it here would only cost the sum its digits.
    driving = (seconds if seconds < NEVER else 0.0) - (stop.drive if stop.drive < NEVER else 0.0)
    vehicle.busy += driving * state.profiles[kind.profile].quickest + parking - stop.parking
    stop.metres, stop.drive, stop.parking = metres, seconds, parking


@kernel
def blank_stop(state: State, index: int, kind: int, place: int, vehicle: int) -> Stop:
    """Reset a row to a stop that belongs to no trip, and has no neighbours."""
    stop = edit_stop(state, index)
    stop.kind, stop.place, stop.vehicle, stop.wait_limit = kind, place, vehicle, NO_LIMIT
    stop.prev = stop.next = stop.trip = stop.first_handover = stop.feed = stop.sibling = NONE
    return stop


@kernel
def new_stop(state: State, kind: int, place: int, vehicle: int, trip: int) -> int:
    """A stop other than a customer's, not yet joined to any other."""
    index = take(state, state.stops, STOPS)
    stop = blank_stop(state, index, kind, place, vehicle)
    stop.trip, stop.at[PLANNED] = trip, -NEVER
    enter(state, index)
    return index


@kernel
def join(state: State, first: int, second: int) -> None:
    """Make `second` follow `first`. A limit on waiting between them is left open."""
    before, after = edit_stop(state, first), edit_stop(state, second)
    before.next, after.prev = second, first
    kind = type_of(state, after)
    metres, seconds = distant_leg(state, kind, before.place, after.place)
    parking = kind.parking_s if after.kind == CUSTOMER else 0.0
    if parking > 0 and same_place(state.places[before.place], state.places[after.place]):
        parking = 0.0
    _set_drive(state, after, metres, seconds, parking)
    if after.kind == DEPARTURE:
        before.wait_limit = ENFORCED
    else:
        before.wait_limit = (
            LIFTED if before.linger < NEVER and holds_bay(state, after) else NO_LIMIT
        )
    if before.trip != NONE and after.trip != before.trip:
        edit(state, state.trips[before.trip]).last = first
    constrain(state, first)
    constrain(state, second)


@kernel
def insert_after(state: State, first: int, index: int) -> None:
    """Put a stop into a day."""
    before = edit_stop(state, first)
    second = before.next
    if state.stops[index].kind == CUSTOMER and before.wait_limit != ENFORCED:
        # A detour only tightens times, so none is forgotten: the new stop takes over as cause.
        after = edit_stop(state, second)
        if after.cause[EARLIEST] == first:
            after.cause[EARLIEST] = index
        if before.cause[LATEST] == second:
            before.cause[LATEST] = index
    else:
        drop_arcs(state, first, second)
    join(state, first, index)
    join(state, index, second)


@kernel
def discard(state: State, index: int) -> None:
    """Free a stop that no other refers to. A demand's first stop is kept for that demand."""
    withdraw(state, index)
    stop = edit_stop(state, index)
    stop.kind = FREE
    if index >= state.shape.demands:
        give_back(state, stop, index, STOPS)


@kernel
def take_out(state: State, index: int) -> None:
    """Remove a stop from its day, and join its neighbours."""
    first, second = state.stops[index].prev, state.stops[index].next
    drop_arcs(state, first, index)
    drop_arcs(state, index, second)
    discard(state, index)
    join(state, first, second)


@kernel
def move_to(state: State, index: int, place: int) -> None:
    """Change the place of a stop that has no handovers."""
    withdraw(state, index)
    stop = edit_stop(state, index)
    stop.place, stop.at[PLANNED] = place, -NEVER
    enter(state, index)
    if stop.prev != NONE:
        drop_arcs(state, stop.prev, index)
        join(state, stop.prev, index)
    if stop.next != NONE:
        drop_arcs(state, index, stop.next)
        join(state, index, stop.next)
