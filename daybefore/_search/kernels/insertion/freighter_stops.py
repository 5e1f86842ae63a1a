"""Offers to deliver a demand on a freighter trip that exists."""

from daybefore._search.kernels.basics.random_numbers import chance
from daybefore._search.kernels.basics.travel import (
    arrival,
    arrival_at,
    departure,
    departure_for,
    distant_leg,
    leg,
    leg_towards,
    same_place,
)
from daybefore._search.kernels.basics.windows import last_opening, next_opening
from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.editing.loads import pieces_that_fit
from daybefore._search.kernels.editing.stops import holds_bay
from daybefore._search.kernels.insertion.candidates import (
    FIND_FEED,
    FIND_POSITIONS,
    NO_FEED,
    READY,
    add_offer,
    has_reserves,
    stretch,
    time_price,
)
from daybefore._search.kernels.records.day import (
    FREIGHTER,
    NEVER,
    NONE,
    TOLERANCE_S,
    ZONE,
    VehicleType,
)
from daybefore._search.kernels.records.plan import (
    CUSTOMER,
    DAY_PINNED,
    EARLIEST,
    ENFORCED,
    LATEST,
    LOADING,
    TRIPS,
    Stop,
)
from daybefore._search.kernels.records.state import State
from daybefore._search.kernels.records.workspace import Offer
from daybefore._search.kernels.time_bounds.arcs import room_after
from daybefore._search.kernels.timetable.waiting_limits import rest_price


@inlined
def parking_s(state: State, kind: VehicleType, origin: int, target: int) -> float:
    """The time to park at a customer's place."""
    if kind.parking_s == 0 or same_place(state.places[origin], state.places[target]):
        return 0.0
    return kind.parking_s


@inlined
def service_span(state: State, reach: float, leave_by: float) -> tuple[float, float]:
    """The first and last start of service for the requested demand. None if they cross."""
    demand = state.demands[state.request.demand]
    first, last = max(reach, demand.opens), min(leave_by - demand.service_s, demand.closes)
    if demand.window_count > 1 and first <= last + TOLERANCE_S:
        first = next_opening(state, demand.first_window, demand.window_count, first, 0.0)
        last = last_opening(state, demand.first_window, demand.window_count, last, 0.0)
    return first, last


@inlined
def may_load_at(state: State, site: int) -> bool:
    """Whether a freighter may load the requested demand at a site."""
    request = state.request
    elsewhere = request.only_site != NONE and request.only_site != site
    if elsewhere or site == state.control.banned_site:
        return False
    return state.passes[request.demand * state.shape.sites + site]


@inlined
def pieces_to_take(state: State, type_index: int, trip: int) -> int:
    """How many of the requested pieces a trip would take; 0 if those are too few."""
    request = state.request
    pieces = pieces_that_fit(state, type_index, trip, request.demand, request.pieces)
    if pieces == 0 or pieces == request.pieces:
        return pieces
    if request.whole and pieces < pieces_that_fit(
        state, type_index, NONE, request.demand, request.pieces
    ):
        return 0
    return pieces if pieces >= request.least_pieces else 0


@kernel
def add_freighter_offer(state: State, cost: float, pieces: int, site: int, kind: int) -> Offer:
    """List an offer whose freighter's side is priced. At a direct zone, that is all of it."""
    step = READY if state.sites[site].kind == ZONE else FIND_FEED
    offer = add_offer(state, step, cost, pieces)
    offer.site, offer.type, offer.feed, offer.loading = site, kind, NO_FEED, NONE
    return offer


@inlined
def _price_position(state: State, before: Stop, held_until: float, to_beat: float) -> float:
    """What it costs to deliver right after a stop, if that fits and is less than `to_beat`."""
    demand, after = state.demands[state.request.demand], state.stops[before.next]
    vehicle = state.vehicles[before.vehicle]
    kind = state.types[vehicle.type]
    metres_in, seconds_in = leg_towards(state, kind, before.place, demand.place)
    metres_out, seconds_out = leg(state, kind, demand.place, after.place)
    metres = metres_in + metres_out - after.metres
    cost = metres * kind.per_metre + (seconds_in + seconds_out - after.drive) * 1e-9
    if cost >= to_beat:
        return NEVER
    ready, deadline = room_after(state, before)
    ready = max(ready, held_until)
    park_in = parking_s(state, kind, before.place, demand.place)
    park_out = parking_s(state, kind, demand.place, after.place) if after.kind == CUSTOMER else 0.0
    first, last = service_span(
        state,
        arrival(state, kind, (before.place, demand.place), seconds_in, ready) + park_in,
        departure(state, kind, (demand.place, after.place), seconds_out, deadline - park_out),
    )
    driving = seconds_in + seconds_out - after.drive
    standing = demand.service_s + park_in + park_out - after.parking
    least = standing + driving * state.profiles[kind.profile].quickest
    if first > last + TOLERANCE_S or not has_reserves(kind, vehicle, metres, least):
        return NEVER
    if kind.timed:
        longer = stretch(state, vehicle, last - seconds_in, first + demand.service_s + seconds_out)
        cost += time_price(state, kind, metres, max(driving + standing, longer), (first, last))
    if kind.linger_s < NEVER and after.kind == LOADING and holds_bay(state, after):
        leave = demand.closes + demand.service_s + kind.linger_s
        reach = after.at[EARLIEST] - after.wait
        cost += rest_price(state, vehicle.type, (demand.place, after.place), leave, reach)
    return cost


