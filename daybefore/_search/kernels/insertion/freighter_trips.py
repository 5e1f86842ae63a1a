"""Offers to deliver a demand on a trip of its own, by a freighter in use or by a new one."""

from daybefore._search.kernels.basics.random_numbers import below
from daybefore._search.kernels.basics.travel import arrival, departure, distant_leg
from daybefore._search.kernels.basics.windows import next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.stops import holds_bay
from daybefore._search.kernels.editing.trips import next_trip_boundary
from daybefore._search.kernels.editing.vehicles import (
    fixed_price,
    homes_of,
    is_spare,
    may_call,
    may_end,
    may_start,
    nearest_end,
)
from daybefore._search.kernels.insertion.candidates import (
    FIND_FREIGHTERS,
    FIND_TRIPS,
    add_offer,
    has_reserves,
    stretch,
    time_price,
)
from daybefore._search.kernels.insertion.freighter_stops import (
    add_freighter_offer,
    may_load_at,
    parking_s,
    pieces_to_take,
    service_span,
)
from daybefore._search.kernels.records.day import (
    ENDS_ANYWHERE,
    FREIGHTER,
    NEVER,
    NONE,
    SATELLITE,
    TOLERANCE_S,
)
from daybefore._search.kernels.records.plan import CUSTOMER, DAY_PINNED, EARLIEST, VEHICLES
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.time_bounds.arcs import reach_of_bond, room_after
from daybefore._search.kernels.timetable.waiting_limits import rest_price


@inlined
def _sources(state: State) -> tuple[int, int]:
    demand = state.demands[state.request.demand]
    everywhere = state.request.wide or state.request.only_site != NONE
    most = demand.source_count if everywhere else state.tuning.sources_scanned
    return demand.first_source, demand.first_source + min(demand.source_count, most)


@kernel
def _lone_trip(
    state: State, type_index: int, site: int, ends: tuple[int, int], room: tuple[float, float]
) -> tuple[float, float, float, float, float]:
    """A trip from `site` for the demand alone, between two places and two times.

    Returns its metres and seconds, the loading's first and last start, and the first moment
    at which it is over. If it does not fit, the first start is NEVER.
    """
    kind, demand = state.types[type_index], state.demands[state.request.demand]
    place, source = demand.place, state.sites[site]
    metres_in, seconds_in = distant_leg(state, kind, ends[0], site)
    early = arrival(state, kind, (ends[0], site), seconds_in, room[0])
    first, count = source.first_window[FREIGHTER], source.window_count[FREIGHTER]
    early = next_opening(state, first, count, max(early, demand.release), kind.load_s)
    if early > demand.closes:
        return 0.0, 0.0, NEVER, 0.0, 0.0
    metres, seconds = distant_leg(state, kind, site, place)
    metres_out, seconds_out = distant_leg(state, kind, place, ends[1])
    parking = parking_s(state, kind, site, place)
    served, last = service_span(
        state,
        arrival(state, kind, (site, place), seconds, early + kind.load_s) + parking,
        departure(state, kind, (place, ends[1]), seconds_out, room[1]),
    )
    if served > last + TOLERANCE_S:
        return 0.0, 0.0, NEVER, 0.0, 0.0
    late = departure(state, kind, (site, place), seconds, last - parking) - kind.load_s
    total = seconds_in + kind.load_s + seconds + parking + demand.service_s + seconds_out
    done = served + demand.service_s + seconds_out
    return metres_in + metres + metres_out, total, early, late, done


@kernel
def _rests_price(state: State, index: int, site: int, early: float) -> float:
    """What the waits before and after a new trip cost, where the freighter may not linger."""
    before, demand = state.stops[index], state.demands[state.request.demand]
    after, type_index = state.stops[before.next], state.vehicles[before.vehicle].type
    leave, reach = reach_of_bond(state, before)
    price = 0.0
    if before.kind == CUSTOMER and state.sites[site].kind == SATELLITE:
        arrive = early - state.sites[site].max_wait
        price += rest_price(state, type_index, (before.place, site), leave, arrive)
    if holds_bay(state, after):
        leave = demand.closes + demand.service_s + state.types[type_index].linger_s
        price += rest_price(state, type_index, (demand.place, after.place), leave, reach)
    return price


@kernel
def _offer_break(state: State, index: int, pieces: int) -> None:
    """Offer a new trip right after a stop, from each source."""
    before = state.stops[index]
    after, vehicle = state.stops[before.next], state.vehicles[before.vehicle]
    kind, room = state.types[vehicle.type], room_after(state, before)
    demand = state.demands[state.request.demand]
    if max(room[0] + kind.load_s, demand.opens) + demand.service_s > room[1] + TOLERANCE_S:
        return
    standing = kind.load_s + demand.service_s
    if (
        room[1] - room[0] < standing + 0.9 * after.drive * state.profiles[kind.profile].quickest
        and not state.request.wide
    ):
        return
    for source in range(*_sources(state)):
        site = state.sources[source]
        if not (may_call(state, vehicle.type, site) and may_load_at(state, site)):
            continue
        ends = (before.place, after.place)
        metres, seconds, early, late, done = _lone_trip(state, vehicle.type, site, ends, room)
        metres, seconds = metres - after.metres, seconds - after.drive
        least = seconds * state.profiles[kind.profile].quickest
        if early == NEVER or not has_reserves(kind, vehicle, metres, least):
            continue
        cost = kind.per_trip + metres * kind.per_metre
        if kind.timed:
            seconds = max(seconds, stretch(state, vehicle, late, done))
            cost += time_price(state, kind, metres, seconds, (early, late))
        if kind.linger_s < NEVER:
            cost += _rests_price(state, index, site, early)
        offer = add_freighter_offer(state, cost, pieces, site, vehicle.type)
        offer.after, offer.early, offer.late = index, early, late


