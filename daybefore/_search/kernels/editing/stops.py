"""Making stops, joining them into a vehicle's day, and taking them out again."""

from daybefore._search.kernels.basics.journal import edit, edit_stop, give_back, take
from daybefore._search.kernels.basics.travel import distant_leg, same_place
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.editing.pauses import lift_breaks
from daybefore._search.kernels.records.day import (
    DEPOT,
    FREIGHTER,
    NEVER,
    NONE,
    SATELLITE,
    ZONE,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    ARRIVAL,
    CUSTOMER,
    DEPARTURE,
    EARLIEST,
    END,
    ENFORCED,
    FREE,
    LATEST,
    LIFTED,
    LOADING,
    NO_LIMIT,
    PLANNED,
    START,
    STOPS,
    UNLOADING,
    WAIT,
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
    if stop.kind in (LOADING, UNLOADING):
        return state.sites[stop.place].kind == SATELLITE
    return stop.kind == ARRIVAL


@inlined
def is_timed_arrival(state: State, stop: Stop) -> bool:
    """Whether a vehicle may not come to a stop as early as it likes."""
    return holds_bay(state, stop) or (stop.kind == UNLOADING and stop.wait == 0)


@inlined
def parking_s(state: State, kind: VehicleType, origin: int, target: int) -> float:
    """The time to park at a customer's place."""
    if kind.parking_s == 0 or same_place(state.places[origin], state.places[target]):
        return 0.0
    return kind.parking_s


@inlined
def work_at(state: State, kind: VehicleType, stop_kind: int, site: int) -> float:
    """How long a vehicle's LOADING or UNLOADING at a site takes."""
    site_kind = state.sites[site].kind
    is_work = site_kind == SATELLITE or (site_kind == ZONE and stop_kind == LOADING)
    return kind.load_s if is_work else 0.0


@kernel
def _set_site_limits(state: State, stop: Stop, kind: VehicleType) -> None:
    site = state.sites[stop.place]
    if stop.kind == ARRIVAL:
        stop.work, stop.linger, stop.wait = kind.unload_s, 0.0, 0.0
    elif stop.kind == DEPARTURE:
        stop.linger, stop.wait = 0.0, site.max_stay - kind.unload_s
    else:
        stop.work, stop.wait = work_at(state, kind, stop.kind, stop.place), site.max_wait
    if stop.kind == UNLOADING and site.kind == SATELLITE:
        stop.linger = 0.0
    elif stop.kind == UNLOADING:
        stop.wait = 0.0  # The vehicle must arrive inside the zone's hours.
    first, count = site.first_window[kind.tier], site.window_count[kind.tier]
    stop.first_window, stop.window_count = first, count
    stop.opens = state.windows[first].start
    stop.closes = state.windows[first + count - 1].end - stop.work


@kernel
def _set_limits(state: State, stop: Stop) -> None:
    """Derive a stop's work, waiting limits and windows from its kind, place and vehicle type."""
    kind = type_of(state, stop)
    stop.congestion = kind.profile if state.profiles[kind.profile].period_count > 0 else NONE
    stop.work, stop.linger, stop.wait, stop.window_count = 0.0, NEVER, NEVER, 0
    stop.opens, stop.closes = -NEVER, kind.shift_end
    if stop.kind == CUSTOMER:
        demand = state.demands[stop.demand]
        stop.work, stop.linger = demand.service_s, kind.linger_s
        stop.first_window, stop.window_count = demand.first_window, demand.window_count
        stop.opens, stop.closes = demand.opens, demand.closes
    elif stop.kind not in (START, END, WAIT) and state.sites[stop.place].kind != DEPOT:
        _set_site_limits(state, stop, kind)
    if stop.kind != END:
        stop.opens = max(stop.opens, state.vehicles[stop.vehicle].free_from)


@inlined
def change_price(state: State, demand: int, origin: int) -> float:
    """What it costs to give a demand to the freighter of that origin, and not to its usual one."""
    usual = state.demands[demand].usual_freighter
    return state.settings.change_price if usual != NONE and usual != origin else 0.0


@kernel
def _constrain_trucks_met(state: State, stop: Stop) -> None:
    """A freighter of another type may take longer to load, and its trucks must then stay longer."""
    index = stop.first_handover
    while index != NONE:
        constrain(state, state.stops[state.handovers[index].arrival].next)
        index = state.handovers[index].next


@kernel
def enter(state: State, index: int) -> None:
    """Fit a stop to its place and vehicle, with no times yet and no drive."""
    stop = edit_stop(state, index)
    _set_limits(state, stop)
    vehicle = edit(state, state.vehicles[stop.vehicle])
    vehicle.busy += stop.work
    stop.metres, stop.drive, stop.parking = 0.0, 0.0, 0.0
    invalidate(state, index, EARLIEST)
    invalidate(state, index, LATEST)
    if stop.kind == CUSTOMER:
        state.totals.cost += change_price(state, stop.demand, vehicle.origin)
    elif holds_bay(state, stop):
        tier, use = type_of(state, stop).tier, edit(state, state.site_use[stop.place])
        stop.prev_here, stop.next_here = NONE, use.first_visit[tier]
        if stop.next_here != NONE:
            edit(state, state.stops[stop.next_here]).prev_here = index
        use.first_visit[tier], state.marks[index].moved = index, True
        if tier == FREIGHTER:
            _constrain_trucks_met(state, stop)


@kernel
def withdraw(state: State, index: int) -> None:
    """Undo `enter`, and take the drive that leads to the stop off its vehicle's account."""
    stop = edit_stop(state, index)
    vehicle = edit(state, state.vehicles[stop.vehicle])
    if vehicle.breaks_placed:
        lift_breaks(state, stop.vehicle)
    _set_drive(state, stop, 0.0, 0.0, 0.0)
    vehicle.busy -= stop.work
    if stop.kind == CUSTOMER:
        state.totals.cost -= change_price(state, stop.demand, vehicle.origin)
    elif holds_bay(state, stop):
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
    stop.prev = stop.next = stop.trip = stop.first_handover = stop.truck_stop = NONE
    stop.sibling = stop.pause = stop.origin = NONE
    stop.progress, stop.merged = AHEAD, False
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
    """Make `second` follow `first`. A limit on waiting between them is left lifted."""
    before, after = edit_stop(state, first), edit_stop(state, second)
    if state.vehicles[after.vehicle].breaks_placed:
        lift_breaks(state, after.vehicle)
    before.next, after.prev = second, first
    kind = type_of(state, after)
    metres, seconds = distant_leg(state, kind, before.place, after.place)
    parking = parking_s(state, kind, before.place, after.place) if after.kind == CUSTOMER else 0.0
    merged = before.kind == UNLOADING and before.place == after.place and holds_bay(state, after)
    if merged != after.merged:  # It needs a bay of its own again, even where its time stays.
        after.merged, state.marks[second].moved = merged, True
    # A merged loading starts with the unloading, so it takes that stop's work back.
    _set_drive(state, after, metres, seconds, -before.work if after.merged else parking)
    if after.kind == DEPARTURE:
        before.wait_limit = ENFORCED
    else:
        is_limited = before.linger < NEVER and is_timed_arrival(state, after)
        before.wait_limit = LIFTED if is_limited else NO_LIMIT
    if before.trip != NONE and after.trip != before.trip:
        edit(state, state.trips[before.trip]).last = first
    constrain(state, first)
    constrain(state, second)


@kernel
def _inherit_forecast(state: State, first: int, index: int) -> None:
    """Until the forecast is worked out again, a new stop goes by that of the stop before it."""
    forecast = edit(state, state.forecasts[index])
    copy_bytes(row_address(forecast), address_of(state.forecasts, first), row_size(forecast))
    forecast.stamp, forecast.risk, forecast.time = state.control.clock, 0.0, -NEVER


@kernel
def insert_after(state: State, first: int, index: int) -> None:
    """Put a stop into a day."""
    before = edit_stop(state, first)
    if state.vehicles[before.vehicle].breaks_placed:
        lift_breaks(state, before.vehicle)
    second = before.next
    if state.stops[index].kind == CUSTOMER and before.wait_limit != ENFORCED:
        # A detour only tightens times, so none is invalid: the new stop takes over as cause.
        after = edit_stop(state, second)
        if after.cause[EARLIEST] == first:
            after.cause[EARLIEST] = index
        if before.cause[LATEST] == second:
            before.cause[LATEST] = index
    else:
        drop_arcs(state, first, second)
    join(state, first, index)
    join(state, index, second)
    if state.shape.has_forecast:
        _inherit_forecast(state, first, index)


@kernel
def discard(state: State, index: int) -> None:
    """Free a stop that no other refers to. A demand's first stop is kept for that demand."""
    withdraw(state, index)
    stop = edit_stop(state, index)
    if state.shape.has_forecast and stop.kind == CUSTOMER:
        state.totals.risk -= state.forecasts[index].risk
        edit(state, state.forecasts[index]).risk = 0.0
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
    """Change the place of a stop that has no hand-overs."""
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


@kernel
def give_to(state: State, index: int, after: int) -> None:
    """Have a stop follow one of another day. The caller mends both days' other joints."""
    withdraw(state, index)
    state.stops[index].vehicle = state.stops[after].vehicle
    enter(state, index)
    join(state, after, index)
