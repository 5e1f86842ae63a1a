"""Candidates that carry the current one's freight on a new trip, by a truck in use or a new one."""

from daybefore._search.kernels.basics.random_numbers import below
from daybefore._search.kernels.basics.travel import distant_leg
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.trips import next_trip_boundary
from daybefore._search.kernels.editing.vehicles import (
    fixed_price,
    is_spare,
    may_call,
    nearest_end,
    starts_anywhere,
)
from daybefore._search.kernels.insertion.candidates import (
    CURRENT,
    NEW_TRUCK,
    NEW_TRUCK_TRIP,
    Step,
    add_bound,
    add_candidate,
    may_add_trip,
)
from daybefore._search.kernels.insertion.detours import (
    LOAD_TRUCK,
    MEET,
    UNLOAD_TRUCK,
    describe_site,
    price_detour,
)
from daybefore._search.kernels.insertion.truck_stops import (
    describe_meeting,
    next_place,
    pieces_to_bring,
)
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    NEVER,
    NONE,
    TOLERANCE_S,
    TRUCK,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    AHEAD,
    DEPARTURE,
    EARLIEST,
    END,
    LATEST,
    START,
    VEHICLES,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.pauses import free_at

_MOST_VEHICLES = 200  # That even a wide insertion tries.


@inlined
def _zones(state: State) -> tuple[int, int]:
    zone = state.demands[state.request.demand].zone
    return (0, state.shape.zones) if zone == NONE else (zone, zone + 1)


@kernel
def _describe_trip(state: State, kind: VehicleType, start: int, zone: int) -> tuple[int, int]:
    """Describe a trip from a zone to the satellite alone, and for a pickup back to `zone`."""
    demand = state.demands[state.request.demand]
    loading = describe_site(state, LOAD_TRUCK, kind, start, kind.load_s)
    loading.opens = max(loading.opens, demand.release)
    describe_meeting(state, kind)
    if not demand.is_pickup:
        return LOAD_TRUCK, MEET
    describe_site(state, UNLOAD_TRUCK, kind, zone, 0.0)
    return LOAD_TRUCK, UNLOAD_TRUCK


@kernel
def _list_trip_after(state: State, index: int, zone: int, pieces: int) -> None:
    """List a new trip that serves a zone, right after a stop."""
    before, is_pickup = state.stops[index], state.demands[state.request.demand].is_pickup
    after, vehicle = state.stops[before.next], state.vehicles[before.vehicle]
    kind, moves_start = (
        state.types[vehicle.type],
        before.kind == START and starts_anywhere(state, vehicle),
    )
    stays = is_pickup and before.kind != DEPARTURE and not moves_start
    start = before.place if stays else zone
    rows, homeward = _describe_trip(state, kind, start, zone), 0.0
    origin, target = before.place, next_place(state, before, state.new_stops[rows[1]].place)
    if moves_start:  # The day would begin at this zone, and may have to end there.
        origin, end = zone, state.stops[vehicle.end]
        if after.kind == END and kind.ends_at != ENDS_ANYWHERE:
            target = zone
        elif kind.ends_at != ENDS_ANYWHERE:
            homeward = distant_leg(state, kind, state.stops[end.prev].place, zone)[0] - end.metres
    room = (free_at(state, before, before.at[EARLIEST]), after.at[LATEST])
    cost = price_detour(state, kind, index, rows, (origin, target), room)
    cost += kind.per_trip + homeward * kind.per_metre
    candidate = add_candidate(state, Step.READY.value, cost, state.request.risk, pieces)
    candidate.truck_way, candidate.truck_after = NEW_TRUCK_TRIP, index
    candidate.zone, candidate.return_zone = start, zone


@kernel
def _list_truck(state: State, index: int) -> bool:
    """List new trips on one truck. False if it can make none."""
    vehicle, current = state.vehicles[index], state.candidates[CURRENT]
    pieces = (
        pieces_to_bring(state, vehicle.type, NONE) if may_add_trip(state, vehicle, TRUCK) else 0
    )
    if pieces == 0:
        return False
    stop = vehicle.start if may_call(state, vehicle.type, current.site) else NONE
    storage = state.sites[current.site].storage
    begin_by = current.late + storage - state.types[vehicle.type].load_s + TOLERANCE_S
    while stop != NONE and state.stops[stop].at[EARLIEST] <= begin_by:
        after = state.stops[state.stops[stop].next]
        if after.at[LATEST] + TOLERANCE_S >= current.early - storage and after.progress == AHEAD:
            for zone in range(*_zones(state)):
                if may_call(state, vehicle.type, zone):
                    _list_trip_after(state, stop, zone, pieces)
        stop = next_trip_boundary(state, stop)
    return True


@kernel
def list_truck_trips(state: State, _: int) -> bool:
    """List new trips on the trucks in use, and a bound on a new truck."""
    used, bound = state.pools[VEHICLES].used, NEVER
    for type_index in range(len(state.types)):
        kind = state.types[type_index]
        if kind.tier == TRUCK and is_spare(state, type_index):
            bound = min(bound, fixed_price(state, kind) + kind.per_trip)
    left = _MOST_VEHICLES if state.request.wide else 2 * state.tuning.vehicles_scanned
    offset = below(state, used)
    for step in range(used):
        left -= _list_truck(state, (offset + step) % used)
        if left <= 0:
            break
    if state.demands[state.request.demand].pinned_vehicle[TRUCK] == NONE:
        add_bound(state, Step.NEW_TRUCKS.value, bound)
    return True


@kernel
def _list_new_truck(state: State, type_index: int, zone: int, pieces: int) -> None:
    kind, is_pickup = state.types[type_index], state.demands[state.request.demand].is_pickup
    home = end = zone if kind.home == NONE else kind.home
    start = home if is_pickup else zone
    rows = _describe_trip(state, kind, start, zone)
    if kind.ends_at == ENDS_ANYWHERE:
        end = nearest_end(state, type_index, state.new_stops[rows[1]].place, home)
    cost = price_detour(state, kind, NONE, rows, (home, end), (kind.shift_start, kind.shift_end))
    cost += fixed_price(state, kind) + kind.per_trip
    candidate = add_candidate(state, Step.READY.value, cost, 0.0, pieces)
    candidate.truck_way, candidate.truck_type = NEW_TRUCK, type_index
    candidate.zone, candidate.return_zone = start, zone
    if type_index == state.control.favoured_type[TRUCK]:
        candidate.price -= 0.99 * cost


@kernel
def list_new_trucks(state: State, _: int) -> bool:
    """List a new truck of each type, for each zone that has the freight or takes it."""
    current = state.candidates[CURRENT]
    for type_index in range(len(state.types)):
        if state.types[type_index].tier != TRUCK or not is_spare(state, type_index):
            continue
        pieces = pieces_to_bring(state, type_index, NONE)
        if pieces > 0 and may_call(state, type_index, current.site):
            for zone in range(*_zones(state)):
                if may_call(state, type_index, zone):
                    _list_new_truck(state, type_index, zone, pieces)
    return True