@kernel
def _offer_vehicle(state: State, index: int) -> bool:
    """Offer new trips on one freighter. False if it was seen before, or can make none."""
    vehicle, demand = state.vehicles[index], state.demands[state.request.demand]
    kind, pinned = state.types[vehicle.type], demand.pinned_vehicle[FREIGHTER]
    if not vehicle.used or kind.tier != FREIGHTER or vehicle.trips >= kind.max_trips:
        return False
    if state.vehicle_marks[index] == state.control.scan or vehicle.pin == DAY_PINNED:
        return False
    state.vehicle_marks[index] = state.control.scan
    pieces = pieces_to_take(state, vehicle.type, NONE)
    if pieces == 0 or (pinned != NONE and pinned != vehicle.origin):
        return False
    stop = vehicle.start
    while stop != NONE:
        _offer_break(state, stop, pieces)
        if state.stops[state.stops[stop].next].at[EARLIEST] > demand.closes:
            break
        stop = next_trip_boundary(state, stop)
    return True


@kernel
def offer_new_trips(state: State) -> None:
    """Offer new trips on the neighbours' freighters, and then on others."""
    state.control.scan += 1
    width, used = state.shape.neighbours, state.pools[VEHICLES].used
    left = used if state.request.wide else state.tuning.vehicles_scanned
    if used > left:
        for step in range(min(width, left)):
            stop = state.stops[state.near_in_space[state.request.demand * width + step]]
            if stop.kind == CUSTOMER and _offer_vehicle(state, stop.vehicle):
                left -= 1
    offset = below(state, used)
    for step in range(used):
        if left > 0 and _offer_vehicle(state, (offset + step) % used):
            left -= 1


@kernel
def _offer_freighter(state: State, type_index: int, site: int, pieces: int) -> None:
    """Offer a new freighter of a type that loads at a site, from its best depot."""
    kind, place = state.types[type_index], state.demands[state.request.demand].place
    best, best_cost, best_early, best_late = NONE, NEVER, 0.0, 0.0
    for depot in range(*homes_of(state, FREIGHTER)):
        end = depot
        if kind.ends_at == ENDS_ANYWHERE:
            end = nearest_end(state, type_index, place, NONE)
        if end == NONE or not (
            may_start(state, type_index, depot) and may_end(state, type_index, end)
        ):
            continue
        shift = (kind.shift_start, kind.shift_end)
        metres, seconds, early, late, _ = _lone_trip(state, type_index, site, (depot, end), shift)
        cost = metres * kind.per_metre + time_price(state, kind, metres, seconds, (early, late))
        least = seconds * state.profiles[kind.profile].quickest
        fits = metres <= kind.range + 1e-7 and least <= kind.max_duration + TOLERANCE_S
        if early < NEVER and fits and cost + seconds * 1e-9 < best_cost:
            best, best_cost, best_early, best_late = depot, cost + seconds * 1e-9, early, late
    if best != NONE:
        cost = best_cost + fixed_price(state, kind) + kind.per_trip
        offer = add_freighter_offer(state, cost, pieces, site, type_index)
        offer.after, offer.depot, offer.early, offer.late = NONE, best, best_early, best_late
        if type_index == state.control.favoured_type[FREIGHTER]:
            offer.price *= 0.01


@kernel
def offer_new_freighters(state: State) -> None:
    """Offer a new freighter of each type, from each source."""
    for type_index in range(len(state.types)):
        if state.types[type_index].tier != FREIGHTER or not is_spare(state, type_index):
            continue
        pieces = pieces_to_take(state, type_index, NONE)
        for source in range(*_sources(state)):
            site = state.sources[source]
            if pieces > 0 and may_call(state, type_index, site) and may_load_at(state, site):
                _offer_freighter(state, type_index, site, pieces)


@kernel
def offer_bounds(state: State) -> None:
    """List what a new trip and a new freighter cost at least."""
    demand = state.demands[state.request.demand]
    trip = freighter = NEVER
    for type_index in range(len(state.types)):
        kind = state.types[type_index]
        if kind.tier == FREIGHTER:
            metres = demand.remoteness
            seconds = metres * state.profiles[kind.profile].seconds_per_metre
            seconds += kind.load_s + kind.parking_s + demand.service_s
            price = kind.per_trip + metres * kind.per_metre + seconds * kind.per_second
            if not state.carries[type_index * state.shape.demands + state.request.demand]:
                continue
            if kind.max_trips > 1 or demand.pinned_vehicle[FREIGHTER] != NONE:
                trip = min(trip, price)
            if is_spare(state, type_index):
                freighter = min(freighter, price + fixed_price(state, kind))
    if trip < NEVER:
        add_offer(state, FIND_TRIPS, trip, state.request.pieces)
    if freighter < NEVER and demand.pinned_vehicle[FREIGHTER] == NONE:
        add_offer(state, FIND_FREIGHTERS, freighter, state.request.pieces)
