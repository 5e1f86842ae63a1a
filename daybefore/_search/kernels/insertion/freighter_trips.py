"""Candidates that serve a demand on a trip of its own, by a freighter in use or by a new one."""

from daybefore._search.kernels.basics.random_numbers import below
from daybefore._search.kernels.compiler.jit import kernel
from daybefore._search.kernels.editing.loads import may_carry
from daybefore._search.kernels.editing.stops import change_price, holds_bay
from daybefore._search.kernels.editing.trips import next_trip_boundary
from daybefore._search.kernels.editing.vehicles import (
    drive_price,
    fixed_price,
    homes_of,
    is_spare,
    may_call,
    may_end,
    may_start,
    nearest_depot,
    nearest_end,
)
from daybefore._search.kernels.insertion.candidates import Step, add_bound, may_add_trip
from daybefore._search.kernels.insertion.detours import (
    LOAD,
    SERVE,
    UNLOAD,
    describe_site,
    price_detour,
)
from daybefore._search.kernels.insertion.freighter_stops import (
    add_freighter_candidate,
    describe_unloading,
    may_transfer_at,
    pieces_to_take,
    sources_to_try,
)
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    FREIGHTER,
    NEVER,
    NONE,
    SATELLITE,
    TOLERANCE_S,
    VehicleType,
)
from daybefore._search.kernels.records.plan import AHEAD, CUSTOMER, EARLIEST, VEHICLES, Stop
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Candidate
from daybefore._search.kernels.time_bounds.arcs import room_after, wait_limits_around
from daybefore._search.kernels.timetable.forecast import risk_of_delay
from daybefore._search.kernels.timetable.waiting_limits import wait_price

_MOST_VEHICLES = 200  # That even a wide insertion tries.
_LONGER_SHIFT_WINS = 1e-10
_UNSEEN_RELIEF = 0.2  # The late stops that the ruin may have saved, and the limit does not show.


@kernel
def _describe_trip(state: State, kind: VehicleType, site: int, then: int) -> tuple[int, int]:
    """Describe a trip for the requested demand alone, through a site. Returns its rows."""
    demand = state.demands[state.request.demand]
    if demand.is_pickup:
        describe_unloading(state, kind, site, then)
        return SERVE, UNLOAD
    loading = describe_site(state, LOAD, kind, site, kind.load_s)
    loading.opens = max(loading.opens, demand.release)
    return LOAD, SERVE


@kernel
def _list_lone_trip(
    state: State, cost: float, pieces: int, type_index: int, site: int, origin: int
) -> Candidate:
    """List the trip that was just priced. One for a pickup begins where the vehicle is."""
    is_pickup = state.demands[state.request.demand].is_pickup
    cost += state.types[type_index].per_trip
    candidate = add_freighter_candidate(state, cost, state.request.risk, pieces, site, type_index)
    transfer = state.new_stops[UNLOAD if is_pickup else LOAD]
    candidate.early, candidate.late = transfer.early, transfer.late
    candidate.loading_site = origin if is_pickup else site
    return candidate


@kernel
def _waits_price(state: State, before: Stop, site: int) -> float:
    """What the waits before and after a new trip cost, where the freighter may not linger."""
    after, type_index = state.stops[before.next], state.vehicles[before.vehicle].type
    served, price = state.new_stops[SERVE], 0.0
    leave, reach = wait_limits_around(state, before)
    if before.linger < NEVER and state.sites[site].kind == SATELLITE:
        arrive = state.new_stops[LOAD].early - state.sites[site].max_wait
        price += wait_price(state, type_index, (before.place, site), leave, arrive)
    if holds_bay(state, after):
        leave = served.closes + served.work + state.types[type_index].linger_s
        price += wait_price(state, type_index, (served.place, after.place), leave, reach)
    return price


@kernel
def _list_trips_after(state: State, index: int, pieces: int) -> None:
    """List a new trip right after a stop, through each source."""
    before, demand = state.stops[index], state.demands[state.request.demand]
    after, vehicle = state.stops[before.next], state.vehicles[before.vehicle]
    kind, room = state.types[vehicle.type], room_after(state, before)
    load_s = 0.0 if demand.is_pickup else kind.load_s
    if max(room[0] + load_s, demand.opens) + demand.service_s > room[1] + TOLERANCE_S:
        return
    least = load_s + demand.service_s + 0.9 * after.drive * state.profiles[kind.profile].quickest
    if after.progress != AHEAD or (room[1] - room[0] < least and not state.request.wide):
        return
    if state.shape.has_forecast:
        risk = risk_of_delay(state, index, load_s + demand.service_s) - _UNSEEN_RELIEF
        if risk * state.settings.late_price > state.request.limit:
            return
    origin, detour = before.place, 0.0
    if demand.is_pickup and before.kind == CUSTOMER:
        if not state.request.wide:
            return
        origin = nearest_depot(state, vehicle.type, (before.place, demand.place))[0]
        if origin == NONE:
            return
        detour = drive_price(state, kind, before.place, origin)
    for source in range(*sources_to_try(state, state.tuning.sources_scanned)):
        site = state.sources[source]
        if not (may_call(state, vehicle.type, site) and may_transfer_at(state, site)):
            continue
        rows = _describe_trip(state, kind, site, before.next)
        cost = price_detour(state, kind, index, rows, (origin, after.place), room) + detour
        if cost >= NEVER:
            continue
        if kind.linger_s < NEVER and not demand.is_pickup:
            cost += _waits_price(state, before, site)
        cost += change_price(state, state.request.demand, vehicle.origin)
        _list_lone_trip(state, cost, pieces, vehicle.type, site, origin).after = index