@kernel
def _best_position(state: State, loading: int) -> tuple[int, float]:
    """The cheapest stop of a trip to deliver after. A few are skipped at random (blinks)."""
    demand, index = state.demands[state.request.demand], loading
    best, best_cost = NONE, state.request.limit + 1e-6
    held_until = -NEVER  # At a direct zone, the trip waits for the demand's release.
    first = state.stops[loading]
    if demand.release > first.at[EARLIEST] and state.sites[first.place].kind == ZONE:
        if demand.release > first.at[LATEST] + TOLERANCE_S:
            return NONE, NEVER
        held_until = demand.release + first.work
    while True:
        before = state.stops[index]
        after, tight = state.stops[before.next], before.wait_limit == ENFORCED
        if before.at[EARLIEST] + before.work > demand.closes + TOLERANCE_S and not tight:
            break
        if tight or after.at[LATEST] + TOLERANCE_S >= demand.opens + demand.service_s:
            cost = _price_position(state, before, held_until, best_cost)
            if cost < best_cost and not chance(state, state.tuning.blink_rate):
                best, best_cost = index, cost
        if after.kind != CUSTOMER:
            break
        if held_until > -NEVER:
            held_until = max(arrival_at(state, after, held_until) + after.parking, after.floor)
            held_until += after.work
        index = before.next
    return best, best_cost


@inlined
def _offer_trip(state: State, trip: int) -> bool:
    """Offer the best position in a trip. False if it was seen, has no room, or is a truck's."""
    if state.trip_marks[trip] == state.control.trip_scan or state.trips[trip].items == 0:
        return False
    state.trip_marks[trip] = state.control.trip_scan
    loading = state.trips[trip].loading
    vehicle, site = state.vehicles[state.stops[loading].vehicle], state.stops[loading].place
    pieces = pieces_to_take(state, vehicle.type, trip)
    if pieces == 0 or state.trips[trip].visits > 0 or not may_load_at(state, site):
        return False
    pinned = state.demands[state.request.demand].pinned_vehicle[FREIGHTER]
    if vehicle.pin == DAY_PINNED or (pinned != NONE and pinned != vehicle.origin):
        return False
    after, cost = _best_position(state, loading)
    if after != NONE:
        offer = add_freighter_offer(state, cost, pieces, site, vehicle.type)
        offer.after, offer.loading = after, loading
    return True


@kernel
def offer_positions(state: State) -> None:
    """Offer the ruined trips and those of the demand's neighbours, and a bound on all others."""
    control, request, tuning = state.control, state.request, state.tuning
    control.scan += 1
    control.trip_scan = control.scan
    for position in range(control.ruined_count):
        _offer_trip(state, state.ruined[position])
    trips_left, width = tuning.trips_scanned, state.shape.neighbours
    for step in range(min(width, tuning.neighbours_scanned)):
        stop = state.stops[state.near_in_time[request.demand * width + step]]
        if stop.kind == CUSTOMER and _offer_trip(state, stop.trip):
            trips_left -= 1
            if trips_left == 0:
                break
    if request.wide:
        offer_far_positions(state)
    elif chance(state, tuning.far_rate):
        add_offer(state, FIND_POSITIONS, state.settings.far_price, request.pieces)


@kernel
def offer_far_positions(state: State) -> None:
    """Offer every trip that `offer_positions` passed over."""
    for trip in range(state.pools[TRIPS].used):
        _offer_trip(state, trip)


@kernel
def bound_loading(state: State, offer: Offer) -> None:
    """Work out when the loading of an offer's existing trip can start, with the demand aboard."""
    loading, kind = state.stops[offer.loading], state.types[offer.type]
    offer.early, offer.late = loading.at[EARLIEST], loading.at[LATEST]
    if state.request.customer != NONE:
        return
    place, stop = state.demands[state.request.demand].place, state.stops[offer.after]
    after, deadline = state.stops[stop.next], room_after(state, stop)[1]
    deadline -= parking_s(state, kind, place, after.place) if after.kind == CUSTOMER else 0.0
    seconds = distant_leg(state, kind, place, after.place)[1]
    leave_by = departure(state, kind, (place, after.place), seconds, deadline)
    time = service_span(state, -NEVER, leave_by)[1] - parking_s(state, kind, stop.place, place)
    seconds = distant_leg(state, kind, stop.place, place)[1]
    time = departure(state, kind, (stop.place, place), seconds, time) - stop.work
    while stop.kind == CUSTOMER:
        time = departure_for(state, stop, min(time, stop.ceiling) - stop.parking)
        stop = state.stops[stop.prev]
        time -= stop.work
    offer.late = min(offer.late, time)
