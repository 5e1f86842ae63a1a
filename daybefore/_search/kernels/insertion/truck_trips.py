"""Offers to bring the current offer's freight on a new trip, by a truck in use or by a new one."""

from daybefore._search.kernels.basics.random_numbers import below
from daybefore._search.kernels.basics.travel import arrival, distant_leg
from daybefore._search.kernels.basics.windows import next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.trips import next_trip_boundary
from daybefore._search.kernels.editing.vehicles import fixed_price, is_spare, may_call, nearest_end
from daybefore._search.kernels.insertion.candidates import (
    CURRENT,
    FIND_TRUCKS,
    NEW_TRUCK,
    NEW_TRUCK_TRIP,
    READY,
    add_bound,
    add_offer,
    has_reserves,
    stretch,
    time_price,
)
from daybefore._search.kernels.insertion.truck_stops import (
    may_ride,
    meeting,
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
    EARLIEST,
    END,
    LATEST,
    ROUTE_PINNED,
    START,
    VEHICLES,
)
from daybefore._search.kernels.records.state import State


@inlined
def _zones(state: State) -> tuple[int, int]:
    zone = state.demands[state.request.demand].zone
    return (0, state.shape.zones) if zone == NONE else (zone, zone + 1)


@kernel
def _lone_trip(
    state: State, kind: VehicleType, zone: int, ends: tuple[int, int], room: tuple[float, float]
) -> tuple[float, float, float]:
    """A trip from a zone to the satellite alone, between two places and two times.

    Returns its metres and seconds, and the first moment at which it is over, or NEVER.
    """
    site, source = state.offers[CURRENT].site, state.sites[zone]
    metres_in, seconds_in = distant_leg(state, kind, ends[0], zone)
    time = arrival(state, kind, (ends[0], zone), seconds_in, room[0])
    time = max(time, state.demands[state.request.demand].release)
    time = next_opening(
        state, source.first_window[TRUCK], source.window_count[TRUCK], time, kind.load_s
    )
    metres, seconds = distant_leg(state, kind, zone, site)
    arrive, leave = meeting(
        state, kind, arrival(state, kind, (zone, site), seconds, time + kind.load_s)
    )
    if arrive == NEVER:
        return 0.0, 0.0, NEVER
    metres_out, seconds_out = distant_leg(state, kind, site, ends[1])
    done = arrival(state, kind, (site, ends[1]), seconds_out, leave)
    total = seconds_in + kind.load_s + seconds + kind.unload_s + seconds_out
    return (
        metres_in + metres + metres_out,
        total,
        (done if done <= room[1] + TOLERANCE_S else NEVER),
    )


@kernel
def _offer_break(state: State, index: int, zone: int, pieces: int) -> None:
    """Offer a new trip from a zone, right after a stop."""
    current, before = state.offers[CURRENT], state.stops[index]
    after, vehicle = state.stops[before.next], state.vehicles[before.vehicle]
    kind, origin, target, homeward = (
        state.types[vehicle.type],
        before.place,
        next_place(state, before),
        0.0,
    )
    if before.kind == START:  # The day would begin at this zone, and may have to end there.
        origin, end = zone, state.stops[vehicle.end]
        if after.kind == END and kind.ends_at != ENDS_ANYWHERE:
            target = zone
        elif kind.ends_at != ENDS_ANYWHERE:
            homeward = distant_leg(state, kind, state.stops[end.prev].place, zone)[0] - end.metres
    room = (before.at[EARLIEST], after.at[LATEST])
    metres, seconds, done = _lone_trip(state, kind, zone, (origin, target), room)
    metres, seconds = metres + homeward - after.metres, seconds - after.drive
    if done == NEVER or not has_reserves(kind, vehicle, metres, kind.load_s):
        return
    cost = kind.per_trip + metres * kind.per_metre
    if kind.timed:
        seconds = max(seconds, stretch(state, vehicle, current.late - seconds / 2, done))
        cost += time_price(state, kind, metres, seconds, (current.early, current.late))
    offer = add_offer(state, READY, current.cost + cost, pieces)
    offer.feed, offer.truck_after, offer.zone = NEW_TRUCK_TRIP, index, zone


@kernel
def _offer_truck(state: State, index: int) -> bool:
    """Offer new trips on one truck. False if it can make none."""
    vehicle, current = state.vehicles[index], state.offers[CURRENT]
    kind = state.types[vehicle.type]
    if not vehicle.used or kind.tier != TRUCK or vehicle.trips >= kind.max_trips:
        return False
    pieces = pieces_to_bring(state, vehicle.type, NONE)
    if pieces == 0 or vehicle.pin >= ROUTE_PINNED or not may_ride(state, vehicle):
        return False
    stop = vehicle.start if may_call(state, vehicle.type, current.site) else NONE
    while (
        stop != NONE and state.stops[stop].at[EARLIEST] + kind.load_s <= current.late + TOLERANCE_S
    ):
        after = state.stops[state.stops[stop].next]
        if after.at[LATEST] + TOLERANCE_S >= current.early - state.sites[current.site].storage:
            for zone in range(*_zones(state)):
                if may_call(state, vehicle.type, zone):
                    _offer_break(state, stop, zone, pieces)
        stop = next_trip_boundary(state, stop)
    return True


@kernel
def offer_new_truck_trips(state: State) -> None:
    """Offer new trips on the trucks in use, and a bound on a new truck."""
    used, bound = state.pools[VEHICLES].used, NEVER
    for type_index in range(len(state.types)):
        kind = state.types[type_index]
        if kind.tier == TRUCK and is_spare(state, type_index):
            bound = min(bound, fixed_price(state, kind) + kind.per_trip)
    left = used if state.request.wide else 2 * state.tuning.vehicles_scanned
    offset = below(state, used)
    for step in range(used):
        if left > 0 and _offer_truck(state, (offset + step) % used):
            left -= 1
    if state.demands[state.request.demand].pinned_vehicle[TRUCK] == NONE:
        add_bound(state, FIND_TRUCKS, bound)


@kernel
def _offer_new_truck(state: State, type_index: int, zone: int, pieces: int) -> None:
    current, kind, end = state.offers[CURRENT], state.types[type_index], zone
    if kind.ends_at == ENDS_ANYWHERE:
        end = nearest_end(state, type_index, current.site, zone)
    shift = (kind.shift_start, kind.shift_end)
    metres, seconds, done = _lone_trip(state, kind, zone, (zone, end), shift)
    if done < NEVER and metres <= kind.range + 1e-7:
        cost = fixed_price(state, kind) + kind.per_trip + metres * kind.per_metre
        cost += time_price(state, kind, metres, seconds, (current.early, current.late))
        offer = add_offer(state, READY, current.cost + cost, pieces)
        offer.feed, offer.truck_type, offer.zone = NEW_TRUCK, type_index, zone
        if type_index == state.control.favoured_type[TRUCK]:
            offer.price -= 0.99 * cost


@kernel
def offer_new_trucks(state: State) -> None:
    """Offer a new truck of each type, from each zone that has the freight."""
    current = state.offers[CURRENT]
    for type_index in range(len(state.types)):
        if state.types[type_index].tier != TRUCK or not is_spare(state, type_index):
            continue
        pieces = pieces_to_bring(state, type_index, NONE)
        if pieces > 0 and may_call(state, type_index, current.site):
            for zone in range(*_zones(state)):
                if may_call(state, type_index, zone):
                    _offer_new_truck(state, type_index, zone, pieces)