@kernel
def _list_vehicle(state: State, index: int) -> bool:
    """List new trips on one freighter. False if it was seen before, or can make none."""
    vehicle, demand = state.vehicles[index], state.demands[state.request.demand]
    if state.vehicle_marks[index] == state.control.scan:
        return False
    state.vehicle_marks[index] = state.control.scan
    if not may_add_trip(state, vehicle, FREIGHTER):
        return False
    pieces = pieces_to_take(state, vehicle.type, NONE)
    stop = vehicle.start if pieces > 0 else NONE
    while stop != NONE:
        _list_trips_after(state, stop, pieces)
        if state.stops[state.stops[stop].next].at[EARLIEST] > demand.closes:
            break
        stop = next_trip_boundary(state, stop)
    return pieces > 0


@kernel
def list_freighter_trips(state: State, _: int) -> bool:
    """List new trips on the neighbours' freighters, and then on others."""
    state.control.scan += 1
    width, used = state.shape.neighbours, state.pools[VEHICLES].used
    left = _MOST_VEHICLES if state.request.wide else state.tuning.vehicles_scanned
    if used > left:
        for step in range(min(width, left)):
            stop = state.stops[state.near_in_space[state.request.demand * width + step]]
            if stop.kind == CUSTOMER and _list_vehicle(state, stop.vehicle):
                left -= 1
    offset = below(state, used)
    for step in range(used):
        left -= _list_vehicle(state, (offset + step) % used)
        if left <= 0:
            break
    return True


@kernel
def day_ends(state: State, type_index: int, depot: int, last_place: int) -> tuple[int, int]:
    """Where a new freighter from a depot would start and end its day; NONE where it cannot."""
    if not may_start(state, type_index, depot):
        return NONE, NONE
    if state.types[type_index].ends_at == ENDS_ANYWHERE:
        return depot, nearest_end(state, type_index, last_place, NONE)
    return depot, (depot if may_end(state, type_index, depot) else NONE)


@kernel
def _list_new_freighter(state: State, type_index: int, site: int, pieces: int) -> None:
    """List a new freighter of a type that calls at a site, from its best depot."""
    kind = state.types[type_index]
    rows, shift = _describe_trip(state, kind, site, NONE), (kind.shift_start, kind.shift_end)
    last_place, best, best_cost = state.new_stops[rows[1]].place, (NONE, NONE), NEVER
    for depot in range(*homes_of(state, FREIGHTER)):
        ends = day_ends(state, type_index, depot, last_place)
        cost = NEVER if ends[1] == NONE else price_detour(state, kind, NONE, rows, ends, shift)
        if cost < best_cost:
            best, best_cost = ends, cost
    if best_cost < NEVER:
        cost = price_detour(state, kind, NONE, rows, best, shift) + fixed_price(state, kind)
        cost += change_price(state, state.request.demand, NONE)
        candidate = _list_lone_trip(state, cost, pieces, type_index, site, best[0])
        candidate.after, candidate.depot = NONE, best[0]
        candidate.price -= _LONGER_SHIFT_WINS * (shift[1] - shift[0])
        if type_index == state.control.favoured_type[FREIGHTER]:
            candidate.price *= 0.01


@kernel
def list_new_freighters(state: State, _: int) -> bool:
    """List a new freighter of each type, through each source."""
    for type_index in range(len(state.types)):
        if state.types[type_index].tier != FREIGHTER or not is_spare(state, type_index):
            continue
        pieces = pieces_to_take(state, type_index, NONE)
        for source in range(*sources_to_try(state, state.tuning.sources_scanned)):
            site = state.sources[source]
            if pieces > 0 and may_call(state, type_index, site) and may_transfer_at(state, site):
                _list_new_freighter(state, type_index, site, pieces)
    return True


@kernel
def list_trip_bounds(state: State) -> None:
    """List what a new trip and a new freighter cost at least."""
    demand = state.demands[state.request.demand]
    trip = freighter = NEVER
    for type_index in range(len(state.types)):
        kind = state.types[type_index]
        if kind.tier == FREIGHTER and may_carry(state, type_index, state.request.demand):
            metres = demand.remoteness
            seconds = metres * state.profiles[kind.profile].seconds_per_metre
            seconds += kind.load_s + kind.parking_s + demand.service_s
            price = kind.per_trip + metres * kind.per_metre + seconds * kind.per_second
            if kind.max_trips > 1 or state.request.wide:
                trip = min(trip, price)
            if is_spare(state, type_index):
                freighter = min(freighter, price + fixed_price(state, kind))
    add_bound(state, Step.FREIGHTER_TRIPS.value, trip)
    if demand.pinned_vehicle[FREIGHTER] == NONE:
        add_bound(state, Step.NEW_FREIGHTERS.value, freighter)
